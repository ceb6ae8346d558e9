"""Reads a call that a host has written down: see simgrid_host/capture.py."""

from __future__ import annotations

import io
import os
import pickle
from pathlib import Path
from typing import Any

from .comparing import Outcome
from .errors import SimGridError


class Capture:
    def __init__(self, file: str) -> None:
        self._file = file
        self._parts = pickle.loads(Path(file).read_bytes())
        self.is_of_plain_script = self._parts["whole"] is not None

    def part(self, name: str, classes: list[type]) -> Any:
        """`classes` are the session's own, of which the data must be."""
        return _load(self._parts[name], classes)

    def outcome(self, classes: list[type]) -> Outcome | None:
        """What the worker's call gave; None if it crashed or was not made."""
        if os.path.exists(f"{self._file}.failed"):
            return Outcome(error=RuntimeError())
        if not os.path.exists(f"{self._file}.value"):
            return None
        return Outcome(_load(pickle.loads(Path(f"{self._file}.value").read_bytes())["value"], classes))


def _load(part: bytes | str, classes: list[type]) -> Any:
    if isinstance(part, str):
        raise SimGridError(
            f"the call's data or globals cannot be brought into this session: {part}. "
            "`simgrid replay` on the command line runs it and shows what it prints")
    return _Unpickler(part, classes).load()


class _Unpickler(pickle.Unpickler):
    def __init__(self, content: bytes, classes: list[type]) -> None:
        super().__init__(io.BytesIO(content))
        self._classes = {(each.__module__, each.__qualname__): each for each in classes}

    def persistent_load(self, described: Any) -> Any:
        module, name, by_value = described
        if (module, name) not in self._classes:
            if isinstance(by_value, str):
                raise SimGridError(f"the class {name} of the call's data cannot be brought into this session: {by_value}")
            self._classes[module, name] = pickle.loads(by_value)
        return self._classes[module, name]
