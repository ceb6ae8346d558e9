"""The files that go into the study's folder, for its functions to read."""

from __future__ import annotations

import json
import os
from pathlib import PurePath
from typing import Any

from . import plain
from .commands import Command
from .errors import StudyError


def files_of(depends: Any, place: str) -> list[str]:
    """The program expands folders and globs. The names are relative to the working directory, with forward slashes."""
    found: set[str] = set()
    for pattern in plain.value_of(plain.listed(depends or []), place):
        relative = _within_working_directory(plain.text_of(pattern, f"each of {place}"), place)
        if os.path.isfile(relative):
            found.add(PurePath(relative).as_posix())
        else:
            found.update(json.loads(Command("files", f"--pattern={relative}").ask()))
    return sorted(found)


def _within_working_directory(pattern: str, place: str) -> str:
    relative = os.path.normpath(pattern)
    if os.path.isabs(relative) or PurePath(relative).drive or PurePath(relative).parts[:1] == (os.pardir,):
        raise StudyError(
            f"{place}: {pattern!r} must be a relative path within the working directory, since functions read their copy by "
            "that name. A file that all workers can reach need not be listed")
    return relative
