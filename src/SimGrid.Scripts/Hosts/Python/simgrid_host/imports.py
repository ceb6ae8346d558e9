"""Importing a module is no part of a fit: not of its time, its draws or its warnings."""

from __future__ import annotations

import importlib
import sys
import sysconfig
import threading
import types
from collections.abc import Callable
from typing import Any

from . import file_of, generators, is_own, seeds

# Every import of a module that is not yet loaded goes through this function of theirs.
_bootstrap = vars(importlib)["_bootstrap"]
_find_and_load = _bootstrap._find_and_load
_standard_library = sysconfig.get_path("stdlib")

in_progress: list[str] = []

# What is yet to be done to some modules once they are imported.
_patches: dict[str, Callable[[Any], None]] = {}


class Listener:
    """What the interpreter does about imports. A child process does nothing."""

    is_loading_script = False

    def lend(self, name: str) -> Any:
        """The helper of this name, if another script has imported it."""
        return None

    def begin(self) -> None:
        """Before an import that is not part of another."""

    def imported(self, name: str, module: Any) -> None:
        """After each module."""

    def end(self) -> None:
        """After an import that was not part of another, whether it succeeded or not."""


listener = Listener()


def is_library(module: Any) -> bool:
    """Part of Python or installed in it, rather than the study's or on PYTHONPATH."""
    file = file_of(module)
    return not file or file.startswith(_standard_library) or "site-packages" in file or "dist-packages" in file


def track_generators(module: Any) -> None:
    found = list(getattr(module, "__dict__", {}).values())
    spawns = False
    if not is_library(module):
        found = list(generators.reachable(found, {module.__name__}))
        codes = [each.__code__ for each in found if issubclass(type(each), types.FunctionType)]
        spawns = any("spawn" in generators.names_in(code) for code in codes)
    if spawns or generators.among(found):
        seeds.track(found, spawns)


def _load(name: str, import_: Callable[[str], Any]) -> Any:
    is_outermost = not in_progress
    by_own_code = is_outermost or is_own(sys.modules.get(in_progress[-1]))
    in_progress.append(name)
    try:
        with seeds.importing(name, hides_draws=by_own_code):
            module = _find_and_load(name, import_)
    finally:
        in_progress.pop()
    _imported(name, module)
    return module


def _patch(name: str) -> None:
    if name in _patches and name in sys.modules:
        _patches.pop(name)(sys.modules[name])


def _imported(name: str, module: Any) -> None:
    _patch(name)
    track_generators(module)
    listener.imported(name, module)


def _watched(name: str, import_: Callable[[str], Any]) -> Any:
    if name in sys.modules or threading.current_thread() is not threading.main_thread():
        return _find_and_load(name, import_)
    if (lent := listener.lend(name)) is not None:
        return lent
    if in_progress:
        return _load(name, import_)

    known = seeds.lasting_count()
    had_libraries = seeds.loaded_libraries()
    listener.begin()
    try:
        return _load(name, import_)
    finally:
        if not listener.is_loading_script:
            seeds.catch_up(known, had_libraries)
        listener.end()


def watch(patches: dict[str, Callable[[Any], None]]) -> None:
    _patches.update(patches)
    for name in patches:
        _patch(name)
    _bootstrap._find_and_load = _watched
