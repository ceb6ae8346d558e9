"""Gives every generator of random numbers a state that follows from the call's key."""

from __future__ import annotations

import contextlib
import hashlib
import os
import random
import sys
import tempfile
from collections.abc import Iterable, Iterator
from typing import Any

from . import SCRIPT_MODULE, generators, global_generators, numpy
from .generators import KeyedSequence, Lasting

# For what a script draws outside its functions.
LOADING_SEED = int(os.environ["SIMGRID_SEED"]).to_bytes(4, "little", signed=True) * 8

_key = LOADING_SEED
_turns: dict[str, int] = {}
_lasting: dict[int, Lasting] = {}

# A generator has been made with a seed that is not SimGrid's.
was_seeded_by_script = False

# RandomState(42) asks for entropy and then throws it away, so what these modules take tells nothing of their draws.
_legacy_callers: set[str] = set()

# A SeedSequence changes only by spawning. One that never does may stand for a fixed design.
_spawns = False
_seeded_each_call: list[Lasting] = []


def derive(key: bytes, label: bytes) -> bytes:
    return hashlib.blake2b(key + label, digest_size=32).digest()


def next_key(purpose: str) -> bytes:
    """Another key at each call, in a series that nothing with another purpose disturbs."""
    turn = _turns[purpose] = _turns.get(purpose, 0) + 1
    return derive(_key, f"{purpose} {turn}".encode())


def start_call(seed: bytes, prepared: Iterable[Lasting] = ()) -> None:
    global _key
    _key = seed
    _turns.clear()
    global_generators.seed(seed)
    for lasting in _seeded_each_call:
        lasting.seed(derive(seed, lasting.identity))
    for lasting in prepared:
        lasting.seed(derive(seed, lasting.identity))
    if "torch" in sys.modules or "numba" in sys.modules:
        seed_libraries(loaded_libraries())


def loaded_libraries() -> set[str]:
    """Those that have generators of their own."""
    return {name for name in ("torch", "numba") if name in sys.modules}


def library_seed(name: str) -> int:
    return int.from_bytes(derive(_key, name.encode())[:7], "little")


def seed_libraries(names: set[str]) -> None:
    if "torch" in names:
        sys.modules["torch"].manual_seed(library_seed("torch"))
    if "numba" in names:
        # Its public way to seed is to compile a function, which takes a second.
        helpers = sys.modules["numba"]._helperlib
        helpers.rnd_seed(helpers.rnd_get_np_state_ptr(), library_seed("numba").to_bytes(8, "little"))
        helpers.rnd_seed(helpers.rnd_get_py_state_ptr(), library_seed("numba's random").to_bytes(8, "little"))


def start_loading() -> None:
    """A script finds the generators of its helpers as they were made, whichever script imported them first."""
    global _key
    _key = LOADING_SEED
    _turns.clear()
    global_generators.seed(LOADING_SEED)
    for lasting in _lasting.values():
        lasting.rewind()


def new_generator() -> Any:
    """The argument `rng`."""
    if not numpy:
        raise ModuleNotFoundError("the argument 'rng' needs NumPy, which this Python lacks")
    return numpy.random.Generator(numpy.random.PCG64(KeyedSequence(derive(_key, b"rng"))))


def untracked(found: Iterable[Any]) -> list[Lasting]:
    return [Lasting(generator) for generator in generators.among(found) if id(generator) not in _lasting]


def track(found: Iterable[Any], spawns: bool) -> None:
    """From the next call on, the generators among these are seeded for each."""
    global _spawns
    _spawns |= spawns
    _lasting.update((id(lasting.generator), lasting) for lasting in untracked(found))
    _seeded_each_call[:] = worth_seeding(_lasting.values())


def lasting_count() -> int:
    return len(_lasting)


def catch_up(known: int, had_libraries: set[str]) -> None:
    """Seeds what an import in the middle of a call has brought, as the start of the call would have."""
    for lasting in worth_seeding(list(_lasting.values())[known:]):
        lasting.seed(derive(_key, lasting.identity))
    seed_libraries(loaded_libraries() - had_libraries)


def worth_seeding(found: Iterable[Lasting]) -> list[Lasting]:
    return [lasting for lasting in found if _spawns or not lasting.is_sequence]


def seeded_generators() -> list[Any]:
    return [*generators.GLOBAL_GENERATORS, *(lasting.generator for lasting in _lasting.values())]


def states(others: Iterable[Any]) -> list[bytes]:
    """Where each generator stands."""
    return [Lasting(generator).identity for generator in (*seeded_generators(), *others)]


def took_entropy() -> bytes:
    """The call's key if an unseeded generator was made from it."""
    return _key if _turns.keys() - _legacy_callers else b""


@contextlib.contextmanager
def importing(name: str, hides_draws: bool) -> Iterator[None]:
    """A module is imported only once, so it must neither depend on the call that does it nor change that call's draws."""
    global _key, _turns
    outer_key, outer_turns = _key, _turns
    _key = derive(LOADING_SEED, name.encode())
    _turns = {}
    outer = [Lasting(generator) for generator in generators.GLOBAL_GENERATORS[:2]] if hides_draws else []
    if hides_draws:
        global_generators.seed(_key)
    try:
        yield
    finally:
        _key, _turns = outer_key, outer_turns
        for lasting in outer:
            lasting.rewind()


def entropy(bits: int, depth: int) -> int:
    """A seed for a generator that was given none, by the module of the caller so many frames up."""
    frame = sys._getframe(depth)
    module = str(frame.f_globals.get("__name__"))
    caller = SCRIPT_MODULE if module.startswith(SCRIPT_MODULE) else module
    if "RandomState" in frame.f_code.co_names:
        _legacy_callers.add(caller)
        note_own_seed()
    key = next_key(caller)
    return int.from_bytes(hashlib.shake_128(key).digest((bits + 7) // 8), "little") % (1 << bits)


def note_own_seed() -> None:
    global was_seeded_by_script
    was_seeded_by_script = True


def replace_entropy() -> None:
    """A generator that is given no seed would take one from the system, and no run could be repeated."""
    seed_instance = random.Random.seed

    def seed(self: random.Random, a: Any = None, version: int = 2) -> None:
        note_own_seed()
        seed_instance(self, entropy(128, depth=2) if a is None else a, version)

    setattr(random.Random, "seed", seed)
    setattr(tempfile, "_Random", random.SystemRandom)
    if numpy:
        numpy.random.bit_generator.randbits = lambda bits: entropy(bits, depth=2)
        _watch_seed_sequences(numpy.random.bit_generator)


def _watch_seed_sequences(module: Any) -> None:
    """Every SeedSequence, and so default_rng(42), passes its seed through this function."""
    coerce = getattr(module, "_coerce_to_uint32_array", None)

    def noting(seed: Any) -> Any:
        note_own_seed()
        return coerce and coerce(seed)

    module._coerce_to_uint32_array = noting
