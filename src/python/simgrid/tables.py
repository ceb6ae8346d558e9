"""Reads the typed table that the program writes for `--typed`."""

from __future__ import annotations

import struct
from pathlib import Path
from typing import Any

import numpy
import pandas

from .errors import SimGridError

FORMAT = ["simgrid table 1"]
MISSING = -2**31
STORED_AS = {"real": "<f8", "whole": "<i4", "flag": "<i4", "text": "<i4"}


class _Reader:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._position = 0

    def whole(self) -> int:
        return int(self.numbers("<i4", 1)[0])

    def numbers(self, kind: str, count: int) -> Any:
        values = numpy.frombuffer(self._content, kind, count, self._position)
        self._position += values.nbytes
        return values

    def texts(self) -> list[str]:
        count, size = struct.unpack_from("<ii", self._content, self._position)
        start = self._position + 8
        self._position = start + size
        return self._content[start:self._position].decode().split("\0")[:count]

    def column(self, kind: str, rows: int) -> Any:
        if kind != "text":
            return self.numbers(STORED_AS[kind], rows)
        values = numpy.array([None, *self.texts()], dtype=object)
        return values[numpy.maximum(self.numbers(STORED_AS[kind], rows), 0)]


def read(file: Path) -> pandas.DataFrame:
    reader = _Reader(file.read_bytes())
    if reader.texts() != FORMAT:
        raise SimGridError("the program wrote a table that this package cannot read; install the same version of both")
    names = reader.texts()
    kinds = reader.texts()
    blocks = [[numpy.empty(0, object if kind == "text" else STORED_AS[kind])] for kind in kinds]
    while rows := reader.whole():
        for kind, column in zip(kinds, blocks):
            column.append(reader.column(kind, rows))
    return pandas.DataFrame({name: _joined(kind, column) for name, kind, column in zip(names, kinds, blocks)})


def _joined(kind: str, blocks: list[Any]) -> Any:
    """Whole numbers and flags have pandas' nullable types only where some are missing."""
    values = numpy.concatenate(blocks)
    if kind in ("real", "text"):
        return values
    missing = values == MISSING
    typed = values.astype("int64" if kind == "whole" else "bool")
    if not missing.any():
        return typed
    return pandas.arrays.IntegerArray(typed, missing) if kind == "whole" else pandas.arrays.BooleanArray(typed, missing)
