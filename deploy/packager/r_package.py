"""The R package with the program in it, which installs with no compiler and no Rtools."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

import archives
from versions import ROOT

# Windows would need Rtools to run these, and there is nothing left for them to build.
BUILD_SCRIPTS = ["configure", "configure.win", "tools/build-program.R"]
BINARY_SUFFIXES = ["", ".dll", ".dylib", ".exe", ".pdb", ".so"]


def sources(scratch: Path) -> Path:
    """Returns the folder of the package as R CMD build leaves it, made ready for a program."""
    built = subprocess.run(["R", "CMD", "build", str(ROOT / "src" / "r")], cwd=scratch, capture_output=True, text=True)
    if built.returncode != 0:
        sys.exit(f"{built.stdout}{built.stderr}error: R CMD build failed on src/r; the cause is above")

    subprocess.run(["tar", "-xzf", next(scratch.glob("simgrid_*.tar.gz")).name], cwd=scratch, check=True)
    package = scratch / "simgrid"
    for script in BUILD_SCRIPTS:
        (package / script).unlink()
    if not any((package / "tools").iterdir()):
        (package / "tools").rmdir()
    shutil.rmtree(package / "inst" / "program", ignore_errors=True)
    (package / "inst").mkdir(exist_ok=True)

    # A staged installation inspects every library, and on macOS needs Xcode's tools for that.
    with open(package / "DESCRIPTION", "a", encoding="utf-8") as description:
        description.write("StagedInstall: no\n")
    return package


def write(folder: Path, package: Path, program: Path, version: str, level: int) -> Path:
    binaries = sorted(file.name for file in program.iterdir() if file.is_file() and file.suffix in BINARY_SUFFIXES)
    (package / "BinaryFiles").write_text("".join(f"inst/program/{name}\n" for name in binaries), encoding="utf-8")
    return archives.write_tar(folder / f"simgrid_{version}.tar.gz", {"simgrid": package, "simgrid/inst/program": program}, level)
