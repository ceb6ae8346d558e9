"""The session's settings that change what a function computes, as calls that make them in a worker."""

from __future__ import annotations

import contextlib
import operator
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy
import pandas

from .travel import origins

Step = Callable[[], Any]

NUMPY_ERRORS = {"divide": "warn", "over": "warn", "under": "ignore", "invalid": "warn"}
SKLEARN_DISPLAY = ("display", "print_changed_only")
PANDAS_GROUPS = ("mode.", "future.", "compute.")
USUAL_RECURSION_LIMIT = 1000


def steps(has_differed: bool) -> list[Step]:
    """With `has_differed`, all goes along that may be why a worker got another result than the session."""
    found = [*_filters(has_differed), *_of_sklearn(), *_of_pandas()]
    if numpy.geterr() != NUMPY_ERRORS:
        found.append(partial(numpy.seterr, **numpy.geterr()))
    if has_differed and sys.getrecursionlimit() > USUAL_RECURSION_LIMIT:
        found.append(partial(sys.setrecursionlimit, sys.getrecursionlimit()))
    return found


@contextlib.contextmanager
def made(others: list[Step]) -> Iterator[None]:
    """Takes the steps of a stored study, and then gives the session its own settings back."""
    with contextlib.ExitStack() as undo:
        if others:
            undo.enter_context(warnings.catch_warnings())
            undo.enter_context(numpy.errstate(**numpy.geterr()))
            undo.callback(_set_pandas, _options_of_pandas())
            if sklearn := sys.modules.get("sklearn"):
                undo.callback(sklearn.set_config, **sklearn.get_config())
        for step in others:
            step()
        yield


def _filters(has_differed: bool) -> list[Step]:
    """Those that raise, and the earlier ones that make exceptions to them. The others only hide warnings, or repeat them."""
    kept: list[Step] = []
    raising: list[type] = []
    for action, message, category, module, line in reversed(warnings.filters):
        if category.__module__.lstrip("_").startswith("pytest"):
            continue
        raising += [category] if action == "error" else []
        is_related = any(issubclass(category, each) or issubclass(each, category) for each in raising)
        if is_related or (has_differed and origins.is_installed(category.__module__)):
            kept.append(partial(warnings.filterwarnings, action, _pattern_of(message), category, _pattern_of(module), line))
    return kept


def _pattern_of(matcher: Any) -> str:
    return str(getattr(matcher, "pattern", matcher) or "")


def _of_sklearn() -> list[Step]:
    sklearn = sys.modules.get("sklearn")
    if sklearn is None:
        return []
    defaults = sklearn._config._global_config
    changed = {name: value for name, value in sklearn.get_config().items() if value != defaults[name]}
    deciding = {name: value for name, value in changed.items() if name not in SKLEARN_DISPLAY}
    return [partial(sklearn.set_config, **deciding)] if deciding else []


def _options_of_pandas() -> dict[str, Any]:
    names = sorted(name for name in pandas._config.config._registered_options if name.startswith(PANDAS_GROUPS))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {name: pandas.get_option(name) for name in names}


def _set_pandas(options: dict[str, Any]) -> None:
    for name, value in _options_of_pandas().items():
        if value != options[name]:
            pandas.set_option(name, options[name])


def _of_pandas() -> list[Step]:
    """`set_option` itself cannot be pickled in all versions."""
    registered = pandas._config.config._registered_options
    changed = {name: value for name, value in _options_of_pandas().items() if value != registered[name].defval}
    return [partial(operator.methodcaller("set_option", name, value), pandas) for name, value in changed.items()]
