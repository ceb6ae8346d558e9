"""The files that go into the study's folder, for its functions to read."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath
from typing import Any

from . import plain
from .errors import StudyError, warn

LONGEST_PATH = 260
MOST_MENTIONS = 2000


def files_of(depends: Any, place: str) -> list[str]:
    """Writes out folders and globs. The names are relative to the working directory, with forward slashes."""
    found: set[str] = set()
    for pattern in plain.value_of(plain.listed(depends or []), place):
        relative = _within_working_directory(plain.text_of(pattern, f"each of {place}"), place)
        matches = [relative] if os.path.exists(relative) else glob.glob(relative, recursive=True)
        is_named = os.path.isfile(relative)
        files = [file for match in matches for file in _files_under(Path(match)) if is_named or not _is_passed_over(file)]
        if not files:
            raise StudyError(f"{place}: no file matches {pattern!r} in {os.getcwd()}")
        found.update(file.as_posix() for file in files)
    return sorted(found)


def warn_of_others(mentions: Iterable[str], copied: Iterable[str], place: str) -> None:
    """A file that a function reads by its full path is in no key, so an edit of it would leave stale fits."""
    known = {PurePath(name) for name in copied}
    paths = sorted(text for text in mentions if len(text) < LONGEST_PATH and os.path.splitext(text)[1][1:2].isalpha())
    for path in paths[:MOST_MENTIONS]:
        if PurePath(path) not in known and os.path.isfile(os.path.expanduser(path)):
            warn(f"{place} names the file {path}, which does not travel with it, and whose changes recompute nothing. "
                 "Read it in the session, or name it by a relative path and give that in depends")


def _within_working_directory(pattern: str, place: str) -> str:
    relative = os.path.normpath(pattern)
    if os.path.isabs(relative) or PurePath(relative).drive or PurePath(relative).parts[:1] == (os.pardir,):
        raise StudyError(
            f"{place}: {pattern!r} must be a relative path within the working directory, since functions read their copy by "
            "that name. Or read the file in the session, and use its content in the function")
    return relative


def _files_under(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    elif path.is_dir():
        for child in path.iterdir():
            if not child.name.startswith(".") and not _is_left_out(child):
                yield from _files_under(child)


def _is_passed_over(file: Path) -> bool:
    return any(_is_left_out(folder) for folder in list(file.parents)[:-1])


def _is_left_out(folder: Path) -> bool:
    """Results and installed libraries."""
    marks = ("ledger.sqlite", "pyvenv.cfg", "conda-meta")
    return folder.name == "__pycache__" or any((folder / mark).exists() for mark in marks)
