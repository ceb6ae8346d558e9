"""Sets back what a call changed inside a script's objects, such as an estimator that starts warm.

A fold would otherwise start from what another has learnt of its held-out rows. Each object is set back in place, so it does not
matter whether a global, a closure or a default leads to it.
"""

from __future__ import annotations

import functools
import sys
from collections.abc import Iterable
from types import CellType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from . import numpy
from .copies import LARGEST_COPIED, UNCHANGEABLE
from .helpers import CONTAINERS, is_same, refill
from .tripwires import Tripwire

# A longer list is taken for data.
MOST_ITEMS = 10_000
MARKS_OF_ESTIMATORS = ("fit", "partial_fit", "get_params")


class Objects:
    """All that the globals of some modules lead to, as it is when this is made."""

    def __init__(self, modules: Iterable[ModuleType]) -> None:
        spaces = [vars(module) for module in modules]
        self._own = {space["__name__"] for space in spaces}
        self._contents: list[tuple[Any, Any]] = []
        seen = {id(space): space for space in (*spaces, sys.modules, sys.path)}
        waiting = [value for space in spaces for name, value in space.items() if not name.startswith("__")]
        while waiting:
            value = waiting.pop()
            if type(value) not in UNCHANGEABLE and type(value) is not Tripwire and id(value) not in seen:
                seen[id(value)] = value
                waiting.extend(self._note(value))

    def restore(self) -> None:
        for holder, content in self._contents:
            if type(holder) is CellType:
                holder.cell_contents = content
            elif not isinstance(holder, CONTAINERS):
                holder[...] = content
            elif not is_same(holder, content):
                refill(holder, content)

    def _note(self, value: Any) -> Iterable[Any]:
        """Returns what it leads to."""
        kind = type(value)
        if kind is FunctionType:
            is_own = value.__module__ in self._own
            return [*(value.__closure__ or ()), value.__defaults__, value.__kwdefaults__, vars(value)] if is_own else []
        if kind is MethodType:
            return [value.__self__, value.__func__]
        if kind is functools.partial:
            return [value.func, value.args, value.keywords]
        if kind is CellType:
            return self._note_cell(value)
        if numpy and kind is numpy.ndarray:
            if value.flags.writeable and value.nbytes <= LARGEST_COPIED:
                self._contents.append((value, value.copy()))
            return []
        if issubclass(kind, (*CONTAINERS, tuple)):
            return self._note_container(value) if len(value) <= MOST_ITEMS else []
        if issubclass(kind, type):
            return list(vars(value).values()) if value.__module__ in self._own else []
        is_watched = kind is SimpleNamespace or kind.__module__ in self._own or any(hasattr(kind, m) for m in MARKS_OF_ESTIMATORS)
        return [getattr(value, "__dict__", None)] if is_watched else []

    def _note_cell(self, cell: CellType) -> Iterable[Any]:
        try:
            self._contents.append((cell, cell.cell_contents))
        except ValueError:
            return []
        return [cell.cell_contents]

    def _note_container(self, container: Any) -> Iterable[Any]:
        is_dict = isinstance(container, dict)
        if not isinstance(container, tuple):
            self._contents.append((container, dict(container) if is_dict else list(container)))
        return list(container.values() if is_dict else container)
