"""Composes a study file and its scripts from the arguments of run_study. The program checks all that it can check itself."""

from __future__ import annotations

import copy
import functools
import hashlib
import operator
import os
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from . import depends, grids, learning, plain, settings
from .errors import StudyError
from .grids import Grid
from .signatures import FIT, GENERATE, LEVEL, PREPARE, SUMMARISE, EntryPoint, Known
from .travel import digests, script
from .travel.packing import Packer
from .tuning import Tuning, is_tuned

# No name can be imported, so none hides a package from its own script.
GENERATOR_SCRIPT = "data-generator.py"
SUMMARY_SCRIPT = "own-summary.py"
METHOD_SCRIPT = "method-{}.py"
LONGEST_STEM = 40

FILE_KEYS = ("file", "graph", "shapes")


class Extras(NamedTuple):
    """What goes into each script beside its functions."""

    setup: Callable[[], Any] | None = None
    learnt: learning.Learnt = {}

    # What draws and scores a method's folds, by name.
    tuning: Mapping[str, Any] = {}


class Script(NamedTuple):
    """One that was made of the session's functions."""

    place: str

    # Its `prepare` if it has one, and then its main function.
    entry_points: list[EntryPoint]
    extras: Extras
    text: str
    packer: Packer

    # What has been learnt of it is kept under this.
    key: str


class StudyFile:
    def __init__(self, name: str, top_keys: dict[str, Any], shared_depends: Any, extras: Extras) -> None:
        """Those of the `top_keys` that are None are left out."""
        given = {key: plain.value_of(value, key) for key, value in top_keys.items() if value is not None}
        self.document: dict[str, Any] = {"name": name, **given}
        self.scripts: dict[str, Script] = {}
        self.copies: set[str] = set()
        self.extras = extras
        self._scenario = Known()
        self._every_name_has_a_reader = False
        self._prepare_for_methods: Any = None
        self._add_depends(self.document, shared_depends, "depends")

    def add_data(self, generate: Any, prepare: Any, params: Any, grid: Any, is_whole_replication: bool) -> None:
        if _is_data_set(generate):
            generate = functools.partial(copy.copy, {"data": generate})
        given = _with_params(_as_dict(generate, "generate", "generate", "generator"), params)
        prepare = given.pop("prepare", prepare)
        is_function = "generate" in given
        function = given.pop("generate", None)
        factors = Grid(grid, "grid", is_function)
        data = self.document["data"] = self._own_keys(given, "generate")
        objects = _take_objects(given) if is_function else {}
        data.update({name: plain.value_of(value, f"params[{name!r}]") for name, value in given.items()}, **plain.spelt(objects))
        data.update(factors.keys())
        if factors.spelt is not None:
            self.document["grid"] = factors.spelt
        _refuse_set_twice(objects, factors, "grid")
        self._scenario = Known([*given, *objects, *factors.names], objects, factors.levels)
        if is_function:
            generating = EntryPoint(GENERATE, function, "generate", self._scenario)
            generating.is_whole_replication = is_whole_replication
            self._add_script(data, GENERATOR_SCRIPT, "generate", [*self._preparing(prepare, "prepare"), generating])
        elif is_whole_replication:
            raise StudyError("run_study needs the argument 'methods'")
        else:
            self._every_name_has_a_reader = True
            self._prepare_for_methods = prepare
            if "generator" not in data and "script" not in data:
                data.update({key: os.path.abspath(data[key]) for key in FILE_KEYS if isinstance(data.get(key), str)})

    def add_counts(self, counts: list[Any]) -> None:
        for row, count in zip(self.document["grid"], counts):
            if count is not None:
                row[grids.COUNTS] = count

    def add_methods(self, methods: Any, timeout: Any) -> None:
        """None for those of a function that does a whole replication."""
        self.document["methods"] = {}
        for label, method in _by_label({"method": operator.itemgetter(0)} if methods is None else methods).items():
            place = f"methods[{label!r}]"
            given = _as_dict(method, place, "fit", "model")
            given.setdefault("timeout", timeout)
            self._add_method(label, given, place)

    def add_summary(self, summarise: Any) -> None:
        given = dict(summarise) if isinstance(summarise, Mapping) else {"summarise": summarise}
        summary = self.document["summary"] = self._own_keys(given, "summarise")
        if "script" not in summary:
            summarising = EntryPoint(SUMMARISE, given.pop("summarise", None), "summarise", self._scenario)
            self._add_script(summary, SUMMARY_SCRIPT, "summarise", [summarising])
            del summary[".parts"]
        summary.update(plain.value_of(given, "summarise"))

    def refuse_unread_factors(self) -> None:
        """A misspelt factor would leave the function at its default, in scenarios that are labelled otherwise."""
        readers = [entry_point for each in self.scripts.values() for entry_point in each.entry_points]
        roles = [name for name in ("response", "region") if isinstance(self.document["data"].get(name), str)]
        for name in [] if self._every_name_has_a_reader else self._scenario.names:
            if name not in roles and not any(reader.takes_from_scenario(name) for reader in readers):
                raise StudyError(
                    f"no function takes '{name}', so it would change nothing. Give generate an argument of that name")

    def _add_method(self, label: str, given: dict[str, Any], place: str) -> None:
        is_function = "fit" in given
        function = given.pop("fit", None)
        prepare = given.pop("prepare", self._prepare_for_methods) if is_function else None
        grid = Grid(given.pop("grid", None), f"{place}['grid']", is_function)
        entry = self.document["methods"][label] = self._own_keys(given, place)
        if "keep" in given:
            entry["keep"] = plain.value_of(given.pop("keep"), f"{place}['keep']")
        tuning = Tuning(given, grid, place)
        extras = self.extras._replace(tuning=tuning.functions)
        if tuning.functions and not is_function:
            if "script" in entry:
                raise StudyError(f"{place}: name a function of its script, as in 'score': {{'function': 'loss'}}")
            tuning.name_script(name := self._script_name(label))
            self.scripts[name] = script_of(place, [], extras)
        objects = _take_objects(given) if is_function else {}
        entry.update(plain.value_of(given, place), **plain.spelt(objects), **grid.keys())
        if grid.spelt is not None:
            entry["grid"] = grid.spelt
        if not is_function:
            self._every_name_has_a_reader |= "script" in entry
            return

        _refuse_set_twice(objects, grid, f"{place}['grid']")
        names = [*given, *objects, *grid.names]
        inherited = [LEVEL] if LEVEL in self.document and LEVEL not in names else []
        fitting = EntryPoint(FIT, function, place, Known([*names, *inherited], objects, grid.levels), self._scenario)
        for name in names:
            if name != LEVEL and not fitting.takes(name):
                raise StudyError(f"{place}: its function does not take '{name}'. Give it an argument of that name")
        entry_points = [*self._preparing(prepare, f"prepare of {place}"), fitting]
        self._add_script(entry, self._script_name(label), place, entry_points, extras)

    def _preparing(self, prepare: Any, place: str) -> list[EntryPoint]:
        return [] if prepare is None else [EntryPoint(PREPARE, prepare, place, self._scenario)]

    def _own_keys(self, given: dict[str, Any], place: str) -> dict[str, Any]:
        """Takes out of `given` the keys that are no parameters."""
        entry: dict[str, Any] = {}
        if "script" in given:
            entry["script"] = os.path.abspath(plain.value_of(given.pop("script"), f"{place}['script']"))
        if (timeout := given.pop("timeout", None)) is not None:
            entry["timeout"] = plain.duration_of(timeout, "timeout")
        self._add_depends(entry, given.pop("depends", None), f"{place}['depends']")
        return entry

    def _add_depends(self, entry: dict[str, Any], patterns: Any, place: str) -> None:
        if files := depends.files_of(patterns, place):
            entry["depends"] = files
            self.copies.update(files)

    def _add_script(
        self, entry: dict[str, Any], name: str, place: str, entry_points: list[EntryPoint], extras: Extras | None = None,
    ) -> None:
        if "script" in entry:
            raise StudyError(f"{place}: give a function or a 'script', not both")
        self.scripts[name] = script_of(place, entry_points, extras or self.extras)
        packer = self.scripts[name].packer
        functions = {f"function {each.role.name}": digests.of_value(packer, each.function) for each in entry_points}
        entry.update({"script": name, ".parts": {**functions, **digests.of_variables(packer)}})

    def _script_name(self, label: str) -> str:
        """It is a safe name on any system, also on one that ignores case."""
        stem = re.sub(r"[^a-z0-9_]+", "-", label.lower())[:LONGEST_STEM]
        name = METHOD_SCRIPT.format(stem)
        return METHOD_SCRIPT.format(f"{stem}.{len(self.scripts)}") if name in self.scripts else name


def script_of(place: str, entry_points: list[EntryPoint], extras: Extras) -> Script:
    values = {name: value for entry_point in entry_points for name, value in entry_point.values().items()}
    values.update({f"function {name}": function for name, function in extras.tuning.items()})
    texts = [entry_point.text() for entry_point in entry_points]

    def written(learnt: list[str]) -> script.Script:
        steps = [*settings.steps(learning.HAS_DIFFERED in learnt), *([] if extras.setup is None else [extras.setup])]
        return script.write(place, {**values, "setup": steps}, texts, SUMMARISE.name in values, learnt)

    text, packer = written([])
    key = hashlib.sha256(text.encode()).hexdigest()[:32]
    if learnt := extras.learnt.get(key):
        text, packer = written([*learnt, *learning.companions(learnt, packer.spaces.values())])
    return Script(place, entry_points, extras, text, packer, key)


def _as_dict(given: Any, place: str, function_key: str, name_key: str) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return {plain.text_of(key, f"a key of {place}"): value for key, value in given.items()}
    if isinstance(given, str):
        return {name_key: given}
    if callable(given):
        return {function_key: given}
    raise StudyError(f"{place} must be a function, the name of a built-in {name_key} or a dict, not {type(given).__name__}")


def _is_data_set(given: Any) -> bool:
    """A table, or arrays in a tuple or a dict that names no generator."""
    if isinstance(given, Mapping):
        names_source = any(key in given for key in ("generate", "generator", "script", "file"))
        return not names_source and any(hasattr(part, "shape") for part in given.values())
    return isinstance(given, tuple) or hasattr(given, "columns")


def _with_params(data: dict[str, Any], params: Any) -> dict[str, Any]:
    if params is not None and not isinstance(params, Mapping):
        raise StudyError(f"params must be a dict, not {type(params).__name__}")
    for name, value in (params or {}).items():
        if plain.text_of(name, "a key of params") in data:
            raise StudyError(f"'{name}' is given both in generate and in params; remove one")
        data[name] = value
    return data


def _by_label(methods: Any) -> dict[str, Any]:
    """Without a dict, a function or a model is labelled by its name."""
    if isinstance(methods, Mapping):
        return {plain.text_of(label, "a method's label"): method for label, method in methods.items()}
    labelled = {}
    for method in plain.listed(methods):
        label = method if isinstance(method, str) else getattr(method, "__name__", "")
        if label in ("", "<lambda>") or label in labelled:
            raise StudyError("methods need names of their own; give a dict such as {'mean': f, 'median': g}")
        labelled[label] = method
    return labelled


def _take_objects(parameters: dict[str, Any]) -> dict[str, Any]:
    """Takes out those that a study file would change or could not hold. They travel with the function."""
    names = [name for name, value in parameters.items() if not (plain.is_exact(value) or is_tuned(value))]
    return {name: parameters.pop(name) for name in names}


def _refuse_set_twice(objects: dict[str, Any], grid: Grid, place: str) -> None:
    for name in grid.names:
        if name in objects:
            raise StudyError(f"'{name}' is a factor of {place} but is also set beside it; remove one")
