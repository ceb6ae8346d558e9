"""Finds the random generators that outlive a call, and seeds one again."""

from __future__ import annotations

import gc
import hashlib
import random
import types
from collections.abc import Iterable, Iterator
from typing import Any

from . import is_own, numpy

ATOMS = {type(None), bool, int, float, complex, str, bytes}
MOST_OBJECTS = 2_000_000
KINDS: tuple[type, ...] = (random.Random,)
GLOBAL_GENERATORS: list[Any] = [vars(random)["_inst"]]

if numpy:
    KINDS += (numpy.random.Generator, numpy.random.BitGenerator, numpy.random.RandomState, numpy.random.SeedSequence)
    GLOBAL_GENERATORS += [numpy.random.mtrand._rand, numpy.random.mtrand._rand._bit_generator]


class KeyedSequence:
    """Does what a SeedSequence does, in a quarter of the time, from a key that is well mixed already."""

    def __init__(self, key: bytes) -> None:
        self.key = key
        self.n_children_spawned = 0

    @property
    def entropy(self) -> int:
        return int.from_bytes(self.key, "little")

    def generate_state(self, n_words: int, dtype: Any = "uint32") -> Any:
        word = numpy.dtype(dtype)
        size = n_words * word.itemsize
        return numpy.frombuffer(self.key[:size] if size <= len(self.key) else hashlib.shake_128(self.key).digest(size), word)

    def spawn(self, n_children: int) -> list[Any]:
        first = self.n_children_spawned
        self.n_children_spawned += n_children
        return [numpy.random.SeedSequence(self.entropy, spawn_key=(first + child,)) for child in range(n_children)]


if numpy:
    numpy.random.bit_generator.ISpawnableSeedSequence.register(KeyedSequence)


class Lasting:
    """A generator that was made while loading or preparing. Its state at that time tells it from the others."""

    def __init__(self, generator: Any) -> None:
        self.generator = generator
        self.is_sequence = numpy is not None and isinstance(generator, numpy.random.SeedSequence)
        self.source = getattr(generator, "bit_generator", generator)
        self.first_state = self.state()
        self.identity = hashlib.blake2b(repr(_plain(self.first_state)).encode(), digest_size=16).digest()

    def state(self) -> Any:
        if isinstance(self.source, random.Random):
            return self.source.getstate()
        return self.source.get_state(legacy=False) if hasattr(self.source, "get_state") else self.source.state

    def rewind(self) -> None:
        if isinstance(self.source, random.Random):
            self.source.setstate(self.first_state)
        elif self.is_sequence:
            self.source.__init__(**self.first_state)
        elif hasattr(self.source, "set_state"):
            self.source.set_state(self.first_state)
        else:
            self.source.state = self.first_state

    def seed(self, key: bytes) -> None:
        if isinstance(self.source, random.Random):
            self.source.seed(int.from_bytes(key, "little"))
        elif self.is_sequence:
            self.source.__init__(int.from_bytes(key, "little"))
        elif hasattr(self.source, "set_state"):
            # It also holds back one of each pair of normal draws.
            self.source.set_state(type(self.source._bit_generator)(KeyedSequence(key)).state)
        else:
            self.source.__init__(KeyedSequence(key))


def _plain(state: Any) -> Any:
    if isinstance(state, dict):
        return {name: _plain(part) for name, part in state.items()}
    return state.tolist() if hasattr(state, "tolist") else state


def names_in(code: types.CodeType) -> set[str]:
    """The globals and attributes that it and the functions inside it name."""
    inner = [names_in(constant) for constant in code.co_consts if isinstance(constant, types.CodeType)]
    return set(code.co_names).union(*inner)


def reachable(roots: Iterable[Any], owners: set[str]) -> Iterator[Any]:
    """All that these hold, through the functions and classes of the modules named in `owners`."""
    stack = list(roots)
    seen: dict[int, Any] = {}
    while stack and len(seen) < MOST_OBJECTS:
        value = stack.pop()
        kind = type(value)
        if kind in ATOMS or id(value) in seen or issubclass(kind, types.ModuleType):
            continue
        seen[id(value)] = value
        yield value
        if issubclass(kind, types.FunctionType):
            stack += _held_by_function(value, owners)
        elif issubclass(kind, type):
            stack += [*vars(value).values(), *value.__bases__] if vars(value).get("__module__") in owners else []
        elif not issubclass(kind, KINDS):
            stack += gc.get_referents(value)


def _held_by_function(function: types.FunctionType, owners: set[str]) -> list[Any]:
    held: list[Any] = [function.__defaults__, function.__kwdefaults__, function.__closure__, function.__dict__]
    if function.__globals__.get("__name__") in owners:
        names = names_in(function.__code__)
        spaces = [function.__globals__]
        for space in spaces:
            named = [space[name] for name in names if name in space]
            held += named
            spaces += [vars(each) for each in named if is_own(each) and all(vars(each) is not known for known in spaces)]
    return held


def among(values: Iterable[Any]) -> list[Any]:
    """The generators that can be seeded, without the global ones."""
    found = [value for value in values if issubclass(type(value), KINDS) and not isinstance(value, random.SystemRandom)]
    return [generator for generator in found if all(generator is not shared for shared in GLOBAL_GENERATORS)]
