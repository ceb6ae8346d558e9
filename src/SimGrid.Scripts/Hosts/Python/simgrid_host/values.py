"""Puts what a script returned into the shapes that SimGrid reads."""

from __future__ import annotations

import dataclasses
import datetime
import math
import numbers
import struct
import sys
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import numpy, wire
from .tripwires import Tripwire
from .wire import BYTES, FACTOR, FLAG, FRAME, LIST, NULL, OPAQUE, REAL, TEXT, WHOLE, head

ONE_NUMBER = struct.Struct("<BBBid")
NOTHING = head(NULL, 0)
FLOATS = {float, numpy.float64} if numpy else {float}
PLAIN_ITEMS = {type(None), bool, int, float, str}
MOST_REMEMBERED_HEADS = 1000

# Their arrays are nothing but their numbers. Other objects may lose a unit or a label on the way to NumPy.
ARRAY_PACKAGES = ("numpy", "pandas", "scipy", "patsy", "torch", "jax", "jaxlib", "tensorflow")

# Results repeat the same few sets of names.
_heads: dict[tuple[Any, ...], bytes] = {}


def encode(value: Any) -> bytes:
    kind = type(value)
    if kind in FLOATS:
        return ONE_NUMBER.pack(REAL, wire.SCALAR, 0, 1, value)
    if kind is dict:
        return (_heads.get(tuple(value)) or _head_of(value)) + b"".join(map(encode, value.values()))
    if value is None:
        return NOTHING
    if isinstance(value, bytes):
        return wire.HEAD.pack(BYTES, 0, 0, len(value)) + value
    if kind is bool:
        return ONE_NUMBER.pack(FLAG, wire.SCALAR, 0, 1, value)
    if kind is int and abs(value) < 2**31:
        return ONE_NUMBER.pack(WHOLE, wire.SCALAR, 0, 1, value)
    return _encode_other(value)


def encode_list(encoded: Sequence[bytes]) -> bytes:
    return head(LIST, len(encoded)) + b"".join(encoded)


def _head_of(mapping: dict[Any, Any]) -> bytes:
    encoded = head(LIST, len(mapping), names=mapping)
    if len(_heads) < MOST_REMEMBERED_HEADS and all(type(name) is str for name in mapping):
        _heads[tuple(mapping)] = encoded
    return encoded


def _encode_other(value: Any) -> bytes:
    if type(value) is Tripwire:
        value()
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.DataFrame):
        columns = [_encode_vector(column.array, None) for _, column in value.items()]
        row_names = None if value.index.equals(pandas.RangeIndex(len(value))) else _labels_of(value.index)
        return head(FRAME, len(columns), names=value.columns, row_names=row_names) + b"".join(columns)
    if pandas and isinstance(value, pandas.Series):
        return _encode_vector(value.array, _labels_of(value.index))
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return encode(math.nan)
    if isinstance(value, Mapping):
        return encode(dict(value))
    if (columns_by_name := columns_of(value)) is not None:
        return head(FRAME, len(columns_by_name), names=columns_by_name) + b"".join(map(encode, columns_by_name.values()))
    if (fields := fields_of(value)) is not None:
        return encode(fields)
    if isinstance(value, (str, numbers.Number, datetime.date, datetime.timedelta)):
        return _encode_items([value], None)
    if isinstance(value, (list, tuple, range, array)):
        return _encode_items(list(value), None)

    package = _package_of(value)
    if package == "polars" and hasattr(value, "to_list"):
        return encode(value.to_list())
    if package == "xarray" and hasattr(value, "to_series"):
        return encode(value.to_series() if value.ndim > 0 else value.item())
    is_plain_array = numpy and isinstance(value, numpy.ndarray) and not hasattr(value, "unit")
    if is_plain_array or (numpy and package in ARRAY_PACKAGES and hasattr(value, "__array__")):
        return _encode_vector(value, None)
    return head(OPAQUE, 0, levels=[type(value).__name__])


def _package_of(value: Any) -> str:
    return type(value).__module__.partition(".")[0]


def _labels_of(index: Any) -> list[Any]:
    """Of an index of several levels they are such as "a,b"."""
    return [",".join(map(str, label)) if type(label) is tuple else label for label in index]


def columns_of(value: Any) -> dict[str, Any] | None:
    """The columns of a table of polars or Arrow, or of an array of records."""
    if _package_of(value) == "polars" and hasattr(value, "to_dict"):
        return dict(value.to_dict(as_series=False))
    if _package_of(value) == "pyarrow" and hasattr(value, "to_pydict"):
        return dict(value.to_pydict())
    if numpy and isinstance(value, numpy.ndarray) and value.dtype.names:
        return {name: value[name] for name in value.dtype.names}
    return None


def fields_of(value: Any) -> dict[str, Any] | None:
    """The named parts of a record, such as the result of one of SciPy's tests."""
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return None


def _encode_vector(value: Any, names: Iterable[Any] | None) -> bytes:
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.Categorical):
        levels = [str(level) for level in value.categories]
        codes = numpy.where(value.codes < 0, math.nan, value.codes).astype(float)
        meaning = wire.ORDERED if value.ordered else wire.PLAIN
        return head(FACTOR, len(value), levels=levels, names=names, meaning=meaning) + bytes(codes.tobytes())

    whole = numpy.asarray(value)
    shape = whole.shape if whole.ndim > 1 else None

    # By columns, as R reads a matrix.
    flat = whole.ravel(order="F")
    if isinstance(value, numpy.ndarray) and hasattr(value, "filled"):
        if flat.dtype.kind not in "iuf":
            return _encode_items(numpy.ma.asarray(value).ravel(order="F").tolist(), names, shape)
        flat = numpy.ma.asarray(value).astype(float).filled(math.nan).ravel(order="F")
    if flat.dtype.kind == "m":
        flat = flat / numpy.timedelta64(1, "s")
    if flat.dtype.kind == "f":
        return head(REAL, flat.size, names=names, shape=shape) + bytes(flat.astype(float, copy=False).tobytes())
    if flat.dtype.kind == "M":
        flat = flat.astype("datetime64[us]")
    return _encode_items(flat.tolist(), names, shape)


def _plain(item: Any) -> Any:
    """Python's own value, or None if it is missing. A length of time is its seconds."""
    pandas = sys.modules.get("pandas")
    if pandas and (item is pandas.NA or item is pandas.NaT):
        return None
    if isinstance(item, datetime.timedelta):
        return item.total_seconds()
    if numpy and isinstance(item, numpy.timedelta64):
        return float(item / numpy.timedelta64(1, "s"))
    is_single = numpy and isinstance(item, (numpy.generic, numpy.ndarray)) and item.ndim == 0
    return item.tolist() if is_single else item


def _encode_items(items: list[Any], names: Iterable[Any] | None, shape: tuple[int, ...] | None = None) -> bytes:
    if not PLAIN_ITEMS.issuperset(map(type, items)):
        items = [_plain(item) for item in items]
    kinds = set(map(type, items)) - {type(None)}
    if any(issubclass(kind, str) for kind in kinds):
        labels = [None if item is None or item != item else str(item) for item in items]
        codes = {level: code for code, level in enumerate(sorted({label for label in labels if label is not None}))}
        content = array("d", (math.nan if label is None else codes[label] for label in labels))
        return head(TEXT, len(items), levels=list(codes), names=names, shape=shape) + content.tobytes()
    if all(issubclass(kind, numbers.Number) and not issubclass(kind, complex) for kind in kinds):
        is_whole = kinds == {int} and all(abs(item or 0) < 2**31 for item in items)
        number_kind = FLAG if kinds == {bool} else WHOLE if is_whole else REAL
        content = array("d", (math.nan if item is None else float(item) for item in items))
        return head(number_kind, len(items), names=names, shape=shape) + content.tobytes()
    if all(issubclass(kind, datetime.date) for kind in kinds):
        return _encode_times(items, names)
    if any(issubclass(kind, (complex, datetime.date)) for kind in kinds):
        return head(OPAQUE, 0, levels=[min(kind.__name__ for kind in kinds)])
    return head(LIST, len(items), names=names) + b"".join(map(encode, items))


def _seconds_of(moment: datetime.date) -> float:
    if not isinstance(moment, datetime.datetime):
        return (moment - wire.EPOCH.date()).total_seconds()
    return moment.timestamp() if moment.tzinfo else (moment - wire.EPOCH).total_seconds()


def _encode_times(items: list[Any], names: Iterable[Any] | None) -> bytes:
    """Pandas has no type for dates, so times that are all at midnight count as dates."""
    seconds = [math.nan if item is None else _seconds_of(item) for item in items]
    has_zone = any(getattr(item, "tzinfo", None) for item in items)
    are_dates = not has_zone and not any(second % 86400 > 0 for second in seconds)
    content = array("d", [second / 86400 for second in seconds] if are_dates else seconds)
    return head(REAL, len(items), names=names, meaning=wire.DATE if are_dates else wire.INSTANT) + content.tobytes()
