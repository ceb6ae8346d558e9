"""Seeds the generators behind `random` and `numpy.random`.

Seeding them takes as long as a small call, and many calls use neither. So each holds the call's seed and applies it when it is
first used, which gives the same draws as seeding at once.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

from . import numpy


class PlainGenerator:
    """The one of `random`. All its other methods go through the five that reach its state."""

    def __init__(self) -> None:
        self.generator = vars(random)["_inst"]
        self.waiting = b""

    def install(self) -> None:
        for name in ("random", "getrandbits", "seed", "getstate", "setstate"):
            function = self._applying_first(getattr(self.generator, name))
            function.__module__ = random.__name__
            function.__name__ = function.__qualname__ = name
            setattr(self.generator, name, function)
            setattr(random, name, function)

    def seed(self, seed: bytes) -> None:
        self.generator.gauss_next = None
        self.waiting = seed

    def apply(self) -> None:
        random.Random.seed(self.generator, int.from_bytes(self.waiting[:16], "little"))
        self.waiting = b""

    def _applying_first(self, method: Callable[..., Any]) -> Callable[..., Any]:
        def with_arguments(*arguments: Any, **named: Any) -> Any:
            if self.waiting:
                self.apply()
            return method(*arguments, **named)

        # Most draws come through here, and passing arguments on would take longer than the draw.
        def without_arguments() -> Any:
            if self.waiting:
                self.apply()
            return method()

        if method.__name__ == "random":
            return without_arguments
        return with_arguments


class NumpyGenerator:
    """While a seed is waiting, NumPy's global RandomState has a stand-in for its bit generator.

    Every draw takes the bit generator's lock, and every other use reads one of its attributes. The stand-in sees both.
    """

    def __init__(self) -> None:
        self.generator = numpy.random.mtrand._rand
        self.bits = self.generator._bit_generator
        self.waiting = b""
        self.stand_in = self._new_stand_in()

    def seed(self, seed: bytes) -> None:
        if not self.waiting or self.generator._bit_generator is not self.stand_in:
            self.generator.__init__(self.stand_in)
        self.waiting = seed

    def apply(self) -> None:
        if self.waiting:
            self.generator.__init__(self.bits)
            self.generator.seed(numpy.frombuffer(self.waiting[16:], numpy.uint32))
            self.waiting = b""

    # It is the stand-in's lock.
    def __enter__(self) -> None:
        self.apply()
        self.bits.lock.acquire()

    def __exit__(self, *error: Any) -> None:
        self.bits.lock.release()

    def _new_stand_in(self) -> Any:
        def get(_: Any, name: str) -> Any:
            if name == "lock":
                return self
            if name != "capsule":
                self.apply()
            return getattr(self.bits, name)

        # A whole state takes the seed's place.
        def set_state(_: Any, name: str, value: Any) -> None:
            setattr(self.bits, name, value)
            self.waiting = b""

        return type("StandIn", (numpy.random.MT19937,), {"__getattribute__": get, "__setattr__": set_state})(0)


_plain = PlainGenerator()
_of_numpy = NumpyGenerator() if numpy else None
install = _plain.install


def seed(words: bytes) -> None:
    """Each takes half of the 32 bytes."""
    _plain.seed(words)
    if _of_numpy:
        _of_numpy.seed(words)
