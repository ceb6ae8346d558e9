"""Builds the program, with .NET inside, from the checkout that holds this file."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
from pathlib import Path

from simgrid_project import FOLDER

SOURCE = FOLDER.parent / "SimGrid.Cli"


def obstacle() -> str | None:
    """Why the program cannot be built here; None if it can."""
    if not SOURCE.is_dir():
        return "the program's sources are not beside the package's"

    # It fails unless an SDK suits global.json.
    if shutil.which("dotnet") is None or subprocess.run(["dotnet", "--version"], cwd=SOURCE, capture_output=True).returncode:
        return "the .NET 10 SDK is not on the PATH"
    return None


def publish(folder: Path, runtime: str | None = None) -> bool:
    """Returns whether it succeeded. `runtime` is a name such as win-x64, by default this machine's."""
    target = ["--use-current-runtime"] if runtime is None else ["--runtime", runtime]
    options = ["-c", "Release", "-p:Bundle=true", "-nodeReuse:false", "--verbosity", "quiet", "--output", str(folder)]
    return subprocess.run(["dotnet", "publish", *target, *options], cwd=SOURCE).returncode == 0


def is_executable(file: Path) -> bool:
    """By name, since a build on Windows has no such bit."""
    return file.name in ("simgrid", "simgrid.exe")


def platform_tag(program: Path) -> str:
    """The platform of a wheel that carries this program (PEP 425)."""
    target = json.loads((program / "simgrid.deps.json").read_bytes())["runtimeTarget"]["name"]
    system, _, processor = target.partition("/")[2].rpartition("-")
    if system == "win":
        return {"x64": "win_amd64", "x86": "win32", "arm64": "win_arm64"}[processor]
    if system == "osx":
        return "macosx_12_0_arm64" if processor == "arm64" else "macosx_12_0_x86_64"

    machine = {"x64": "x86_64", "arm64": "aarch64", "arm": "armv7l"}.get(processor, processor)
    return f"manylinux_2_{_least_glibc(program)}_{machine}" if system == "linux" else f"linux_{machine}"


def _least_glibc(program: Path) -> int:
    return max(int(minor) for file in program.glob("*.so") for minor in re.findall(rb"GLIBC_2\.(\d+)", file.read_bytes()))
