"""Fails a call that reaches for a variable that its session has and did not send. The session then sends that too."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any, NoReturn

from . import reads
from .travelled import MAIN

OPERATORS = "add sub mul matmul truediv floordiv mod divmod pow and or xor lshift rshift".split()
OTHER_USES = """
    getattr setattr getitem setitem iter len contains bool int float complex index round neg pos abs invert
    eq ne lt le gt ge hash str repr format fspath enter""".split()


class Tripwire:
    """Stands where the variable would be, for `eval`, `globals()` or a formula to find. Any use of it trips."""

    def __init__(self, trip: Callable[[], Any]) -> None:
        vars(self)["trip"] = trip

    def __getattribute__(self, name: str) -> Any:
        """`isinstance` asks for its class. The host's own questions do not count."""
        if name == "__class__" and reads.current is not None:
            self()
        return object.__getattribute__(self, name)

    def __call__(self, *arguments: Any, **named: Any) -> None:
        vars(self)["trip"]()

    def __reduce__(self) -> tuple[Any, ...]:
        """It is left out where a whole module is pickled."""
        return type(None), ()


for _name in (*OPERATORS, *(f"r{operator}" for operator in OPERATORS), *OTHER_USES):
    setattr(Tripwire, f"__{_name}__", Tripwire.__call__)


class Globals(dict[str, Any]):
    """What `globals()` gives. It trips as soon as a variable is fetched, since `is None` would not use it.

    A name that the session gains later has no tripwire in this run. So those that are looked up count among the script's reads.
    """

    def __init__(self, names: dict[str, Any]) -> None:
        super().__init__(names)
        self._names = names

    def _seek(self, name: Any) -> None:
        if reads.current is not None and type(name) is str and type(self._names.get(name)) in (type(None), Tripwire):
            module = self._names["__name__"]
            reads.current.note("name", name if module == MAIN else f"{module}.{name}")

    def __contains__(self, name: Any) -> bool:
        self._seek(name)
        return name in self._names

    def __getitem__(self, name: str) -> Any:
        self._seek(name)
        if type(value := self._names[name]) is Tripwire:
            value()
        return value

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default

    def __setitem__(self, name: str, value: Any) -> None:
        self._names[name] = value
        super().__setitem__(name, value)

    def update(self, *arguments: Any, **named: Any) -> None:
        for name, value in dict(*arguments, **named).items():
            self[name] = value

    def setdefault(self, name: str, default: Any = None) -> Any:
        self[name] = self.get(name, default)
        return self[name]


def watched_globals() -> dict[str, Any]:
    """`exec` and its like write to the very dict that they are given."""
    caller = sys._getframe(1)
    return caller.f_globals if {"exec", "eval"}.intersection(caller.f_code.co_names) else Globals(caller.f_globals)


def add(modules: Iterable[ModuleType], variables: Iterable[str], trip: Callable[[str], NoReturn]) -> None:
    """A variable of a local module is named as in `module.name`."""
    for module in modules:
        vars(module).setdefault("globals", watched_globals)
        for variable in variables:
            owner, _, name = variable.rpartition(".")
            if (owner or MAIN) == module.__name__ and name not in vars(module):
                vars(module)[name] = Tripwire(functools.partial(trip, variable))
