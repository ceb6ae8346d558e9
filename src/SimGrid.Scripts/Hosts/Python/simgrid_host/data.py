"""What generate returned, as a table for others or as a sketch."""

from __future__ import annotations

import itertools
import re
import sys
from collections.abc import Mapping
from typing import Any

from . import numpy

PARTS = {"data", "truth", "holdout", "graph"}
SKETCH_DEPTH, SKETCH_ITEMS, SKETCH_NUMBERS = 5, 200, 2000


def is_frame(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def has_geometry(value: Any) -> bool:
    geopandas = sys.modules.get("geopandas")
    return geopandas is not None and isinstance(value, (geopandas.GeoDataFrame, geopandas.GeoSeries))


def is_matrix(value: Any) -> bool:
    return numpy is not None and isinstance(value, numpy.ndarray) and value.ndim == 2 and value.shape[1] > 1


def parts_of(value: Any) -> dict[str, Any] | None:
    """None if its parts cannot be told apart."""
    if type(value) is not dict and not isinstance(value, Mapping):
        return None if value is None else {"data": value}
    if value.get("data") is not None and PARTS.issuperset(value):
        return dict(value)
    return None if "data" in value or "truth" in value else {"data": value}


def as_table(value: Any) -> Any:
    """A matrix is a table, and one in a table is several of its columns."""
    if is_matrix(value):
        return {f"V{number}": column for number, column in enumerate(value.T, 1)}
    if is_frame(value) and has_geometry(value):
        value = value.drop(columns=value.geometry.name)
    if is_frame(value) and value.index.dtype.kind in "iuf":
        return value.reset_index(drop=True)
    if not isinstance(value, Mapping):
        return value

    table = {}
    for name, part in value.items():
        if is_matrix(part):
            table.update({f"{name}.{number}": column for number, column in enumerate(part.T, 1)})
        else:
            table[name] = part
    return table


def has_named_response(holdout: Any, response: str) -> bool:
    return response in (holdout.columns if is_frame(holdout) else holdout if isinstance(holdout, Mapping) else ())


def sketch(value: Any, depth: int = 0) -> bytes:
    """Enough of any data to tell two data sets apart, at a cost that does not grow with them."""
    if value is None or isinstance(value, (str, bytes, int, float)):
        return repr(value).encode(errors="replace")
    if depth >= SKETCH_DEPTH:
        return b""
    if isinstance(value, Mapping) or is_frame(value):
        parts = [part for _, part in itertools.islice(value.items(), SKETCH_ITEMS)]
    elif isinstance(value, (list, tuple)):
        parts = list(value[::1 + len(value) // SKETCH_NUMBERS])
    elif numpy and hasattr(value, "__array__"):
        whole = numpy.asarray(value)
        spread = whole.flat[::1 + whole.size // SKETCH_NUMBERS]
        if not whole.dtype.hasobject:
            return bytes(spread.tobytes())
        parts = spread.tolist()
    elif hasattr(value, "__dict__"):
        parts = list(vars(value).values())
    else:
        return re.sub(" at 0x[0-9a-fA-F]+", "", repr(value)).encode(errors="replace")
    return b",".join(sketch(part, depth + 1) for part in parts)
