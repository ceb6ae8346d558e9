"""Builds an archive, a wheel and an R package that carry the program, in a folder for each platform. Publishes nothing."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import archives
import r_package
import signature
import simgrid_bundle
import simgrid_wheel
import versions

RUNTIMES = ["linux-x64", "linux-arm64", "osx-arm64", "win-x64"]
KINDS = ["archive", "wheel", "r"]


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="deploy/package", description=__doc__)
    parser.add_argument("runtimes", nargs="*", metavar="RID", help=f"by default {' '.join(RUNTIMES)}")
    parser.add_argument("--out", type=Path, default=versions.ROOT / "artifacts", metavar="DIR", help="by default artifacts")
    parser.add_argument("--only", action="append", choices=KINDS, help="build this kind alone; may be repeated")
    parser.add_argument("--quick", action="store_true", help="for tests: not compiled ahead of time, and barely compressed")
    options = parser.parse_args()
    for runtime in options.runtimes:
        if runtime not in RUNTIMES:
            parser.error(f"unknown platform '{runtime}'; choose from {', '.join(RUNTIMES)}")
    return options


def check_tools(kinds: list[str]) -> None:
    obstacle = simgrid_bundle.obstacle()
    if obstacle is not None:
        sys.exit(f"error: the program cannot be built, because {obstacle}")
    if "r" in kinds and shutil.which("R") is None:
        sys.exit("error: R is not on the PATH; install it, or leave its package out with --only archive --only wheel")


def publish(runtime: str, program: Path) -> None:
    if not simgrid_bundle.publish(program, runtime):
        sys.exit(f"error: the program did not build for {runtime}; the cause is above")
    if runtime.startswith("osx"):
        signature.require_in(program)


def report(file: Path) -> None:
    print(f"{file.stat().st_size / 1e6:4.0f} MB  {file}", flush=True)


def build(options: argparse.Namespace, scratch: Path) -> None:
    kinds = options.only or KINDS
    level = 1 if options.quick else 6
    check_tools(kinds)
    version = versions.agreed()
    r_sources = r_package.sources(scratch) if "r" in kinds else None
    for runtime in dict.fromkeys(options.runtimes or RUNTIMES):
        program = scratch / runtime
        publish(runtime, program)
        folder = options.out / runtime
        folder.mkdir(parents=True, exist_ok=True)
        if "archive" in kinds:
            report(archives.write(folder, program, version, runtime, level))
        if "wheel" in kinds:
            report(simgrid_wheel.write(folder, program, level))
        if r_sources is not None:
            report(r_package.write(folder, r_sources, program, version, level))


def main() -> None:
    options = read_options()
    os.environ["SIMGRID_QUICK_BUILD"] = "1" if options.quick else "0"
    try:
        with tempfile.TemporaryDirectory(prefix="simgrid-package-") as scratch:
            build(options, Path(scratch))
    except OSError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


main()
