"""The files that go into the study's folder, for its functions to read."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from . import plain
from .commands import Command
from .errors import StudyError, warn

LONGEST_PATH = 260
MOST_MENTIONS = 2000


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
