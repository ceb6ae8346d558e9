"""Finds the simgrid program."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from .errors import SimGridError

VARIABLE = "SIMGRID_PROGRAM"
NAME = "simgrid.exe" if os.name == "nt" else "simgrid"

# The command that pip makes is a short script that imports this package; on Windows, a launcher with the script at its end.
MARK_OF_COMMAND = b"simgrid.__main__"
LARGEST_COMMAND = 1 << 20

# Set by that command for the program, so that a shim which leads back to the command is noticed.
STARTED_FROM = "SIMGRID_STARTED_FROM"

HOW_TO_GET_IT = (
    "Install the wheel for this platform, which carries the program: pip install simgrid-VERSION-py3-none-PLATFORM.whl. "
    f"Or unpack SimGrid's archive, and put its folder on the PATH or set {VARIABLE} to the program. See docs/install.md")


def find() -> str:
    if chosen := os.environ.get(VARIABLE):
        program = shutil.which(os.path.expanduser(chosen))
        if program is None or _is_own_command(Path(program)):
            raise SimGridError(f"{VARIABLE} is {chosen}, which is not the simgrid program. {HOW_TO_GET_IT}")
        return os.path.abspath(program)

    folders = [Path(__file__).parent / "program", *map(Path, filter(None, os.get_exec_path()))]
    for candidate in (folder / NAME for folder in folders):
        if os.path.isfile(candidate) and os.access(candidate, os.X_OK) and not _is_own_command(candidate):
            return os.path.abspath(candidate)
    raise SimGridError(f"The simgrid program is neither in this package nor on the PATH. {HOW_TO_GET_IT}")


def environment(program: str) -> dict[str, str]:
    """The program's. Scripts run in this Python unless another is named."""
    variables = {"SIMGRID_PYTHON": sys.executable, **os.environ}
    if _is_script(Path(program)):
        variables[STARTED_FROM] = os.pathsep.join(filter(None, [os.environ.get(STARTED_FROM), program]))
    return variables


def _is_script(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(2) == b"#!"


def _is_own_command(file: Path) -> bool:
    if os.path.abspath(file) in os.environ.get(STARTED_FROM, "").split(os.pathsep):
        return True
    return file.stat().st_size < LARGEST_COMMAND and MARK_OF_COMMAND in file.read_bytes()
