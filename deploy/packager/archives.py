"""The program alone: a zip file for Windows, and a tar file elsewhere."""

from __future__ import annotations

import tarfile
import zipfile
from pathlib import Path

import simgrid_bundle


def write(folder: Path, program: Path, version: str, runtime: str, level: int) -> Path:
    name = f"simgrid-{version}-{runtime}"
    if not runtime.startswith("win"):
        return write_tar(folder / f"{name}.tar.gz", {name: program}, level)

    path = folder / f"{name}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=level, strict_timestamps=False) as archive:
        for file in sorted(program.rglob("*")):
            archive.write(file, name / file.relative_to(program))
    return path


def write_tar(path: Path, folders: dict[str, Path], level: int) -> Path:
    """`folders` are by their names in the archive. R's own untar warns of any format later than ustar."""
    with tarfile.open(path, "w:gz", compresslevel=level, format=tarfile.USTAR_FORMAT) as archive:
        for name, folder in folders.items():
            archive.add(folder, name, filter=_for_anyone)
    return path


def _for_anyone(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.mode = 0o755 if entry.isdir() or simgrid_bundle.is_executable(Path(entry.name)) else 0o644
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry
