"""Writes down a call of `fit` just before it is made, so that the Python package can make it in the user's session.

The file is a pickled dict. Each part is pickled apart, since the session needs only some and may be unable to load the others:

    random      The states of the global generators and the script's, and the source of seeds for unseeded ones.
    arguments   The data and parameters, and the further arguments. A class of the study's is given by name and by value.
    whole       The script's function with its globals, and the arguments as it takes them.
                None if the package wrote the script.

A part that cannot be pickled is a text that says why.
"""

from __future__ import annotations

import dataclasses
import functools
import io
import os
import pickle
import random
import sys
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


def write(destination: str, scope: Scope, whole: tuple[Any, ...], arguments: tuple[Any, ...]) -> None:
    stand_ins = scope.travelled.stand_ins()
    for name, module in list(sys.modules.items()):
        if is_own(module) or name in stand_ins or name == __package__:
            cloudpickle.register_pickle_by_value(module)

    files = os.path.join(os.path.dirname(destination), "files")
    parts = {
        "random": _ByValue(scope, files).part(_random_state(scope)),
        "arguments": _ClassesByName(scope, files).part(arguments),
        "whole": None if scope.travelled.is_present else _ByValue(scope, files).part(whole),
    }
    with open(destination, "wb") as file:
        pickle.dump(parts, file, protocol=4)
    if os.environ.get("SIMGRID_CAPTURE_ONLY"):
        raise Captured("the call is left to the session")


def _random_state(scope: Scope) -> dict[str, Any]:
    return {
        "random": random.getstate(),
        "numpy": numpy.random.get_state(legacy=False),
        "generators": travelled.part_of(scope.module, "generators"),
        "entropy": seeds.entropy,
        "sequence": generators.KeyedSequence,
    }
