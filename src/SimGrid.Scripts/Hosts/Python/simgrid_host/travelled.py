"""The modules and classes that came with a script which the Python package wrote from a session's functions.

Such a script has the global `__travelled__`. Its functions keep their globals in modules of their own, which stand for the
session's `__main__` and its local modules. Each class is one object in all scripts, but has the methods of the script in hand.
"""

from __future__ import annotations

import functools
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .helpers import Names

MAIN = "__main__"
MARK = "__travelled__"

# Data may hold objects of a class that only the generator's script has. Pickle looks for it by name.
_classes: dict[tuple[str, str], type] = {}


def _class_named(module: str, name: str) -> type:
    if (module, name) not in _classes:
        raise AttributeError(f"module '{module}' has no attribute '{name}'")
    return _classes[module, name]


def _for_classes(module: ModuleType) -> ModuleType:
    vars(module).setdefault("__getattr__", functools.partial(_class_named, module.__name__))
    return module


def part_of(script: ModuleType, name: str) -> list[Any]:
    """Its "modules", "classes" or "generators"; none for any other script."""
    return list(vars(script).get(MARK, {}).get(name, []))


def set_up(script: ModuleType) -> None:
    """Applies the session's settings, and calls the user's `setup`."""
    if steps := vars(script).get(MARK, {}).get("values", {}).get("setup"):
        modules = Travelled(script)
        modules.enter()
        try:
            for step in steps:
                step()
        finally:
            modules.leave()


class Travelled:
    """They are taken as they are when this is made."""

    def __init__(self, script: ModuleType) -> None:
        self.is_present = MARK in vars(script)
        self.modules: dict[str, ModuleType] = {}
        self._hidden: dict[str, ModuleType | None] = {}
        self._attributes = [(each, dict(vars(each))) for each in part_of(script, "classes")]
        for each, _ in self._attributes:
            _classes[each.__module__, each.__qualname__] = each
        for module in part_of(script, "modules"):
            self._adopt(module, script)
        self._names = [Names(module) for module in part_of(script, "modules")]

    def enter(self) -> None:
        modules = {name: _for_classes(ModuleType(name)) for name, _ in _classes} if self.is_present else {}
        modules.update(self.modules)
        self._hidden = {name: sys.modules.get(name) for name in modules}
        sys.modules.update(modules)

    def stand_ins(self) -> list[str]:
        """The names in `sys.modules` that it has taken."""
        return list(self._hidden)

    def leave(self) -> None:
        for name, module in self._hidden.items():
            if module is None:
                sys.modules.pop(name, None)
            else:
                sys.modules[name] = module
        self._hidden = {}

    def restore(self) -> None:
        for names in self._names:
            names.restore()
        for each, attributes in self._attributes:
            now = vars(each)
            for name, value in attributes.items():
                if name not in now or now[name] is not value:
                    type.__setattr__(each, name, value)
            for name in now.keys() - attributes.keys() - {"__slotnames__"}:
                type.__delattr__(each, name)

    def _adopt(self, module: ModuleType, script: ModuleType) -> None:
        self.modules.setdefault(module.__name__, _for_classes(module))
        if module.__name__ == MAIN:
            # A spawned child then runs the script in place of its main module.
            module.__spec__ = ModuleSpec(script.__name__, None)
