"""Notes the files, folders and environment variables that a script reads beside its own. OutsideReads.cs describes their names.

A session's functions also get a copy of whatever they reach by a relative path in the session's working directory.
"""

from __future__ import annotations

import functools
import os
import shutil
import site
import sys
import sysconfig
from collections.abc import Callable
from types import FrameType
from typing import Any

from . import HOST_FOLDER, SCRIPTS_FOLDER

MOST_LENT_BYTES = 1 << 29
SCRATCH = os.path.dirname(HOST_FOLDER) + os.sep
LIBRARIES = tuple(os.path.join(folder, "") for folder in (sysconfig.get_path("stdlib"), site.getusersitepackages(), HOST_FOLDER))

# They go through every folder of sys.path, which has the script's.
MODULE_FINDERS = ("importlib", "_frozen_importlib", "pkgutil", "pkg_resources", "zipimport", "linecache")

# How each audit event uses its path. That of "open" depends on its flags.
USES = {
    "os.listdir": "list", "os.scandir": "list", "sqlite3.connect": "read", "os.chdir": "test", "os.mkdir": "write", "open": "",
}


def _is_of_library(path: str) -> bool:
    return path.startswith(LIBRARIES) or "site-packages" in path or "dist-packages" in path or path.startswith("<frozen")


class Reads:
    """Those of one script."""

    def __init__(self, folder: str, origin: str | None, keep: Callable[[str], None]) -> None:
        """`origin` is the session's working directory. `keep` is told of each copy, which must outlast the call."""
        self.news: list[str] = []
        self.has_copied_variables = False
        self._folder = folder
        self._origin = origin
        self._keep = keep
        self._seen: set[str] = set()
        self._lent: set[str] = set()

    def note(self, kind: str, name: str) -> None:
        if (read := f"{kind} {name}") not in self._seen:
            self._seen.add(read)
            self.news.append(read)

    def use(self, path: str, use: str) -> None:
        if self._origin is not None and path.startswith(SCRIPTS_FOLDER):
            self._lend(path, os.path.relpath(path, self._folder), self._origin, use)
        elif use == "test" or path.startswith(SCRATCH) or _is_of_library(path + os.sep):
            return
        elif use == "write":
            # What a call writes is no input, even if it is read back.
            self._seen.add(f"file {path}")
        elif use == "list" or os.path.isfile(path):
            self.note("folder" if use == "list" else "file", path)

    def _lend(self, path: str, name: str, origin: str, use: str) -> None:
        original = os.path.normpath(os.path.join(origin, name))
        if use == "write":
            self._copy(os.path.dirname(path), os.path.dirname(original))
            return

        self._copy(path, original)
        if path in self._lent:
            self.note("file", name)
        elif use == "list" and not os.path.isdir(origin) and not os.path.isdir(path):
            raise RuntimeError(f"this machine lacks the folder {name}; list it in depends")
        elif use == "list" and os.path.isdir(original) and f"folder {name}" not in self._seen:
            self._lend_listing(path, name, original)

    def _lend_listing(self, path: str, name: str, original: str) -> None:
        entries = list(os.scandir(original))
        if any(entry.name == "ledger.sqlite" for entry in entries):
            return
        if sum(entry.stat().st_size for entry in entries if entry.is_file()) > MOST_LENT_BYTES:
            raise RuntimeError(f"the folder '{name}' is too large to copy for each worker; list it by its full path")
        self.note("folder", name)
        for entry in entries:
            self._copy(os.path.join(path, entry.name), entry.path)

    def _copy(self, path: str, original: str) -> None:
        """A folder is lent without what it holds."""
        if os.path.exists(path) or not (os.path.isfile(original) or os.path.isdir(original)):
            return
        self._copy(os.path.dirname(path), os.path.dirname(original))
        if os.path.isdir(original):
            os.mkdir(path)
        else:
            shutil.copy2(original, path)
            self._lent.add(path)
        self._keep(path)


# Set only while a script's own code runs.
current: Reads | None = None


def _note_path(path: Any, use: str, caller: FrameType) -> None:
    global current
    is_finding_module = str(caller.f_globals.get("__name__")).startswith(MODULE_FINDERS)
    if current is None or is_finding_module or not isinstance(path, (str, bytes, os.PathLike)):
        return
    reads, current = current, None
    try:
        reads.use(os.path.abspath(os.fsdecode(path)), use)
    finally:
        current = reads


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event in USES and current is not None:
        use = USES[event] or ("write" if arguments[2] & (os.O_WRONLY | os.O_TRUNC) else "read")
        _note_path("." if arguments[0] is None else arguments[0], use, sys._getframe(1))


def _watch_stat(name: str) -> None:
    """Asking whether a file exists raises no event."""
    original = getattr(os, name)

    @functools.wraps(original)
    def stat(path: Any, *arguments: Any, **named: Any) -> Any:
        if current is not None and named.get("dir_fd") is None:
            _note_path(path, "test", sys._getframe(1))
        return original(path, *arguments, **named)

    for capable in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks):
        if original in capable:
            capable.add(stat)
    setattr(os, name, stat)


def _watch_variables() -> None:
    kind: Any = type(os.environ)
    get_item, iterate = kind.__getitem__, kind.__iter__

    def noting(self: Any, name: Any) -> Any:
        if current is not None and not current.has_copied_variables and isinstance(name, str):
            caller: Any = sys._getframe(1)
            while caller.f_globals.get("__name__") in ("os", "collections.abc", "_collections_abc"):
                caller = caller.f_back

            # Libraries read many variables that tell only of the terminal or the editor.
            if not _is_of_library(caller.f_code.co_filename):
                current.note("variable", name)
        return get_item(self, name)

    # A copy of them all, as for a child process, does not show which ones matter.
    def iterating(self: Any) -> Any:
        if current is not None:
            current.has_copied_variables = True
        return iterate(self)

    kind.__getitem__, kind.__iter__ = noting, iterating


def watch() -> None:
    sys.addaudithook(_on_event)
    _watch_stat("stat")
    _watch_stat("lstat")
    _watch_variables()
