"""The globals that functions take along, and the parts of those that are settings."""

from __future__ import annotations

import argparse
from types import SimpleNamespace
from typing import Any

from . import origins
from .uses import KEY, Chain


class Space:
    """The globals of the session or of a local module. It arrives as an empty module, and gets the names that are used."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.names = names
        self.name = origins.module_with(names) or origins.SESSION
        self.sent: set[str] = set()

        # Of settings, only the fields that are read travel. For each such variable, those, and the copy that gets them.
        self.partly_sent: dict[str, tuple[dict[str, Any], Any]] = {}

    def spell(self, variable: str) -> str:
        return variable if self.name == origins.SESSION else f"{self.name}.{variable}"


def field_of(value: Any, chain: Chain) -> str | None:
    """The field that the chain takes of a dict or a namespace of settings; None if it may use more."""
    step = chain[1] if len(chain) > 1 else ""
    if type(value) is dict and step.startswith(KEY) and step[1:] in value:
        return step[1:]
    return step if type(value) in (SimpleNamespace, argparse.Namespace) and step in vars(value) else None
