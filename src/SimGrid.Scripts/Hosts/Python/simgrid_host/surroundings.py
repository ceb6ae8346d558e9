"""The settings of the process that a call can change, and that are set back after it."""

from __future__ import annotations

import copy
import functools
import os
import sys
from collections.abc import Callable
from typing import Any, NamedTuple


class Setting(NamedTuple):
    module: str
    read: Callable[[Any], Any]
    write: Callable[[Any, Any], Any]


def _write_variables(_: Any, wanted: dict[str, str]) -> None:
    for name in set(os.environ) - set(wanted):
        del os.environ[name]
    os.environ.update({name: value for name, value in wanted.items() if os.environ.get(name) != value})


def _write_path(_: Any, wanted: list[str]) -> None:
    sys.path[:] = wanted


def _write_streams(_: Any, wanted: tuple[Any, Any]) -> None:
    sys.stdout, sys.stderr = wanted


def _write_decimal(decimal: Any, wanted: tuple[int, str]) -> None:
    context = decimal.getcontext()
    context.prec, context.rounding = wanted


def _read_pandas(pandas: Any) -> dict[str, Any]:
    """The options that bear on numbers. Those of display are many more."""
    every = pandas._config.config._global_config
    return {f"{group}.{name}": value for group in ("mode", "compute", "future") for name, value in every.get(group, {}).items()}


def _write_pandas(pandas: Any, wanted: dict[str, Any]) -> None:
    for name, value in _read_pandas(pandas).items():
        if name in wanted and wanted[name] != value:
            pandas.set_option(name, wanted[name])


SETTINGS = {
    "directory": Setting("os", lambda _: _directory(), lambda _, wanted: os.chdir(wanted)),
    "path": Setting("sys", lambda _: list(sys.path), _write_path),
    "streams": Setting("sys", lambda _: (sys.stdout, sys.stderr), _write_streams),
    "recursion": Setting("sys", lambda _: sys.getrecursionlimit(), lambda _, wanted: sys.setrecursionlimit(wanted)),
    "decimal": Setting("decimal", lambda decimal: (decimal.getcontext().prec, decimal.getcontext().rounding), _write_decimal),
    "numpy": Setting("numpy", lambda numpy: numpy.geterr(), lambda numpy, wanted: numpy.seterr(**wanted)),
    "pandas": Setting("pandas", _read_pandas, _write_pandas),
    "sklearn": Setting("sklearn", lambda sklearn: sklearn.get_config(), lambda sklearn, wanted: sklearn.set_config(**wanted)),
}

# The functions that change these settings. They are made to raise an audit event, as Python's own do for files and variables.
SETTERS = {"numpy": "seterr", "pandas": "set_option", "sklearn": "set_config"}

# As each library had them when it was imported.
_defaults: dict[str, Any] = {}

# A library sets its variables only once, so they must outlast the call and reach every script that may use it.
_library_variables: dict[str, str] = {}


def _directory() -> str | None:
    try:
        return os.getcwd()
    except OSError:
        return None


def _audit(module: Any, name: str) -> None:
    setter = getattr(module, name)

    @functools.wraps(setter)
    def audited(*arguments: Any, **named: Any) -> Any:
        sys.audit("simgrid.setting")
        return setter(*arguments, **named)

    setattr(module, name, audited)


def note_defaults(module: str | None = None) -> None:
    for name, setting in SETTINGS.items():
        if name not in _defaults and module in (None, setting.module) and setting.module in sys.modules:
            try:
                _defaults[name] = setting.read(sys.modules[setting.module])
                if name in SETTERS:
                    _audit(sys.modules[setting.module], SETTERS[name])
            except AttributeError:
                # It is the study's own module of that name, or a version that keeps them elsewhere.
                continue


def adopt_variables(before: set[str]) -> None:
    _library_variables.update({name: os.environ[name] for name in set(os.environ) - before})


def _raw_variables() -> Any:
    """Comparing these takes a hundredth of the time that decoding them does."""
    return getattr(os.environ, "_data", os.environ)


class Surroundings:
    """The settings as they are when this is made."""

    def __init__(self) -> None:
        self.values = {name: SETTINGS[name].read(sys.modules[SETTINGS[name].module]) for name in _defaults}
        self.variables = dict(os.environ)
        self.seen_variables = copy.copy(_raw_variables())

    def restore(self) -> bool:
        """Returns whether anything had changed."""
        changed = False
        for name, default in _defaults.items():
            setting = SETTINGS[name]
            module = sys.modules[setting.module]
            wanted = self.values.get(name, default)
            if setting.read(module) != wanted:
                setting.write(module, wanted)
                changed = True
        if _raw_variables() != self.seen_variables:
            wanted = {**_library_variables, **self.variables}
            changed |= dict(os.environ) != wanted
            _write_variables(os, wanted)
            self.seen_variables = copy.copy(_raw_variables())
        return changed
