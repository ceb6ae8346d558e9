"""The Python package's sources, and what pyproject.toml says of them."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import NamedTuple

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FOLDER = Path(__file__).resolve().parent.parent


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)


class Project(NamedTuple):
    name: str
    version: str
    description: str
    requires_python: str
    dependencies: list[str]
    scripts: dict[str, str]

    @staticmethod
    def read() -> Project:
        table = tomllib.loads((FOLDER / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        return Project(**{key.replace("-", "_"): value for key, value in table.items()})

    @property
    def stem(self) -> str:
        return f"{self.name}-{self.version}"

    @property
    def dist_info(self) -> str:
        return f"{self.stem}.dist-info"

    def metadata(self) -> str:
        lines = [
            "Metadata-Version: 2.1",
            f"Name: {self.name}",
            f"Version: {self.version}",
            f"Summary: {self.description}",
            "License: MIT; the program's components are listed in simgrid/program/licenses",
            f"Requires-Python: {self.requires_python}",
            *(f"Requires-Dist: {dependency}" for dependency in self.dependencies),
        ]
        return "\n".join(lines) + "\n"

    def entry_points(self) -> str:
        return "[console_scripts]\n" + "".join(f"{command} = {function}\n" for command, function in self.scripts.items())
