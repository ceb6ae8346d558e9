"""Cuts data of any shape into folds."""

from __future__ import annotations

import copy
import dataclasses
import inspect
import re
import sys
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from . import numpy

MOST_CLASSES = 100
NAME_OF_PREDICTION = re.compile("(y_?)?(pred|hat|prob|fitted|estimate)")


def _is_table(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "shape")


def _is_records(value: Any) -> bool:
    return bool(getattr(getattr(value, "dtype", None), "names", None))


def _is_bare_vector(value: Any) -> bool:
    return len(getattr(value, "shape", ())) == 1 and not _is_records(value)


def _parts_of(data: Any) -> dict[Any, Any] | None:
    """By name or position; None unless it is made of parts."""
    if isinstance(data, Mapping):
        return dict(data)
    if isinstance(data, (tuple, list)):
        return dict(zip(getattr(data, "_fields", range(len(data))), data))
    is_record = isinstance(data, SimpleNamespace) or (dataclasses.is_dataclass(data) and not isinstance(data, type))
    return dict(vars(data)) if is_record and hasattr(data, "__dict__") else None


def _with_parts(data: Any, parts: dict[Any, Any]) -> Any:
    if isinstance(data, (tuple, list)):
        return getattr(data, "_make", type(data))(parts.values())
    changed = copy.copy(data)
    holder = changed if isinstance(data, Mapping) else vars(changed)
    holder.clear()
    holder.update(parts)
    return changed


def names_in(data: Any) -> list[Any]:
    if _is_table(data):
        return list(data.columns)
    return list(data.dtype.names) if _is_records(data) else list(_parts_of(data) or ())


def _place_in(data: Any, name: str) -> Any:
    """The name or position of a column or a part; None if there is none. Parts without names have the response second."""
    wanted = "1" if name == "y" and type(data) in (tuple, list) else name
    return next((place for place in names_in(data) if str(place) == wanted), None)


def column_in(data: Any, name: str) -> Any:
    """It may also be a column of a table among the parts, or a level of its index."""
    parts = _parts_of(data)
    if (place := _place_in(data, name)) is not None:
        return data[place] if parts is None else parts[place]
    for table in filter(_is_table, [data] if parts is None else parts.values()):
        if name in table.columns:
            return table[name]
        if name in getattr(getattr(table, "index", None), "names", ()):
            return table.index.get_level_values(name)
    return None


def response_in(data: Any, name: str) -> Any:
    if _is_bare_vector(data):
        return data
    return None if _place_in(data, name) is None else column_in(data, name)


def without_response(data: Any, name: str) -> Any:
    if _is_bare_vector(data):
        return numpy.full(len(data), numpy.nan)
    place = _place_in(data, name)
    parts = _parts_of(data)
    if parts is None:
        return data[[other for other in names_in(data) if other != place]]
    if isinstance(data, Mapping):
        return _with_parts(data, {key: part for key, part in parts.items() if key != place})
    return _with_parts(data, {**parts, place: None})


def count_of(value: Any) -> int | None:
    """Its rows."""
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple):
        return shape[0] if shape else None
    return len(value) if isinstance(value, (list, tuple, range)) else None


def _rows_of(value: Any, rows: Any, count: int | None, is_whole_data: bool = False) -> Any:
    """A part that does not have `count` rows goes along whole."""
    has_rows = count_of(value) == count
    parts = _parts_of(value) if is_whole_data or not has_rows else None
    if parts is not None:
        return _with_parts(value, {name: _rows_of(part, rows, count) for name, part in parts.items()})
    if not has_rows:
        return value
    if isinstance(value, (list, tuple, range)):
        return (tuple if type(value) is tuple else list)(value[row] for row in rows)
    if hasattr(value, "iloc"):
        return value.iloc[rows].copy()
    return value.tocsr()[rows].asformat(value.format) if hasattr(value, "tocsr") else value[rows]


def fold_of(data: Any, fold: dict[str, Any], response: str) -> dict[str, Any]:
    """The `data` and the `holdout` of a fold. The latter still has its response."""
    count = count_of(response_in(data, response))
    return {"data": _rows_of(data, fold["training"], count, True), "holdout": _rows_of(data, fold["held"], count, True)}


def _row_values(column: Any, keeps_order: bool = False) -> Any:
    """One value for each row, without labels; None for anything else. Classes are sorted, as scikit-learn has them."""
    if column is None or not numpy or hasattr(column, "tocsr"):
        return column if isinstance(column, list) else None
    if keeps_order and getattr(getattr(column, "dtype", None), "ordered", False):
        return sys.modules["pandas"].Categorical(column)
    values = numpy.asarray(column)
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    return values if values.ndim == 1 and not _is_records(values) else None


def index_of(data: Any, count: int | None = None) -> Any:
    """That of the first part of pandas, with so many rows if they are given; None if there is none."""
    parts = (_parts_of(data) or {0: data}).values()
    return next((part.index for part in parts if hasattr(part, "iloc") and count in (None, len(part))), None)


def _row_ids(data: Any, count: int) -> list[str]:
    index = index_of(data, count)
    labels = range(count) if index is None else index
    return [",".join(map(str, label)) if type(label) is tuple else str(label) for label in labels]


def in_order_of(index: Any, result: Any) -> Any:
    """A prediction that has the held-out rows' index in another order is put in theirs. The numbers 0, 1, ... are no index."""
    prediction: Any = result.get("prediction") if type(result) is dict else None
    if index is None or not hasattr(prediction, "iloc") or prediction.index.equals(index):
        return result
    own = list(prediction.index)
    is_shuffled = len(own) == len(set(own)) == len(index) and set(own) == set(index) and own != list(range(len(own)))
    return {**result, "prediction": prediction.reindex(index)} if is_shuffled else result


def score_by(score: Any, response: Any, prediction: Any) -> Any:
    """The response comes first, unless the function says otherwise."""
    first = next(iter(inspect.signature(score).parameters), "") if inspect.isfunction(score) else ""
    return score(prediction, response) if NAME_OF_PREDICTION.match(first) else score(response, prediction)


def describe_rows(data: Any, request: dict[str, Any]) -> dict[str, Any]:
    """What FoldRows.cs reads. Raises LookupError if they have no response."""
    response = response_in(data, request["response"])
    names = [str(name) for name in names_in(data)]
    if (count := count_of(response)) is None:
        have = f"; they have {', '.join(names[:20])}" if names else ""
        raise LookupError(f"the data have no part '{request['response']}'{have}")
    return {
        "count": count,
        "response": _row_values(response),
        "columns": {name: _row_values(column_in(data, name), keeps_order=True) for name in request["fold_columns"]},
        "names": names,
        "labels": _row_ids(data, count) if request["row_ids"] else None,
    }


def known_responses(parts: Mapping[str, Any], name: str) -> dict[str, Any]:
    """The held-out responses, and as `classes` the distinct ones of all rows if those are text or a few whole numbers."""
    held = _row_values(response_in(parts["holdout"], name))
    fitted = _row_values(response_in(parts["data"], name))
    values: set[Any] = set()
    for each in (held, fitted):
        values.update(() if each is None else each if type(each) is list else each.tolist())
    if texts := sorted(value for value in values if isinstance(value, str)):
        return {"responses": held, "classes": texts}
    numbers = [value for value in values if isinstance(value, (int, float)) and value == value]
    are_classes = len(numbers) <= MOST_CLASSES and all(value % 1 == 0 for value in numbers)
    return {"responses": held, "classes": sorted(numbers) if are_classes else None}


def along_path(prediction: Any, count: int) -> list[Any]:
    """One for each value of a path."""
    if isinstance(prediction, (list, tuple)) and len(prediction) == count:
        return list(prediction)
    whole = numpy.asarray(prediction)
    if whole.ndim < 2 or whole.shape[-1] != count:
        raise ValueError("with 'path', 'prediction' needs a column for each of the values")
    return [whole[..., at] for at in range(count)]


def folds_by(splitter: Any, data: Any, response: str, group: str | None) -> Any:
    """What the user's function or scikit-learn splitter makes of the data. Anything else is the folds themselves."""
    if hasattr(splitter, "split") and not callable(splitter):
        responses = response_in(data, response)
        first = next(iter((_parts_of(data) or {0: data}).values()))
        features = first if count_of(first) == count_of(responses) else responses
        folds = splitter.split(features, responses, None if group is None else column_in(data, group))
    else:
        folds = splitter(data) if callable(splitter) else splitter
    return _row_values(folds) if hasattr(folds, "shape") else list(folds)
