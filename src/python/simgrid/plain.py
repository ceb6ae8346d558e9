"""Turns the session's values and grids into those that a study file can hold."""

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
    """Whether a function would get it back from a study file as it is, but for 1.0 being 1."""
    if type(value) is list:
        return all(map(is_exact, value))
    if type(value) is dict:
        return all(type(key) is str for key in value) and all(map(is_exact, value.values()))
    if isinstance(value, enum.Enum):
        return False
    if isinstance(value, numbers.Integral):
        return abs(int(value)) < LARGEST_WHOLE
    return value is None or isinstance(value, (str, float, numpy.floating, numpy.bool_))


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


def value_of(value: Any, place: str, takes_arrays: bool = True) -> Any:
    """None, a bool, a number, a text, or a list or dict of those."""
    if value is None or value is pandas.NA:
        return None
    if isinstance(value, (bool, numpy.bool_)):
        return bool(value)
    if isinstance(value, (str, os.PathLike)) and not isinstance(value, enum.Enum):
        return text_of(os.fspath(value), place)
    if isinstance(value, (numbers.Integral, float, numpy.floating)) and is_exact(value):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Mapping):
        keys = [text_of(key, f"a key of {place}") for key in value]
        return {key: value_of(value[key], f"{place}[{key!r}]", takes_arrays) for key in keys}
    if isinstance(value, (list, tuple, range)):
        return [value_of(item, f"{place}[{index}]", takes_arrays) for index, item in enumerate(value)]
    if isinstance(value, (numpy.ndarray, pandas.Series, pandas.Index)):
        if not takes_arrays:
            raise StudyError(f"{place} is an array, but would reach the function as a list. Give it as one, with .tolist()")
        return value_of(value.tolist(), place)
    raise StudyError(
        f"{place} is {_kind_of(value)}, which a study file cannot hold. "
        "Give a name in its place, and have the function look that up in a dict")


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


def grid_of(grid: Any, place: str, takes_arrays: bool) -> Any:
    """A dict of crossed factors, or a list of rows."""
    if isinstance(grid, Mapping):
        names = [text_of(name, f"a factor of {place}") for name in grid]
        return {name: _levels_of(grid[name], f"{place}[{name!r}]", takes_arrays) for name in names}
    if isinstance(grid, pandas.DataFrame):
        return value_of(_rows_of(grid, place), place, takes_arrays)
    if isinstance(grid, (list, tuple)) and all(isinstance(row, Mapping) for row in grid):
        return value_of(grid, place, takes_arrays)
    raise StudyError(f"{place} must be a dict of factors such as {{'n': [20, 50]}}, a DataFrame, or a list of dicts")


def factors_of(grid: Any) -> list[str]:
    """Of what `grid_of` gave."""
    return list(dict.fromkeys(name for row in listed(grid or {}) for name in row))


def _levels_of(levels: Any, place: str, takes_arrays: bool) -> Any:
    if isinstance(levels, (set, frozenset)):
        levels = sorted(levels, key=lambda level: (0, level) if isinstance(level, numbers.Real) else (1, repr(level)))
    return value_of(levels if isinstance(levels, Mapping) else listed(levels), place, takes_arrays)


def _rows_of(frame: pandas.DataFrame, place: str) -> list[dict[str, Any]]:
    """A missing cell omits its key, as in a design file."""
    if frame.columns.has_duplicates:
        raise StudyError(f"{place} has two columns named {frame.columns[frame.columns.duplicated()][0]!r}")
    if any(name is not None for name in frame.index.names):
        raise StudyError(f"{place} has a named index. Make it a factor with reset_index(), or add drop=True to drop it")

    rows: list[dict[str, Any]] = [{} for _ in range(len(frame))]
    for name, column in frame.items():
        for row, cell, is_missing in zip(rows, column.tolist(), column.isna()):
            if not is_missing:
                row[name] = cell
    return rows


def _kind_of(value: Any) -> str:
    if isinstance(value, numbers.Integral) and not isinstance(value, enum.Enum):
        return "a whole number of 2**53 or more"
    return f"of type {type(value).__name__}"
