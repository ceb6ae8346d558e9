"""The study's own modules. Scripts share each one, so that its classes are the same in all, but not what they assign to it."""

from __future__ import annotations

import os
import sys
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any

from . import file_of

CONTAINERS = (dict, list, set)


class Names:
    """A module's globals as they are when this is made."""

    def __init__(self, module: ModuleType) -> None:
        self.space = vars(module)
        self.values = dict(self.space)

    def restore(self) -> None:
        self.space.update(self.values)
        if len(self.space) > len(self.values):
            for name in self.space.keys() - self.values.keys():
                if not self._is_submodule(name):
                    del self.space[name]

    def _is_submodule(self, name: str) -> bool:
        return "__path__" in self.values and isinstance(self.space[name], ModuleType)


def is_same(container: Any, content: Any) -> bool:
    if isinstance(container, dict):
        return container.keys() == content.keys() and all(container[key] is content[key] for key in content)
    return len(container) == len(content) and all(mine is theirs for mine, theirs in zip(container, content))


def refill(container: Any, content: Any) -> None:
    container.clear()
    if isinstance(container, list):
        container.extend(content)
    else:
        container.update(content)


class Helper:
    """A module as its import left it."""

    def __init__(self, name: str, module: ModuleType, file: str, needs: list[Helper]) -> None:
        self.name = name
        self.module = module
        self.file = file
        self.needs = needs
        self.pristine = Names(module)
        own = [value for key, value in vars(module).items() if type(value) in CONTAINERS and not key.startswith("__")]
        self.contents = [(container, container.copy()) for container in own]

    def reset(self) -> None:
        self.pristine.restore()
        for container, content in self.contents:
            refill(container, content)

    def changed_contents(self) -> list[tuple[Any, Any, Any]]:
        """Each dict, list or set that has been changed, with what it held at first and what it holds now."""
        return [(each, first, each.copy()) for each, first in self.contents if not is_same(each, first)]

    def is_in(self, folder: str) -> bool:
        return os.path.exists(os.path.join(folder, self.file))


_known: list[Helper] = []


def remember(name: str, module: ModuleType, folder: str, needs: list[Helper]) -> Helper:
    helper = Helper(name, module, os.path.relpath(file_of(module), folder), needs)
    _known.append(helper)
    return helper


def find(name: str, folder: str) -> Helper | None:
    """The helper that importing this name from a script's folder would run again."""
    for helper in _known:
        if helper.name == name and helper.is_in(folder) and all(need.is_in(folder) for need in helper.needs):
            package = name.rpartition(".")[0]
            if package:
                if any(other.module is sys.modules.get(package) for other in _known):
                    return helper
            elif (spec := PathFinder.find_spec(name)) is not None:
                place = spec.origin or [*(spec.submodule_search_locations or []), ""][0]
                if os.path.normpath(place) == os.path.normpath(os.path.join(folder, helper.file)):
                    return helper
    return None
