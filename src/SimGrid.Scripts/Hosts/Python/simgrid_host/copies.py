"""Gives each call its own copy of what other calls see too."""

from __future__ import annotations

import copy
import sys
from collections.abc import Callable
from typing import Any

from . import numpy, seeds

UNCHANGEABLE = {type(None), bool, int, float, complex, str, bytes, range}
if numpy:
    UNCHANGEABLE |= {numpy.float64, numpy.int64, numpy.bool_}
ARRAY = numpy.ndarray if numpy else None

# A larger array, such as a population, takes longer to copy than many a call takes.
LARGEST_COPIED = 4 << 20


def own_copy(value: Any, lends_large: bool = False) -> Any:
    """With `lends_large`, large arrays are not copied but made read-only."""
    try:
        return _copy(value, lends_large)
    except RecursionError:
        return _copy_object(value)


def copier(params: dict[str, Any]) -> Callable[[], Any]:
    if UNCHANGEABLE.issuperset(map(type, params.values())):
        return params.copy
    return lambda: own_copy(params)


def _copy(value: Any, lends_large: bool) -> Any:
    kind = type(value)
    if kind is ARRAY and not value.dtype.hasobject:
        return _read_only(value) if lends_large and value.nbytes > LARGEST_COPIED else value.copy("K")
    if kind is dict:
        whole = value.copy()
        for name, part in value.items():
            if type(part) not in UNCHANGEABLE:
                whole[name] = _copy(part, lends_large)
        return whole
    if kind in UNCHANGEABLE:
        return value
    if kind is list or kind is tuple:
        is_flat = UNCHANGEABLE.issuperset(map(type, value))
        return kind(value) if is_flat else kind([_copy(part, lends_large) for part in value])

    pandas = sys.modules.get("pandas")
    if pandas and kind is pandas.DataFrame and lends_large and 8 * value.size > LARGEST_COPIED:
        return _lend_frame(value)
    return _copy_object(value)


def _read_only(array: Any) -> Any:
    view = array.view()
    view.flags.writeable = False
    return view


def _lend_frame(frame: Any) -> Any:
    lent = frame.copy(deep=False)
    blocks = getattr(getattr(lent, "_mgr", None), "blocks", None)
    if blocks is None or any(mine is theirs for mine, theirs in zip(blocks, frame._mgr.blocks)):
        return frame.copy()
    for block in blocks:
        is_plain = type(block.values) is ARRAY and not block.values.dtype.hasobject
        block.values = _read_only(block.values) if is_plain else block.values.copy()
    return lent


def _copy_object(value: Any) -> Any:
    # A copy of a generator that is seeded for each call would repeat its draws.
    shared = {id(generator): generator for generator in seeds.seeded_generators()}
    try:
        return copy.deepcopy(value, shared)
    except Exception:
        # Such as a compiled model or an open file.
        return value
