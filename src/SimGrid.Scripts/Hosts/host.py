"""Loads one Python script for SimGrid and answers calls to it. Wire.cs describes the messages."""

from __future__ import annotations

import inspect
import math
import numbers
import os
import random
import socket
import struct
import sys
import traceback
import types
import warnings
from array import array
from collections.abc import Callable, Iterable, Mapping
from typing import Any, BinaryIO

try:
    import numpy
except ImportError:
    numpy = None
try:
    import pandas
except ImportError:
    pandas = None

REAL, WHOLE, FLAG, TEXT, FACTOR, LIST, FRAME, NULL = range(8)


class Reader:
    """Takes one message apart."""

    def __init__(self, line: BinaryIO) -> None:
        header = line.read(16)
        if len(header) < 16:
            os._exit(0)
        _, shapes, count, size = struct.unpack("<4i", header)
        self.shapes = struct.iter_unpack("<4i", line.read(4 * shapes))
        self.numbers = array("d", line.read(8 * count))
        self.texts = iter(line.read(size).decode().split("\0"))
        self.position = 0

    def take(self, is_column: bool = False) -> Any:
        kind, length, level_count, named = next(self.shapes)
        count = abs(length)
        levels = [next(self.texts) for _ in range(level_count)]
        names = [next(self.texts) for _ in range(count * named)]
        if kind == NULL:
            return None
        if kind in (LIST, FRAME):
            items = [self.take(kind == FRAME) for _ in range(count)]
            value = dict(zip(names, items)) if named else items
            return pandas.DataFrame(value) if kind == FRAME and pandas else value
        values = self.numbers[self.position : self.position + count]
        self.position += count
        if is_column and pandas and kind != TEXT:
            column = numpy.frombuffer(values)
            if kind == FACTOR:
                return pandas.Categorical.from_codes(numpy.nan_to_num(column, nan=-1).astype(int), levels)
            return column if kind == REAL or numpy.isnan(column).any() else column.astype(int if kind == WHOLE else bool)
        if kind == REAL:
            # 50 and 50.0 are one parameter, and range() takes only the first.
            items = values.tolist() if is_column else [int(x) if x.is_integer() and abs(x) < 2**53 else x for x in values]
        else:
            cast = int if kind == WHOLE else bool if kind == FLAG else lambda code: levels[int(code)]
            items = [None if math.isnan(x) else cast(x) for x in values]
        return items[0] if length < 0 else items


class Writer:
    """Puts one message together."""

    def __init__(self, value: Any) -> None:
        self.shapes = array("i")
        self.numbers = array("d")
        self.texts: list[str] = []
        self.put(value)

    def to_bytes(self) -> bytes:
        text = "".join(each.replace("\0", "\ufffd") + "\0" for each in self.texts).encode(errors="replace")
        body = self.shapes.tobytes() + self.numbers.tobytes() + text
        return struct.pack("<4i", 12 + len(body), len(self.shapes), len(self.numbers), len(text)) + body

    def node(self, kind: int, length: int, levels: list[str], names: Iterable[Any] | None) -> None:
        self.shapes.extend((kind, length, len(levels), names is not None))
        self.texts += levels + [str(name) for name in ([] if names is None else names)]

    def put(self, value: Any) -> None:
        if pandas and isinstance(value, pandas.DataFrame):
            value = {name: column.array for name, column in value.items()}
        names = None
        if pandas and isinstance(value, pandas.Series):
            names = None if isinstance(value.index, pandas.RangeIndex) else value.index
            value = value.array
        if value is None:
            self.node(NULL, 0, [], None)
        elif isinstance(value, Mapping):
            self.node(LIST, len(value), [], value)
            for item in value.values():
                self.put(item)
        elif pandas and isinstance(value, pandas.Categorical):
            self.node(FACTOR, len(value), [str(level) for level in value.categories], names)
            self.numbers.extend(math.nan if code < 0 else code for code in value.codes.tolist())
        elif numpy and hasattr(value, "__array__"):
            # By columns, as R reads a matrix.
            items = numpy.asarray(value).ravel(order="F").tolist()
            self.put_items([None if pandas and item is pandas.NA else item for item in items], names)
        elif isinstance(value, (str, numbers.Number)):
            self.put_items([value], None)
        elif isinstance(value, (list, tuple, range, array)):
            self.put_items([item.item() if numpy and isinstance(item, numpy.generic) else item for item in value], None)
        else:
            raise TypeError(f"SimGrid cannot take a value of type {type(value).__name__}")

    def put_items(self, items: list[Any], names: Iterable[Any] | None) -> None:
        kinds = set(map(type, items)) - {type(None)}
        if any(issubclass(kind, str) for kind in kinds):
            texts = [None if item is None or item != item else str(item) for item in items]
            codes = {level: code for code, level in enumerate(sorted({text for text in texts if text is not None}))}
            self.node(TEXT, len(items), list(codes), names)
            self.numbers.extend(math.nan if text is None else codes[text] for text in texts)
        elif all(issubclass(kind, numbers.Number) for kind in kinds):
            whole = kinds == {int} and all(abs(item or 0) < 2**31 for item in items)
            self.node(FLAG if kinds == {bool} else WHOLE if whole else REAL, len(items), [], names)
            self.numbers.extend(math.nan if item is None else float(item) for item in items)
        else:
            self.node(LIST, len(items), [], names)
            for item in items:
                self.put(item)


def answer(line: socket.socket, work: Callable[[], Any]) -> None:
    with warnings.catch_warnings(record=True) as caught:

        def noted() -> list[str]:
            return list(dict.fromkeys(f"{each.category.__name__}: {each.message}" for each in caught))[:20]

        try:
            message = Writer({"value": work(), "warnings": noted()})
        except (Exception, SystemExit) as error:
            steps = [step for step in traceback.extract_tb(error.__traceback__) if step.filename != __file__][-20:]
            cause = "".join(traceback.format_exception_only(type(error), error))
            text = (cause + "".join(traceback.format_list(steps))).replace(os.getcwd() + os.sep, "")
            message = Writer({"error": text.strip(), "warnings": noted()})
    line.sendall(message.to_bytes())


def seed(words: list[int]) -> None:
    words = [word % 2**32 for word in words]
    random.seed(sum(word << 32 * place for place, word in enumerate(words[:4])))
    if numpy:
        numpy.random.seed(words[4:])


def main() -> None:
    port, word = os.environ.pop("SIMGRID_GREETING").split()
    line = socket.create_connection(("127.0.0.1", int(port)))
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    line.sendall(word.encode())
    incoming = line.makefile("rb")
    if numpy and hasattr(numpy.random, "default_rng"):
        # With no seed it would take one from the system, and no run could be repeated.
        unseeded = numpy.random.default_rng
        numpy.random.default_rng = lambda seed=None: unseeded(random.getrandbits(128) if seed is None else seed)

    path = Reader(incoming).take()["path"]
    module = sys.modules["simgrid_script"] = types.ModuleType("simgrid_script")
    module.__file__ = os.path.abspath(path)
    sys.path[:0] = [os.path.dirname(module.__file__), os.getcwd()]
    scope = vars(module)

    def load() -> dict[str, list[str]]:
        seed([1] * 8)
        with open(path, "rb") as source:
            exec(compile(source.read(), path, "exec", dont_inherit=True), scope)
        defined = [name for name in ("fit", "generate") if callable(scope.get(name))]
        return {name: list(inspect.signature(scope[name]).parameters) for name in defined}

    answer(line, load)
    loaded = dict(scope)
    while True:
        function, words, arguments, named = Reader(incoming).take()
        # Every call starts from the names that loading left, so that no fit depends on those before it.
        scope.clear()
        scope.update(loaded)
        seed(words)
        answer(line, lambda: scope[function](*arguments, **named))


if __name__ == "__main__":
    main()
