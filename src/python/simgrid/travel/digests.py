"""A short hash of each part of a script, so that the program can say which one has changed."""

from __future__ import annotations

from types import FunctionType, ModuleType
from typing import Any

from . import bytecode, sources
from .packing import Packer, cells_of, goes_by_name


def of_variables(packer: Packer) -> dict[str, str]:
    digests = {}
    for space in packer.spaces.values():
        fields = {name: dict(sorted(own.items())) for name, (own, _) in space.partly_sent.items()}
        for name, value in {**fields, **{name: space.names[name] for name in space.sent & space.names.keys()}}.items():
            if not isinstance(value, ModuleType):
                digests[space.spell(name)] = of_value(packer, value)
    return dict(sorted(digests.items()))


def of_value(packer: Packer, value: Any) -> str:
    """That of a function is of its own text and values, and not of the globals that it uses."""
    if type(value) is FunctionType and not goes_by_name(value):
        code = sources.holder_of(value.__code__, value.__globals__) or bytecode.bare(value.__code__)
        value = [code, value.__defaults__, value.__kwdefaults__, list(cells_of(value).values())]
    return packer.fingerprint(value).hex()[:8]
