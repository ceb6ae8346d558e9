"""How the values travel that neither pickle nor cloudpickle would send rightly, or would send differently each time."""

from __future__ import annotations

import contextlib
import functools
import importlib
import io
import pickle
import random
import sys
import weakref
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import cloudpickle
import numpy
import pandas

from . import origins
from .steady import PROTOCOL, Call

Reduction = tuple[Any, ...]

CACHED_FUNCTION = type(functools.lru_cache(len))

# They tell where a class was written, or are filled in when it is first copied.
NOT_OF_A_CLASS = ("__doc__", "__firstlineno__", "__static_attributes__", "__slotnames__")


def imported(name: str) -> Call:
    return Call(importlib.import_module, name)


def attribute(module: str, name: str) -> Call:
    return Call(getattr, imported(module), name)


class LibraryObjects:
    """Objects that an installed module holds, such as `scipy.stats.norm` and NumPy's global generator. They go by name."""

    def __init__(self) -> None:
        self._names: dict[str, dict[int, str]] = {}

    def reduce(self, value: Any) -> Reduction | None:
        for stream in ("stdout", "stderr"):
            if value is getattr(sys, stream):
                return getattr, (imported("sys"), stream)

        module = type(value).__module__
        if module not in self._names:
            is_library = module != "builtins" and origins.is_installed(module)
            held = getattr(sys.modules.get(module), "__dict__", {}) if is_library else {}
            self._names[module] = {id(each): name for name, each in held.items()}
        name = self._names[module].get(id(value))
        return None if name is None else (getattr, (imported(module), name))


def is_generator(value: Any) -> bool:
    kinds = (numpy.random.Generator, numpy.random.RandomState, numpy.random.BitGenerator, numpy.random.SeedSequence)
    return isinstance(value, (random.Random, *kinds))


def reduce_generator(value: Any, number: int) -> Reduction | None:
    """A random generator is seeded for each call, so its state is left out. Its number tells it from the script's others."""
    if type(value) is random.Random:
        return random.Random, (number,)
    if type(value) is numpy.random.Generator:
        return attribute("numpy.random", "Generator"), (value.bit_generator,)
    if type(value) is numpy.random.RandomState:
        return attribute("numpy.random", "RandomState"), (value._bit_generator,)
    if isinstance(value, numpy.random.BitGenerator):
        return type(value), (number,)
    return None


def reduce_wrapper(value: Any) -> Reduction | None:
    """Leaves out docstrings, and what has been cached so far."""
    kind = type(value)
    if kind is property:
        return property, (value.fget, value.fset, value.fdel)
    if kind is functools.cached_property:
        return kind, (value.func,), {"attrname": value.attrname}
    if kind is CACHED_FUNCTION and not origins.is_installed(value.__module__):
        settings = value.cache_parameters()
        return Call(functools.lru_cache, settings["maxsize"], settings["typed"]), (value.__wrapped__,)
    if kind is weakref.WeakKeyDictionary:
        return kind, (), None, None, iter(list(value.items()))
    if kind is numpy.vectorize:
        state: dict[str, Any] = {**vars(value), "__doc__": None, "_doc": None, "_ufunc": {}}
        return Call(getattr, object, "__new__"), (kind,), state
    return None


def is_compiled(value: Any) -> bool:
    return type(value).__module__.startswith("numba.") and hasattr(value, "py_func")


def reduce_compiled(value: Any) -> Reduction | None:
    """Numba's own pickle of a function has a random id, and what has been compiled so far."""
    if not is_compiled(value):
        return None
    signatures = None if value._can_compile else value.nopython_signatures
    options = {"locals": value.locals, **dict(sorted(value.targetoptions.items()))}
    return Call(functools.partial(sys.modules["numba"].jit, **options), signatures), (value.py_func,)


def reduce_frame(value: Any) -> Any:
    """Merely looking at a DataFrame can merge its blocks of columns. Those of a copy are always merged."""
    return value.copy().__reduce_ex__(PROTOCOL) if type(value) is pandas.DataFrame else None


def reduce_class(value: type, identify: Callable[[], str]) -> Reduction | None:
    """cloudpickle makes one class of all that have one id. Its own ids are random."""
    with _by_value(value.__module__):
        reduction = cloudpickle.CloudPickler(io.BytesIO()).reducer_override(value)
    if reduction is NotImplemented:
        return None
    if len(reduction) == 2:
        # A built-in type that has no name to go by.
        return tuple(reduction)

    make, arguments, (attributes, slots), *rest = reduction
    *description, _, extra = arguments
    kept = {name: attributes[name] for name in sorted(attributes) if name not in NOT_OF_A_CLASS}
    kept["__qualname__"] = value.__qualname__
    return (make, (*description, identify(), extra), (kept, slots), *rest)


def reduce_type_variable(value: Any) -> Reduction:
    options = {"bound": value.__bound__, "covariant": value.__covariant__, "contravariant": value.__contravariant__}
    return functools.partial(type(value), **options), (value.__name__, *value.__constraints__)


def refuse_what_is_used_up(value: Any) -> None:
    """Each fit would take up where the last one in its interpreter left off."""
    if isinstance(value, io.IOBase):
        raise pickle.PicklingError("it is an open file")
    if isinstance(value, Iterator):
        raise pickle.PicklingError(f"it is an iterator ({type(value).__name__}), which each call would use up further")


@contextlib.contextmanager
def _by_value(name: str) -> Iterator[None]:
    module = sys.modules.get(name)
    is_new = name not in cloudpickle.cloudpickle.list_registry_pickle_by_value()
    if not isinstance(module, ModuleType) or origins.is_installed(name) or not is_new:
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)
