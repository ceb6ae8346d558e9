"""Spells plain values as YAML, so that text stays text and a number keeps its bits."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any, NamedTuple


class Line(NamedTuple):
    text: str

    # The keys and the row that lead to it.
    path: tuple[Any, ...]


def lines_of(block: dict[str, Any], path: tuple[Any, ...] = ()) -> Iterator[Line]:
    """Each key and each row has a line of its own, so that the line in a message tells which is meant."""
    indent = "  " * len(path)
    for key, value in block.items():
        start = f"{indent}{spell(key)}:"
        if isinstance(value, dict) and value:
            yield Line(start, (*path, key))
            yield from lines_of(value, (*path, key))
        elif isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            yield Line(start, (*path, key))
            yield from (Line(f"{indent}  - {spell(row)}", (*path, key, index)) for index, row in enumerate(value))
        else:
            yield Line(f"{start} {spell(value)}", (*path, key))


def spell(value: Any) -> str:
    """JSON is YAML, and the program reads its NaN and Infinity as numbers. YAML needs a few more characters escaped."""
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() else "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in text)
