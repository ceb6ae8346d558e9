"""What every part of the host knows: the scratch folder and NumPy."""

from __future__ import annotations

import importlib
import os
from types import ModuleType
from typing import Any

HOST_FOLDER = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

# Each script has a folder of its own below this one.
SCRIPTS_FOLDER = os.path.join(os.path.dirname(HOST_FOLDER), "scripts")
SCRIPT_MODULE = "simgrid_script"


def installed(name: str) -> Any:
    """The module, or None."""
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def file_of(module: object) -> str:
    """Its file, or for a package without one its folder. This wakes no lazy module."""
    names = vars(module) if isinstance(module, ModuleType) else {}
    file = names.get("__file__")
    if isinstance(file, str):
        return file
    return next(iter(names.get("__path__") or []), "")


def is_own(module: object) -> bool:
    """Whether it is one of the study's files."""
    return file_of(module).startswith(SCRIPTS_FOLDER)


numpy = installed("numpy")
if numpy:
    installed("numpy.random")
