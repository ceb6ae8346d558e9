"""Values as bytes, and the socket that they cross. Wire.cs describes the format."""

from __future__ import annotations

import datetime
import math
import os
import socket
import struct
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

from . import installed, numpy

REAL, WHOLE, FLAG, TEXT, FACTOR, LIST, FRAME, NULL, BYTES, OPAQUE, SEEDS = range(11)
PLAIN, ORDERED, DATE, INSTANT = range(4)
SCALAR, HAS_LEVELS, HAS_NAMES, HAS_ROW_NAMES, HAS_SHAPE, FLOAT = 1, 2, 4, 8, 16, 32

SEED_BYTES = 32
HEAD = struct.Struct("<BBBi")
COUNT = struct.Struct("<i")
TEXTS = struct.Struct("<ii")
EPOCH = datetime.datetime(1970, 1, 1)


def texts(items: Sequence[str]) -> bytes:
    joined = "".join(item.replace("\0", "\ufffd") + "\0" for item in items).encode(errors="replace")
    return TEXTS.pack(len(items), len(joined)) + joined


def head(
    kind: int,
    count: int,
    *,
    levels: Sequence[str] | None = None,
    names: Iterable[Any] | None = None,
    row_names: Iterable[Any] | None = None,
    shape: Sequence[int] | None = None,
    meaning: int = PLAIN,
) -> bytes:
    """All of a value but its content."""
    flags = 0
    rest = b""
    for flag, labels in ((HAS_LEVELS, levels), (HAS_NAMES, names), (HAS_ROW_NAMES, row_names)):
        if labels is not None:
            flags |= flag
            rest += texts([str(label) for label in labels])
    if shape is not None:
        flags |= HAS_SHAPE
        rest += array("i", [len(shape), *shape]).tobytes()
    return HEAD.pack(kind, flags, meaning, count) + rest


class Reader:
    """Takes one message apart."""

    def __init__(self, message: bytes) -> None:
        self.message = message
        self.position = 0

    def raw(self, size: int) -> bytes:
        self.position += size
        return self.message[self.position - size:self.position]

    def texts(self) -> list[str]:
        count, size = TEXTS.unpack(self.raw(TEXTS.size))
        return self.raw(size).decode().split("\0")[:count]

    def shape(self) -> list[int]:
        (rank,) = COUNT.unpack(self.raw(COUNT.size))
        return array("i", self.raw(4 * rank)).tolist()

    def value(self, is_column: bool = False) -> Any:
        kind, flags, meaning, count = HEAD.unpack(self.raw(HEAD.size))
        levels = self.texts() if flags & HAS_LEVELS else []
        names = self.texts() if flags & HAS_NAMES else None
        row_names = self.texts() if flags & HAS_ROW_NAMES else None
        shape = self.shape() if flags & HAS_SHAPE else None
        if kind in (NULL, OPAQUE):
            return None
        if kind == BYTES:
            return self.raw(count)
        if kind == SEEDS:
            return [self.raw(SEED_BYTES) for _ in range(count)]
        if kind in (LIST, FRAME):
            items = [self.value(kind == FRAME) for _ in range(count)]
            whole = items if names is None else dict(zip(names, items))
            return pandas().DataFrame(whole, index=row_names) if kind == FRAME and pandas() else whole

        numbers = array("d", self.raw(8 * count))
        if is_column and kind != TEXT and pandas():
            return as_column(numbers, kind, meaning, levels)
        if shape is not None and kind <= FLAG and meaning == PLAIN and numpy:
            return as_array(numbers, kind).reshape(shape, order="F")
        items = as_items(numbers, kind, meaning, levels, keeps_floats=is_column or shape is not None or bool(flags & FLOAT))
        if is_column:
            return items
        if names is not None:
            return dict(zip(names, items))
        return items[0] if flags & SCALAR else items


_pandas: list[Any] = []


def pandas() -> Any:
    """It takes longer to import than many studies take to run, so it waits for the first table."""
    if not _pandas:
        _pandas.append(installed("pandas"))
    return _pandas[0]


def as_array(numbers: array[float], kind: int) -> Any:
    values = numpy.frombuffer(numbers) if numbers else numpy.empty(0)
    if kind == REAL or numpy.isnan(values).any():
        return values
    return values.astype(int if kind == WHOLE else bool)


def as_column(numbers: array[float], kind: int, meaning: int, levels: list[str]) -> Any:
    if kind == FACTOR:
        codes = numpy.nan_to_num(as_array(numbers, REAL), nan=-1).astype(int)
        return pandas().Categorical.from_codes(codes, levels, ordered=meaning == ORDERED)
    if meaning in (DATE, INSTANT):
        microseconds = numpy.round(as_array(numbers, REAL) * (86400e6 if meaning == DATE else 1e6))
        return pandas().to_datetime(microseconds.astype("datetime64[us]"))
    return as_array(numbers, kind)


def as_items(numbers: array[float], kind: int, meaning: int, levels: list[str], keeps_floats: bool) -> list[Any]:
    def item(number: float) -> Any:
        if meaning == DATE:
            return (EPOCH + datetime.timedelta(days=number)).date()
        if meaning == INSTANT:
            return EPOCH + datetime.timedelta(seconds=number)
        if kind in (TEXT, FACTOR):
            return levels[int(number)]
        return int(number) if kind == WHOLE else bool(number)

    if kind != REAL or meaning != PLAIN:
        return [None if math.isnan(number) else item(number) for number in numbers]
    if keeps_floats:
        return numbers.tolist()

    # A study file's 50 is an int, and so is R's.
    return [int(number) if number.is_integer() and abs(number) < 2**53 else number for number in numbers]


class Connection:
    """The socket to SimGrid. A message is a length and a value."""

    def __init__(self) -> None:
        port, word = os.environ.pop("SIMGRID_GREETING").split()
        self.socket = socket.create_connection(("127.0.0.1", int(port)))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.sendall(word.encode())
        self.incoming = self.socket.makefile("rb")

    def receive(self) -> Any:
        length = self.incoming.read(COUNT.size)
        if len(length) < COUNT.size:
            os._exit(0)
        return Reader(self.incoming.read(COUNT.unpack(length)[0])).value()

    def send(self, message: bytes) -> None:
        self.socket.sendall(COUNT.pack(len(message)) + message)
