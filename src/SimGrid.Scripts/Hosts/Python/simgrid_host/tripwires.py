"""Fails a call that reaches for a variable that its session has and did not send. The session then sends that too."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any, NoReturn

from .travelled import MAIN

OPERATORS = "add sub mul matmul truediv floordiv mod divmod pow and or xor lshift rshift".split()
OTHER_USES = """
    getattr setattr call getitem setitem iter len contains bool int float complex index round neg pos abs invert
    eq ne lt le gt ge hash str repr format fspath enter""".split()


class Tripwire:
    """Stands where the variable would be, for `eval`, `globals()` or a formula to find. Any use of it trips."""

    def __init__(self, trip: Callable[[], Any]) -> None:
        vars(self)["trip"] = trip

    def __reduce__(self) -> tuple[Any, ...]:
        """It is left out where a whole module is pickled."""
        return type(None), ()


def _use(self: Tripwire, *arguments: Any, **named: Any) -> None:
    vars(self)["trip"]()


for _name in (*OPERATORS, *(f"r{operator}" for operator in OPERATORS), *OTHER_USES):
    setattr(Tripwire, f"__{_name}__", _use)


def add(modules: Iterable[ModuleType], variables: Iterable[str], trip: Callable[[str], NoReturn]) -> None:
    """A variable of a local module is named as in `module.name`."""
    for module in modules:
        for variable in variables:
            owner, _, name = variable.rpartition(".")
            if (owner or MAIN) == module.__name__ and name not in vars(module):
                vars(module)[name] = Tripwire(functools.partial(trip, variable))
