"""Compares the outcomes of one call in two places, as FitComparison.cs does with two fits."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy
import pandas

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-5, 1e-10
DEEPEST_PART = 8
MOST_SINGLE_ELEMENTS = 200

# A timing, or a generator that nothing seeds, may by chance give the same twice.
REPEATS = 2

OF_MACHINE = re.compile("(?i)(?<![a-z])(memory|mb|pid|host|hostname|threads)(?![a-z])")
OF_TIMING = re.compile("(?i)elapsed|runtime|walltime|(?<![a-z])(times?|timing|secs?|seconds|ms|minutes|duration|cpu)(?![a-z])")


class Outcome(NamedTuple):
    value: Any = None
    error: BaseException | None = None
    seconds: float = 0


def lasting_difference(ours: Outcome, theirs: Outcome, again: Callable[[], Outcome]) -> str | None:
    """The first difference that is the same whenever the session repeats the call."""
    found = _differences(ours, theirs, is_exact=False)
    for _ in range(REPEATS):
        unsteady = _differences(ours, again(), is_exact=True) if found else {}
        found = {path: text for path, text in found.items() if path not in unsteady}
    return next(iter(found.values()), None)


def _differences(ours: Outcome, theirs: Outcome, is_exact: bool) -> dict[str, str]:
    if ours.error is not None:
        return {} if theirs.error is not None else {"error": f"it fails only here: {ours.error!r}"}
    if theirs.error is not None:
        return {"error": "it fails there and not here"}

    here, there = (dict(_leaves(_without_saved(each.value), "", 0)) for each in (ours, theirs))
    found = {}
    for path in {**here, **there}:
        pair = None if OF_MACHINE.search(path) else _first_other(here.get(path), there.get(path), is_exact)
        if pair is not None and (is_exact or not _may_be_timings(pair, path, max(ours.seconds, theirs.seconds))):
            found[f"at {path}"] = f"{repr(path) if path else 'the value'} is {pair[0]} here and {pair[1]} there"
    return found


def _without_saved(value: Any) -> Any:
    return {name: part for name, part in value.items() if name != "saved"} if type(value) is dict else value


def _leaves(value: Any, path: str, depth: int) -> Iterator[tuple[str, Any]]:
    """The arrays in a value, by their paths. Objects of other kinds are passed over."""
    if type(value).__module__.startswith("polars") and hasattr(value, "to_list"):
        value = value.to_list()
    elif type(value).__module__.startswith("polars") and hasattr(value, "to_dict"):
        value = value.to_dict()

    parts: Any = None
    if isinstance(value, (Mapping, pandas.DataFrame)) or (isinstance(value, pandas.Series) and _is_short(value)):
        parts = value.items()
    elif isinstance(value, (list, tuple, pandas.Series)) and (_is_short(value) or not all(map(numpy.isscalar, value))):
        parts = enumerate(value[:MOST_SINGLE_ELEMENTS] if isinstance(value, (list, tuple)) else [])
    elif isinstance(value, numpy.ma.MaskedArray):
        parts = [("mask", numpy.ma.getmaskarray(value)), ("values", value.compressed())]
    elif isinstance(value, (list, tuple, pandas.Series, numpy.ndarray, numpy.bool_, numbers.Number, str)):
        array = numpy.asarray(value).ravel()
        if array.dtype.kind in "biufcU":
            yield path, array
    for name, part in parts if parts is not None and depth < DEEPEST_PART else ():
        yield from _leaves(part, f"{path}[{name}]" if path else str(name), depth + 1)


def _is_short(values: Any) -> bool:
    return len(values) <= MOST_SINGLE_ELEMENTS


def _first_other(one: Any, other: Any, is_exact: bool) -> tuple[Any, Any] | None:
    if one is None or other is None:
        return ("absent", "given") if one is None else ("given", "absent")
    if len(one) != len(other):
        return f"{len(one)} long", f"{len(other)} long"
    if "U" in (one.dtype.kind, other.dtype.kind):
        is_same = one.astype(str) == other.astype(str)
    else:
        tolerances = (0.0, 0.0) if is_exact else (RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE)
        with numpy.errstate(all="ignore"):
            is_same = numpy.isclose(one, other, *tolerances, equal_nan=True)
    return None if is_same.all() else (one[is_same.argmin()].item(), other[is_same.argmin()].item())


def _may_be_timings(pair: tuple[Any, Any], path: str, seconds: float) -> bool:
    """A timing that is rounded is often the same twice by chance. A coefficient `time` is not."""
    if not all(type(each) in (int, float) and each >= 0 and abs(each - round(each, 3)) < 1e-9 for each in pair):
        return False
    return bool(OF_TIMING.search(path)) or (any(each % 1 for each in pair) and max(pair) <= seconds + 0.002)
