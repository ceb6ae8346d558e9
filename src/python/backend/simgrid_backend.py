"""What pip calls to install from source (PEP 517 and 660). The wheel carries the program where that can be built."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import tarfile
import tempfile
from pathlib import Path

import simgrid_bundle
import simgrid_wheel
from simgrid_project import FOLDER, Project, files_in


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory(prefix="simgrid-build-") as scratch:
        program = _program_or_none(Path(scratch))
        return simgrid_wheel.write(Path(wheel_directory), program).name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Lets pip resolve the dependencies before the long build."""
    project = Project.read()
    folder = Path(metadata_directory, project.dist_info)
    folder.mkdir()
    (folder / "METADATA").write_text(project.metadata(), encoding="utf-8")
    return folder.name


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    _tell_of_no_program("this is an editable installation")
    return simgrid_wheel.write_editable(Path(wheel_directory)).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    project = Project.read()
    path = Path(sdist_directory, f"{project.stem}.tar.gz")
    sources = [FOLDER / "pyproject.toml", FOLDER / "LICENSE", *files_in(FOLDER / "backend"), *files_in(FOLDER / "simgrid")]
    with tarfile.open(path, "w:gz") as archive:
        for file in sources:
            archive.add(file, f"{project.stem}/{file.relative_to(FOLDER).as_posix()}")

        metadata = project.metadata().encode()
        entry = tarfile.TarInfo(f"{project.stem}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return path.name


def _program_or_none(folder: Path) -> Path | None:
    if os.environ.get("SIMGRID_NO_PROGRAM") == "1":
        obstacle: str | None = "SIMGRID_NO_PROGRAM is set"
    else:
        obstacle = simgrid_bundle.obstacle()
    if obstacle is not None:
        _tell_of_no_program(obstacle)
        return None

    if not simgrid_bundle.publish(folder):
        sys.exit("error: the simgrid program did not build; the cause is above. SIMGRID_NO_PROGRAM=1 installs without it.")
    return folder


def _tell_of_no_program(reason: str) -> None:
    message = (
        f"simgrid is installed without its program, because {reason}. To run studies, install the wheel for your platform, "
        "or name the program in SIMGRID_PROGRAM."
    )
    print(message, file=sys.stderr)

    # Without --verbose, pip shows nothing of a build that succeeds.
    if not sys.stderr.isatty():
        with contextlib.suppress(OSError), open("CONOUT$" if os.name == "nt" else "/dev/tty", "w") as terminal:
            print(f"\n{message}", file=terminal)
