"""Turns the session's values into those that a study file can hold."""

from __future__ import annotations

import contextlib
import datetime
import enum
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy
import pandas

from .errors import StudyError

# Beyond it, a whole number would not come back the same.
LARGEST_WHOLE = 2**53
MOST_VALUES_SPELT = 1000


def is_exact(value: Any) -> bool:
    """Whether a function would get it back from a study file as it is."""
    kind = type(value)
    if kind is list or kind is dict:
        items = list(value.values()) if kind is dict else value
        has_text_keys = kind is list or all(type(key) is str for key in value)
        return bool(items) and has_text_keys and all(item is not None and is_exact(item) for item in items)
    if kind is float:
        return repr(value) != "-0.0"
    return bool(abs(value) < LARGEST_WHOLE) if kind is int else value is None or kind in (bool, str)


def spelt(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those that a study file could give too, such as tuples and small arrays. They enter streams as they would there."""
    found = {}
    for name, value in values.items():
        if _count(value) <= MOST_VALUES_SPELT:
            with contextlib.suppress(StudyError):
                found[name] = value_of(value, name)
    return found


def _count(value: Any) -> int:
    if isinstance(value, Mapping):
        return sum(map(_count, value.values()))
    if isinstance(value, (list, tuple)):
        return sum(map(_count, value))
    if isinstance(value, (numpy.ndarray, pandas.Series, pandas.Index)):
        return int(value.size)
    return len(value) if isinstance(value, range) else 1


def value_of(value: Any, place: str) -> Any:
    """None, a bool, a number, a text, or a list or dict of those."""
    if value is None or value is pandas.NA:
        return None
    if isinstance(value, (bool, numpy.bool_)):
        return bool(value)
    if isinstance(value, (str, os.PathLike)) and not isinstance(value, enum.Enum):
        return text_of(os.fspath(value), place)
    if isinstance(value, (float, numpy.floating)):
        return float(value)
    if _is_whole(value) and abs(int(value)) < LARGEST_WHOLE:
        return int(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        keys = [text_of(key, f"a key of {place}") for key in value]
        return {key: value_of(value[key], f"{place}[{key!r}]") for key in keys}
    if isinstance(value, (list, tuple, range)):
        return [value_of(item, f"{place}[{index}]") for index, item in enumerate(value)]
    if isinstance(value, (numpy.ndarray, pandas.Series, pandas.Index)):
        return value_of(value.tolist(), place)
    kind = "a whole number of 2**53 or more" if _is_whole(value) else f"of type {type(value).__name__}"
    raise StudyError(f"{place} is {kind}, which only a function of your own can be given")


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, (enum.Enum, numpy.timedelta64))


def text_of(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise StudyError(f"{place} must be text, not {value!r}")
    if any(character == "\0" or "\ud800" <= character <= "\udfff" for character in value):
        raise StudyError(f"{place} holds a NUL or a broken character: {value!r}")
    return str(value)


def duration_of(value: Any, place: str) -> Any:
    """A number is seconds."""
    seconds = value.total_seconds() if isinstance(value, datetime.timedelta) else value_of(value, place)
    return f"{seconds:.9f}s" if type(seconds) in (int, float) else seconds


def listed(value: Any) -> list[Any]:
    """One thing or several."""
    is_one = isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)
