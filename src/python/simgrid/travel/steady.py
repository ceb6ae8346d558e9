"""A pickler whose bytes follow from values alone, and not from hash order or from which equal objects happen to be one."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable
from typing import Any

import numpy

PROTOCOL = 4
ATOMS = {type(None), bool, int, float, str}
LONG_LIST = 1000

# The one that is written in Python. The faster one lets nobody change how it writes a set, a tuple or a text.
PlainPickler: Any = vars(pickle)["_Pickler"]


class Call:
    """Is pickled as what a function returns when the pickle is loaded."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.function = function
        self.arguments = arguments

    def __call__(self) -> None:
        """A pickler asks that what it is to call be callable."""

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


class SteadyPickler(PlainPickler):  # type: ignore[misc]
    def __init__(self) -> None:
        self.stream = io.BytesIO()
        super().__init__(self.stream, PROTOCOL)
        self.texts: dict[str, str] = {}
        self._equals: dict[Any, Any] = {}

    def fingerprint(self, value: Any) -> bytes:
        """Bytes that tell this value from others, whatever has been pickled before."""
        raise NotImplementedError

    def do(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Has a call made at this point of loading, for its effect."""
        self.save_reduce(function, arguments)
        self.write(pickle.POP)

    def save(self, value: Any, save_persistent_id: bool = True) -> None:
        kind = type(value)
        if kind is str:
            super().save(self.texts.setdefault(value, value), save_persistent_id)
        elif kind is bytes:
            super().save(self._equals.setdefault((bytes, value), value))
        elif kind is tuple:
            super().save(tuple(iter(value)))
        elif kind is frozenset:
            self.save_reduce(frozenset, (self._in_order(value),))
        elif id(value) in self.memo:
            super().save(value)
        elif kind is set:
            self.save_reduce(set, (), obj=value)
            self.do(set.update, value, self._in_order(value))
        elif kind is list and len(value) > LONG_LIST and ATOMS.issuperset(map(type, value)):
            self.save_reduce(pickle.loads, (_without_sharing(value),), obj=value)
        else:
            super().save(self._first_equal(value), save_persistent_id)

    def _in_order(self, items: Any) -> list[Any]:
        return sorted(items, key=lambda item: ascii(item).encode() if type(item) in ATOMS else self.fingerprint(item))

    def _first_equal(self, value: Any) -> Any:
        """Arrays that were computed share one dtype, and arrays that were loaded each have their own."""
        if isinstance(value, numpy.dtype) and value.fields is None and value.metadata is None:
            return self._equals.setdefault((type(value), repr(value)), value)
        return value


def _without_sharing(atoms: list[Any]) -> bytes:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, PROTOCOL)
    pickler.fast = True
    pickler.dump(atoms)
    return stream.getvalue()
