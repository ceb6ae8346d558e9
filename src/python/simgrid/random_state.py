"""Gives the session the random state that a fit started from, and then its own back."""

from __future__ import annotations

import contextlib
import random
import sys
from collections.abc import Iterator
from typing import Any

import numpy


@contextlib.contextmanager
def borrowed(captured: dict[str, Any], generators: list[Any]) -> Iterator[None]:
    """`captured` is what the host wrote down. `generators` are those that the function uses, in the order of its script."""
    numpy.random.bit_generator.ISpawnableSeedSequence.register(captured["sequence"])
    with contextlib.ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(numpy.random.set_state, numpy.random.get_state(legacy=False))
        for generator in generators:
            undo.callback(_set_state, generator, _state_of(generator))

        random.setstate(captured["random"])
        numpy.random.set_state(captured["numpy"])
        for generator, seeded in zip(generators, captured["generators"]):
            if _kind_of(generator) == _kind_of(seeded):
                _set_state(generator, _state_of(seeded))
        _seed_libraries(captured["libraries"], undo)
        _replace_entropy(captured["entropy"], undo)
        yield


def _seed_libraries(seeds: dict[str, int], undo: contextlib.ExitStack) -> None:
    if torch := sys.modules.get("torch"):
        undo.callback(torch.set_rng_state, torch.get_rng_state())
        torch.manual_seed(seeds["torch"])
    if numba := sys.modules.get("numba"):
        helpers = numba._helperlib
        for name, state in (("numba", helpers.rnd_get_np_state_ptr()), ("numba's random", helpers.rnd_get_py_state_ptr())):
            undo.callback(helpers.rnd_set_state, state, helpers.rnd_get_state(state))
            helpers.rnd_seed(state, seeds[name].to_bytes(8, "little"))


def _replace_entropy(entropy: Any, undo: contextlib.ExitStack) -> None:
    """A generator that the fit makes without a seed gets the one that it got in the run."""
    seed_instance = random.Random.seed

    def seed(self: random.Random, a: Any = None, version: int = 2) -> None:
        seed_instance(self, entropy(128, depth=2) if a is None else a, version)

    replacements = [(random.Random, "seed", seed), (numpy.random.bit_generator, "randbits", lambda bits: entropy(bits, depth=2))]
    for owner, name, replacement in replacements:
        undo.callback(setattr, owner, name, getattr(owner, name))
        setattr(owner, name, replacement)


def _kind_of(generator: Any) -> list[str]:
    source = getattr(generator, "bit_generator", None) or getattr(generator, "_bit_generator", None)
    return [type(generator).__name__, type(source).__name__]


def _state_of(generator: Any) -> Any:
    if isinstance(generator, random.Random):
        return generator.getstate()
    if isinstance(generator, numpy.random.RandomState):
        return generator.get_state(legacy=False)
    return getattr(generator, "bit_generator", generator).state


def _set_state(generator: Any, state: Any) -> None:
    if isinstance(generator, random.Random):
        generator.setstate(state)
    elif isinstance(generator, numpy.random.RandomState):
        generator.set_state(state)
    elif isinstance(generator, numpy.random.SeedSequence):
        generator.__init__(**state)
    else:
        getattr(generator, "bit_generator", generator).state = state
