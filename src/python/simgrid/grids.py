"""Spells a grid for the study file, and keeps the very objects that its levels stand for."""

from __future__ import annotations

import base64
import numbers
from collections.abc import Mapping
from typing import Any

import pandas

from . import plain, yaml_text
from .errors import StudyError
from .signatures import suggestion
from .travel import packing

COUNTS = "replications"
LONGEST_LABEL = 60


class Grid:
    def __init__(self, grid: Any, place: str, is_for_function: bool) -> None:
        # A dict of crossed factors, or a list of rows.
        self.spelt: Any = None

        # The key `.objects`, which SessionKeys.cs reads. These are in no script, so adding a level outdates no fit.
        self.portable: dict[str, list[list[Any]]] = {}

        # By factor and label, the levels that hold the session's own code, and so must travel in a script.
        self.levels: dict[str, dict[str, Any]] = {}
        self.names: list[str] = []
        self._place = place
        self._is_for_function = is_for_function
        if isinstance(grid, Mapping):
            self.spelt = {name: self._crossed(name, levels) for name, levels in grid.items()} or None
        elif grid is not None:
            self.spelt = self._in_rows(rows_of(grid, place))

    def keys(self) -> dict[str, Any]:
        return {".objects": self.portable} if self.portable else {}

    def spell_values(self, name: str, values: list[Any], place: str) -> list[Any]:
        """Those of a tuned parameter, which is no factor."""
        return self._spell_levels(name, values, [], place)

    def _crossed(self, name: str, levels: Any) -> Any:
        if isinstance(levels, (set, frozenset)):
            levels = sorted(levels, key=lambda level: (0, level) if isinstance(level, numbers.Real) else (1, repr(level)))
        if not isinstance(levels, Mapping):
            return self._spell(name, plain.listed(levels), [])
        labels = [plain.text_of(label, f"a name of a level of {self._place}[{name!r}]") for label in levels]
        return dict(zip(labels, self._spell(name, list(levels.values()), labels)))

    def _in_rows(self, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        for name in dict.fromkeys(name for row in rows for name in row):
            filled = [row for row in rows if name in row]
            for row, spelling in zip(filled, self._spell(name, [row[name] for row in filled], [])):
                row[name] = spelling
        return rows

    def _spell(self, name: str, levels: list[Any], labels: list[str]) -> list[Any]:
        self.names.append(plain.text_of(name, f"a factor of {self._place}"))
        return self._spell_levels(name, levels, labels, f"{self._place}[{name!r}]")

    def _spell_levels(self, name: str, levels: list[Any], labels: list[str], place: str) -> list[Any]:
        if not self._is_for_function:
            return [plain.value_of(level, place) for level in levels]

        keys = [_key_of(level) for level in levels]
        distinct = dict(zip(keys, levels))
        label_of = dict(zip(keys, labels))
        spellings = {key: _spelling_of(level, label_of.get(key), place) for key, level in distinct.items()}
        _tell_apart(spellings, distinct, label_of)
        for key, level in distinct.items():
            if not (plain.is_exact(level) and type(spellings[key]) is type(level)):
                spellings[key] = self._keep(name, level, spellings[key], place)
        return [spellings[key] for key in keys]

    def _keep(self, name: str, level: Any, spelling: Any, place: str) -> Any:
        """Returns what the study file must call it. A script looks a level up by a text."""
        content = packing.portable(level, place)
        if content is not None:
            self.portable.setdefault(name, []).append([spelling, base64.b64encode(content).decode()])
            return spelling
        label = spelling if type(spelling) is str else yaml_text.spell(spelling)
        self.levels.setdefault(name, {})[label] = level
        return label


def _key_of(level: Any) -> Any:
    """The same for equal levels, as in the rows of a design."""
    kind = type(level)
    if kind in (list, tuple):
        return (kind, *map(_key_of, level))
    if kind is dict:
        return (kind, *((key, _key_of(item)) for key, item in level.items()))
    is_value = level is None or isinstance(level, (str, numbers.Number, pandas.Timestamp)) or kind.__module__ == "datetime"
    return (kind, repr(level)) if is_value else id(level)


def _spelling_of(level: Any, label: str | None, place: str) -> Any:
    """Its value if a study file could give that, and otherwise a text, which is empty if none is at hand."""
    if plain.is_exact(level):
        return plain.value_of(level, place)
    spelt = plain.spelt({place: level}).get(place)
    return (label or _label_of(level) or "") if spelt is None else spelt


def _label_of(level: Any) -> str | None:
    label = " ".join(str(getattr(level, "__name__", None) or repr(level)).split())
    return label if len(label) <= LONGEST_LABEL and " at 0x" not in label and label != "<lambda>" else None


def _tell_apart(spellings: dict[Any, Any], levels: dict[Any, Any], labels: dict[Any, str]) -> None:
    """The program takes 1 and 1.0, or a list and a tuple, for one level. One that has no text is known by its place."""
    groups: dict[str, list[Any]] = {}
    for key, spelling in spellings.items():
        groups.setdefault(yaml_text.spell(_as_floats(spelling)), []).append(key)
    numbers = {key: number for number, key in enumerate(spellings, 1)}
    for keys in groups.values():
        texts = [labels.get(key) or f"{type(levels[key]).__name__} {_label_of(levels[key])}" for key in keys]
        are_telling = len(set(texts)) == len(keys) and all(key in labels or _label_of(levels[key]) for key in keys)
        for key, text in zip(keys, texts):
            has_no_text = spellings[key] == "" and type(levels[key]) is not str
            if (len(keys) > 1 and type(levels[key]) is not str) or has_no_text:
                spellings[key] = text if are_telling else f"{type(levels[key]).__name__} {numbers[key]}"


def _as_floats(spelling: Any) -> Any:
    if isinstance(spelling, dict):
        return {key: _as_floats(spelling[key]) for key in sorted(spelling)}
    if isinstance(spelling, list):
        return [_as_floats(item) for item in spelling]
    return spelling + 0.0 if type(spelling) in (int, float) else spelling


def rows_of(grid: Any, place: str) -> list[dict[str, Any]]:
    """A missing cell of a DataFrame omits its key, as in a design file."""
    if isinstance(grid, (list, tuple)) and all(isinstance(row, Mapping) for row in grid):
        return [dict(row) for row in grid]
    if not isinstance(grid, pandas.DataFrame):
        raise StudyError(f"{place} must be a dict of factors such as {{'n': [20, 50]}}, a DataFrame, or a list of dicts")
    if grid.columns.has_duplicates:
        raise StudyError(f"{place} has two columns named {grid.columns[grid.columns.duplicated()][0]!r}")
    if any(name is not None for name in grid.index.names):
        raise StudyError(f"{place} has a named index. Make it a factor with reset_index(), or add drop=True to drop it")

    rows: list[dict[str, Any]] = [{} for _ in range(len(grid))]
    for name, column in grid.items():
        for row, cell, is_missing in zip(rows, column.tolist(), column.isna()):
            if not is_missing:
                row[name] = cell
    return rows


def counts_apart(grid: Any, replications: Any) -> tuple[Any, list[Any] | None]:
    """The rows of a design may each have their own number of replications. Returns the grid without those, and those."""
    rows = [] if grid is None or isinstance(grid, Mapping) else rows_of(grid, "grid")
    column = replications if isinstance(replications, str) else COUNTS
    given = None if replications is None or isinstance(replications, str) else plain.value_of(replications, COUNTS)
    if any(column in row for row in rows):
        counts = plain.value_of([row.pop(column, None) for row in rows], f"grid[{column!r}]")
        if given not in (None, counts):
            raise StudyError("replications is also a column of the grid; remove one")
        return rows, counts
    if isinstance(replications, str):
        known = suggestion(column, [name for row in rows[:1] for name in row])
        raise StudyError(f"replications: the grid is no table with a column {column!r}{known}")
    if isinstance(given, list) and len(given) != len(rows):
        raise StudyError("replications must be one number, or one for each row of a grid that is a table")
    return rows or grid, given if isinstance(given, list) else None
