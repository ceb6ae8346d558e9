"""Notices and removes the files that a call leaves in the script's folder or the temporary one."""

from __future__ import annotations

import contextlib
import os
import shutil

# Pools of processes keep these for as long as they live.
IN_USE = ("pymp-", "joblib_", "loky")
LONG_AGO = 946_684_800


def _stamp(folder: str) -> int | None:
    try:
        return os.stat(folder).st_mtime_ns
    except OSError:
        return None


def _age(folder: str) -> int | None:
    """A folder's time tells of a new file, but only to a tick of the clock. An old time makes every change show."""
    with contextlib.suppress(OSError):
        os.utime(folder, (LONG_AGO, LONG_AGO))
    return _stamp(folder)


def _remove(path: str) -> None:
    if os.path.isdir(path) and not os.path.islink(path):
        shutil.rmtree(path, ignore_errors=True)
    else:
        with contextlib.suppress(OSError):
            os.remove(path)


class WatchedFolder:
    """What is in the folder when this is made stays."""

    def __init__(self, root: str) -> None:
        self.entries: dict[str, set[str]] = {}
        for folder, folders, files in os.walk(root):
            self.entries[folder] = {*folders, *files}
            folders[:] = [name for name in folders if not name.startswith(IN_USE)]
        self.stamps = {folder: _age(folder) for folder in self.entries}

    def keep(self, path: str) -> None:
        """For one that is added in the middle of a call."""
        folder, name = os.path.split(path)
        if folder in self.entries:
            self.entries[folder].add(name)
            if os.path.isdir(path):
                self.entries[path] = set()
                self.stamps[path] = None

    def touched(self) -> list[str]:
        return [folder for folder, stamp in self.stamps.items() if _stamp(folder) != stamp]

    def sweep(self) -> list[str] | None:
        """Returns the names that it removed; None if no folder was touched."""
        touched = self.touched()
        removed = []
        for folder in touched:
            os.makedirs(folder, exist_ok=True)
            for name in sorted(set(os.listdir(folder)) - self.entries[folder]):
                if not name.startswith(IN_USE):
                    _remove(os.path.join(folder, name))
                    removed.append(name)
            self.stamps[folder] = _age(folder)
        return removed if touched else None
