"""Spells a choice of levels as the command line does: `factor=level`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import plain, yaml_text


def spell(choice: Any, place: str) -> list[str]:
    """A dict may have a list of levels for each name. Text is taken as it is."""
    if choice is None:
        return []
    if not isinstance(choice, Mapping):
        return [_level(each) for each in plain.value_of(plain.listed(choice), place)]
    levels = {name: plain.value_of(plain.listed(given), f"{place}[{name!r}]") for name, given in choice.items()}
    return [f"{name}={_level(level)}" for name, given in levels.items() for level in given]


def _level(level: Any) -> str:
    return level if isinstance(level, str) else yaml_text.spell(level)
