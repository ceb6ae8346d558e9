"""Writes down a call just before it is made, and then its value, so that the Python package can make it in the user's session.

The call's file is a pickled dict. Each part is pickled apart, since the session needs only some and may be unable to load others:

    random      The states of the global generators and the script's, and the source of seeds for unseeded ones.
    arguments   Those by position and those by name. A class of the study's is given by name and by value.
    parameters  The function's own and the scenario's, for a function that is called in its place.
    whole       The script's function with its globals, and the arguments. None if the package wrote the script.

A part that cannot be pickled is a text that says why. The value's file is a pickled dict with the one part `value`.
"""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import io
import os
import pickle
import random
import sys
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any

import cloudpickle

from . import generators, is_own, numpy, seeds, travelled
from .scopes import Scope

CACHED_FUNCTION: Any = type(functools.lru_cache(len))


class Captured(Exception):
    """Ends a call that was only to be written down."""


def _cached(function: Any, settings: dict[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)


class _ByValue(cloudpickle.CloudPickler):  # type: ignore[misc]
    def __init__(self, scope: Scope, files: str) -> None:
        """`files` is where the session has copies of the script's files."""
        self.stream = io.BytesIO()
        super().__init__(self.stream, protocol=4)
        self.scope = scope
        self.files = files

    def part(self, value: Any) -> bytes | str:
        try:
            self.dump(value)
        except Exception as error:
            return str(error)
        return self.stream.getvalue()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return self.dispatch_table[CodeType](self._moved(value))
        if type(value) is CACHED_FUNCTION and self.is_study_module(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if any(value is shared for shared in generators.GLOBAL_GENERATORS) or type(value).__module__ == dataclasses.__name__:
            home = sys.modules[type(value).__module__]
            for name in [name for name, held in vars(home).items() if held is value]:
                return getattr, (home, name)
        return super().reducer_override(value)

    def is_study_module(self, name: str) -> bool:
        return name == travelled.MAIN or name in cloudpickle.cloudpickle.list_registry_pickle_by_value()

    def _moved(self, code: CodeType) -> CodeType:
        """A debugger shows the lines of the file that code names."""
        file = os.path.join(self.scope.folder, code.co_filename)
        if not (file.startswith(self.scope.folder) and os.path.isfile(file)):
            return code
        return code.replace(co_filename=os.path.join(self.files, os.path.relpath(file, self.scope.folder)))


class _ClassesByName(_ByValue):
    def persistent_id(self, value: Any) -> Any:
        if not (isinstance(value, type) and self.is_study_module(value.__module__)):
            return None
        return value.__module__, value.__qualname__, _ByValue(self.scope, self.files).part(value)


def make_call(request: dict[str, Any], scope: Scope, whole: tuple[Any, ...], call: Callable[..., Any]) -> Any:
    """`whole` is the function and its arguments, and `call` takes those arguments."""
    file = request["capture"]["file"]
    files = os.path.join(os.path.dirname(file), "files")
    with _study_by_value(scope):
        _write(file, {
            "random": _ByValue(scope, files).part(_random_state(scope)),
            "arguments": _ClassesByName(scope, files).part(whole[1:]),
            "parameters": _ByValue(scope, files).part((request["params"], request["scenario"])),
            "whole": None if scope.travelled.is_present else _ByValue(scope, files).part(whole),
        })
    if request["capture"]["skips"]:
        raise Captured("the call is left to the session")

    try:
        value = call(*whole[1:])
    except Exception:
        _write(f"{file}.failed", {})
        raise
    compared = {name: part for name, part in value.items() if name != "saved"} if type(value) is dict else value
    with _study_by_value(scope):
        _write(f"{file}.value", {"value": _ClassesByName(scope, files).part(compared)})
    return value


def _write(file: str, parts: dict[str, Any]) -> None:
    with open(file, "wb") as stream:
        pickle.dump(parts, stream, protocol=4)


@contextlib.contextmanager
def _study_by_value(scope: Scope) -> Iterator[None]:
    stand_ins = scope.travelled.stand_ins()
    registered = cloudpickle.cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as undo:
        for name, module in list(sys.modules.items()):
            if (is_own(module) or name in stand_ins or name == __package__) and name not in registered:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def _random_state(scope: Scope) -> dict[str, Any]:
    return {
        "random": random.getstate(),
        "numpy": numpy.random.get_state(legacy=False),
        "generators": travelled.part_of(scope.module, "generators"),
        "libraries": {name: seeds.library_seed(name) for name in ("torch", "numba", "numba's random")},
        "entropy": seeds.entropy,
        "sequence": generators.KeyedSequence,
    }
