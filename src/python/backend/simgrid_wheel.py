"""Writes the package as a wheel (PEP 427)."""

from __future__ import annotations

import base64
import hashlib
import stat
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import simgrid_bundle
from simgrid_project import FOLDER, Project, files_in

UNIX = 3


class Member(NamedTuple):
    name: str
    content: bytes
    is_executable: bool = False


def write(folder: Path, program: Path | None, level: int = 6) -> Path:
    """`program` is the folder of a published program, and `level` that of the compression."""
    platform = "any" if program is None else simgrid_bundle.platform_tag(program)
    return _write(folder, platform, _members(program), level)


def write_editable(folder: Path) -> Path:
    return _write(folder, "any", [Member("simgrid.pth", f"{FOLDER}\n".encode())], level=6)


def _members(program: Path | None) -> Iterator[Member]:
    package = FOLDER / "simgrid"
    for file in files_in(package):
        if package / "program" not in file.parents:
            yield Member(file.relative_to(FOLDER).as_posix(), file.read_bytes())

    if program is not None:
        for file in files_in(program):
            name = f"simgrid/program/{file.relative_to(program).as_posix()}"
            yield Member(name, file.read_bytes(), simgrid_bundle.is_executable(file))


def _description(project: Project, platform: str) -> list[Member]:
    is_pure = "true" if platform == "any" else "false"
    texts = {
        "METADATA": project.metadata(),
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: simgrid\nRoot-Is-Purelib: {is_pure}\nTag: py3-none-{platform}\n",
        "entry_points.txt": project.entry_points(),
        "LICENSE": (FOLDER / "LICENSE").read_text(encoding="utf-8"),
    }
    return [Member(f"{project.dist_info}/{name}", text.encode()) for name, text in texts.items()]


def _write(folder: Path, platform: str, members: Iterable[Member], level: int) -> Path:
    project = Project.read()
    path = folder / f"{project.stem}-py3-none-{platform}.whl"
    record_name = f"{project.dist_info}/RECORD"
    record = ""
    with zipfile.ZipFile(path, "w") as wheel:
        for member in (*members, *_description(project, platform)):
            _add(wheel, member, level)
            digest = base64.urlsafe_b64encode(hashlib.sha256(member.content).digest()).decode().rstrip("=")
            record += f"{member.name},sha256={digest},{len(member.content)}\n"
        _add(wheel, Member(record_name, f"{record}{record_name},,\n".encode()), level)
    return path


def _add(wheel: zipfile.ZipFile, member: Member, level: int) -> None:
    entry = zipfile.ZipInfo(member.name)
    entry.create_system = UNIX
    entry.external_attr = (stat.S_IFREG | (0o755 if member.is_executable else 0o644)) << 16
    wheel.writestr(entry, member.content, zipfile.ZIP_DEFLATED, level)
