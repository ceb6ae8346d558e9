"""The versions of Python and of the packages that it has imported."""

from __future__ import annotations

import glob
import hashlib
import os
import sys
import sysconfig
from typing import Any

from . import HOST_FOLDER, file_of, imports, installed, is_own

PREFIX = "Python package "
MOST_HASHED_FILES = 500

_known: dict[str, str | None] = {}
_modules_told = 0


def _is_package(name: str, module: Any) -> bool:
    file = file_of(module)
    is_standard = file.startswith(sysconfig.get_path("stdlib")) and "-packages" not in file
    is_hook = name.startswith("_") or name in ("sitecustomize", "usercustomize")
    return os.path.isfile(file) and not (is_standard or is_hook or is_own(module) or file.startswith(HOST_FOLDER))


def _content(module: Any) -> str:
    """Code that is not installed changes without a new version."""
    file = file_of(module)
    pattern = os.path.join(glob.escape(os.path.dirname(file)), "**", "*.py")
    files = sorted(glob.glob(pattern, recursive=True)) if "__path__" in vars(module) else [file]
    digest = hashlib.sha256()
    for each in files[:MOST_HASHED_FILES]:
        with open(each, "rb") as source:
            digest.update(source.read())
    return f"content {digest.hexdigest()[:8]}"


def _version_of(name: str, module: Any) -> str | None:
    if not _is_package(name, module):
        return None
    stated = vars(module).get("__version__")
    if not isinstance(stated, str):
        return _content(module)
    return stated if imports.is_library(module) else f"{stated} ({_content(module)})"


def _versions(names: list[str]) -> dict[str, str]:
    for name in names:
        if name not in _known:
            _known[name] = _version_of(name, sys.modules.get(name))
    packages = {PREFIX + name: version for name in names if (version := _known[name])}
    return {"Python": ".".join(map(str, sys.version_info[:3])), **packages}


def new_versions() -> dict[str, str] | None:
    """None unless a module has been imported since the last time."""
    global _modules_told
    if len(sys.modules) == _modules_told:
        return None
    _modules_told = len(sys.modules)
    return _versions([name for name in list(sys.modules) if "." not in name])


def installed_versions(names: list[str]) -> dict[str, str]:
    packages = [name[len(PREFIX):] for name in names if name.startswith(PREFIX)]
    return _versions([name for name in packages if installed(name)])
