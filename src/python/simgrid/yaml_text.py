"""Spells plain values as YAML, so that text stays text and a number keeps its bits."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

BARE_KEY = re.compile(r"(?!null$|Null$|NULL$)[A-Za-z_][A-Za-z0-9_]*")
NAMED_ESCAPES = {'"': '\\"', "\\": "\\\\"}


class Line(NamedTuple):
    text: str

    # The keys and the row that lead to it.
    path: tuple[Any, ...]


def lines_of(block: dict[str, Any], path: tuple[Any, ...] = ()) -> Iterator[Line]:
    """Each key and each row has a line of its own, so that the line in a message tells which is meant."""
    indent = "  " * len(path)
    for key, value in block.items():
        start = f"{indent}{_key(key)}:"
        if isinstance(value, dict) and value:
            yield Line(start, (*path, key))
            yield from lines_of(value, (*path, key))
        elif isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            yield Line(start, (*path, key))
            yield from (Line(f"{indent}  - {spell(row)}", (*path, key, index)) for index, row in enumerate(value))
        else:
            yield Line(f"{start} {spell(value)}", (*path, key))


def spell(value: Any) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return '"' + "".join(map(_character, value)) + '"'
    if isinstance(value, list):
        return "[" + ", ".join(map(spell, value)) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_key(key)}: {spell(item)}" for key, item in value.items()) + "}"
    if math.isnan(value):
        return ".nan"
    if math.isinf(value):
        return ".inf" if value > 0 else "-.inf"
    return repr(value)


def _key(key: str) -> str:
    return key if BARE_KEY.fullmatch(key) else spell(key)


def _character(character: str) -> str:
    if character.isprintable():
        return NAMED_ESCAPES.get(character, character)
    return f"\\U{ord(character):08x}"
