"""Takes out of a method's tuned parameters what a study file cannot hold."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import plain
from .errors import StudyError
from .grids import Grid


def is_tuned(value: Any) -> bool:
    return isinstance(value, Mapping) and "tune" in value


class Tuning:
    def __init__(self, parameters: dict[str, Any], grid: Grid, place: str) -> None:
        """Respells the tuned ones among the parameters. The grid keeps the very objects that their values stand for."""
        # By the name that the study file has, what draws and scores the folds. Folds that are given travel like a function.
        self.functions: dict[str, Any] = {}
        self._mentions: list[dict[str, Any]] = []
        self._given: dict[str, Any] = {}
        for name in [name for name, value in parameters.items() if is_tuned(value)]:
            keys = parameters[name] = dict(parameters[name])
            if keys.get("values") is not None:
                keys["values"] = grid.spell_values(name, plain.listed(keys["values"]), f"{place}[{name!r}]['values']")
            for key in ("score", "folds"):
                if _must_travel(keys.get(key)):
                    keys[key] = self._mention(key, keys[key], f"{place}[{name!r}]")

    def name_script(self, script: str) -> None:
        """A built-in model has no script, so its functions name one of their own."""
        for mention in self._mentions:
            mention["script"] = script

    def _mention(self, key: str, value: Any, place: str) -> dict[str, Any]:
        if self._given.setdefault(key, value) is not value:
            raise StudyError(f"{place}: give {key!r} on only one of the parameters that are tuned together")
        if hasattr(value, "_score_func"):
            raise StudyError(f"{place}: 'score' takes the metric itself, a function of (y_true, y_pred), and not its scorer")

        # The name of a score may say which way is better.
        name = getattr(value, "__name__", "") if key == "score" else ""
        name = name if name.isidentifier() and name != "folds" else key
        if name not in self.functions:
            is_iterator = hasattr(value, "__next__")
            self.functions[name] = list(value) if is_iterator else value
        self._mentions.append({"function": name})
        return self._mentions[-1]


def _must_travel(value: Any) -> bool:
    is_splitter = hasattr(value, "split") and not isinstance(value, str)
    is_listed = hasattr(value, "__iter__") and not isinstance(value, (str, Mapping))
    return callable(value) or is_splitter or is_listed
