"""Tells the user's own modules, which travel, from installed ones, which are imported where the fits run."""

from __future__ import annotations

import functools
import importlib.util
import os
import site
import sys
import sysconfig
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

SESSION = "__main__"


def is_installed(name: str | None) -> bool:
    """Whether a module belongs to Python or to a package that is installed in it. One that cannot be found does not."""
    package = (name or SESSION).partition(".")[0]
    if package in (SESSION, "__mp_main__"):
        return False
    if package in (*sys.builtin_module_names, "cloudpickle"):
        return True
    places = _places_of(package)
    return bool(places) and all(_is_installed_at(package, place) for place in places)


def is_local(name: str) -> bool:
    """Whether a module can be found, and is the user's own."""
    return bool(_places_of(name.partition(".")[0])) and not is_installed(name)


def module_with(names: dict[str, Any]) -> str | None:
    """The name of the module whose globals these are, if any has them."""
    name = names.get("__name__")
    return name if isinstance(name, str) and getattr(sys.modules.get(name), "__dict__", None) is names else None


def _places_of(package: str) -> list[str]:
    """A module's file, or a package's folders."""
    if package in sys.modules:
        names = getattr(sys.modules[package], "__dict__", {})
        file = names.get("__file__") or getattr(names.get("__spec__"), "origin", None)
        folders = names.get("__path__")
    else:
        spec = importlib.util.find_spec(package) if package.isidentifier() else None
        file = spec.origin if spec else None
        folders = spec.submodule_search_locations if spec else None
    return list(folders or []) or ([file] if file else [])


@functools.lru_cache(maxsize=None)
def _is_installed_at(package: str, place: str) -> bool:
    if place in ("built-in", "frozen"):
        return True
    path = Path(os.path.abspath(place))
    if {"site-packages", "dist-packages"}.intersection(path.parts) or path.parent.resolve() in _library_folders():
        return True
    return _is_recorded(package, path.parent) or _is_compiled(package)


def _library_folders() -> list[Path]:
    folders = [sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), site.getusersitepackages()]
    return [Path(folder).resolve() for folder in folders]


def _is_recorded(package: str, folder: Path) -> bool:
    """As after `pip install --target`."""
    records = (record.read_text(encoding="utf-8", errors="replace") for record in folder.glob("*.dist-info/RECORD"))
    return any(line.startswith((f"{package}/", f"{package}.py,")) for record in records for line in record.splitlines())


def _is_compiled(package: str) -> bool:
    """Machine code cannot travel."""
    parts = [module for name, module in list(sys.modules.items()) if name.partition(".")[0] == package]
    files = [getattr(module, "__dict__", {}).get("__file__") or "" for module in parts]
    return any(file.endswith(tuple(EXTENSION_SUFFIXES)) for file in files)
