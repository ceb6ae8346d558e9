"""Makes one call of a method or a generator in the user's session."""

from __future__ import annotations

import atexit
import contextlib
import functools
import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from . import adapters, checking, comparing, random_state, settings
from .captures import Capture
from .comparing import Outcome
from .errors import SimGridError, StudyError, warn
from .signatures import FIT, GENERATE, SCENARIO, EntryPoint, Known
from .study_file import GENERATOR_SCRIPT, Extras, Script, script_of
from .travel.origins import SESSION

Function = Callable[..., Any]


def new_folder() -> Path:
    """It lasts as long as the session, since a debugger may show its files long after the call."""
    folder = tempfile.mkdtemp(prefix="simgrid-replay-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


class Call(NamedTuple):
    """A call that is ready to be made. An entry point finds the user's own function in its global `_values`."""

    function: Function
    positional: tuple[Any, ...]
    named: dict[str, Any]
    generators: list[Any] = []
    modules: list[ModuleType] = []
    classes: list[type] = []

    # These give it the settings that the study had.
    steps: list[Function] = []

    # Whether it should give what the study stored.
    is_as_run: bool = True


class Unpacked:
    """The folder that `replay --unpack` wrote. UnpackedFit.cs describes it."""

    def __init__(self, folder: Path) -> None:
        self._described = json.loads((folder / "call.json").read_bytes())
        self.script: str = self._described["script"]
        self.is_nested: bool = self._described["is_nested"]
        self.role = FIT if self._described["function"] == FIT.name else GENERATE
        self._files = Path(self._described["directory"])
        self._script = Path(self._described["path"])
        self._generator = Path(self._described["generator"] or folder, GENERATOR_SCRIPT)
        self._capture = Capture(self._described["file"])
        self.is_whole_replication = self._generator.is_file() and adapters.AS_GENERATED in self._generator.read_text("utf-8")

    def call(self, own: Script | None, other: Function | None, debug: bool) -> Any:
        """`own` is the session's script, if it made this one. `other` is a function to call in place of the study's."""
        def ready() -> Call:
            return self._of_folder(other) if own is None else self._of_session(own, other)

        with self._beside_its_files() if own is None else contextlib.nullcontext():
            call = ready()
            if not call.is_as_run and other is None:
                warn("the function, or something that it uses, has changed in this session since the run. "
                     "The replay has it as it is now; read_study(...).replay has it as it was")
            started = time.perf_counter()
            value = self._make(call._replace(function=_in_debugger(call.function, self.role.name)) if debug else call)
            if call.is_as_run and not debug:
                outcome = Outcome(value, seconds=time.perf_counter() - started)
                self._warn_if_other(outcome, call.classes, lambda: checking.unseen(lambda: self._make(ready())))
            return value

    def _make(self, call: Call) -> Any:
        with _importable(call.modules), settings.made(call.steps):
            with random_state.borrowed(self._capture.part("random", []), call.generators):
                return call.function(*call.positional, **call.named)

    def _warn_if_other(self, ours: Outcome, classes: list[type], again: Callable[[], Outcome]) -> None:
        if stale := self._described["difference"]:
            warn(f"this fit differs from the stored one in {stale}. A file, a package or a setting has changed since")
            return
        with contextlib.suppress(SimGridError):
            theirs = self._capture.outcome(classes)
            if theirs is not None and (difference := comparing.lasting_difference(ours, theirs, again)):
                warn(f"this result differs from the stored one: {difference}. This session has a setting that the workers lacked")

    def _of_session(self, own: Script, other: Function | None) -> Call:
        *preparing, entry_point = own.entry_points
        if other is not None:
            entry_point = entry_point.with_function(other, self.role.name)
        return self._with([*preparing, entry_point], own.extras, own.text if other is None else "")

    def _with(self, entry_points: list[EntryPoint], extras: Extras, text_as_run: str) -> Call:
        now = script_of("replay", entry_points, extras)
        if extras.setup is not None:
            extras.setup()
        positional, named = self._capture.part("arguments", now.packer.classes)
        params, named[SCENARIO] = self._capture.part("parameters", now.packer.classes)
        given = (*positional[:len(self.role.first)], params)
        return Call(
            entry_points[-1].here(), given, _declared_by(entry_points[-1], named), now.packer.generators,
            classes=now.packer.classes, is_as_run=now.text == text_as_run)

    def _of_folder(self, other: Function | None) -> Call:
        if self._capture.is_of_plain_script and other is None:
            return Call(*self._capture.part("whole", []))

        script = {} if self._capture.is_of_plain_script else _loaded(self._script)
        if other is not None:
            return self._in_place_of(script.get("_values", {}), other)
        travelled = script["__travelled__"]
        positional, named = self._capture.part("arguments", travelled["classes"])
        return Call(
            script[self.role.name], positional, named, travelled["generators"], travelled["modules"], travelled["classes"],
            script["_values"].get("setup", []))

    def _in_place_of(self, values: dict[str, Any], other: Function) -> Call:
        def known(given: dict[str, Any], held: dict[str, Any], owner: str, holder: str) -> Known:
            objects = held.get(f"{owner}'s {holder}", {})
            return Known([*given, *objects], objects, held.get(f"{owner}'s levels of {holder}", {}))

        params, scenario = self._capture.part("parameters", [])
        own = known(params, values, self.role.name, "params")

        # Only the generator's script has the objects that the study's method did not take.
        of_generator = _loaded(self._generator)["_values"] if self._generator.is_file() else {}
        shared = known(scenario, {**of_generator, **values}, GENERATE.name, "params")
        taken = known(scenario, values, FIT.name, SCENARIO)
        both = Known([*shared.names, *taken.names], {**shared.objects, **taken.objects}, {**shared.levels, **taken.levels})
        entry_point = EntryPoint(self.role, other, self.role.name, own, both if self.role is FIT else Known())
        entry_point.is_whole_replication = self.is_whole_replication
        return self._with([entry_point], Extras(), "")

    @contextlib.contextmanager
    def _beside_its_files(self) -> Iterator[None]:
        """A call reads and imports the folder's copies of files, unless it has read others beside its session."""
        with contextlib.ExitStack() as undo:
            if any(file != self._script for file in self._files.rglob("*") if file.is_file()):
                undo.callback(os.chdir, os.getcwd())
                undo.callback(_forget_modules_in, self._files)
                os.chdir(self._files)
                for folder in (str(self._files), str(self._script.parent)):
                    sys.path.insert(0, folder)
                    undo.callback(sys.path.remove, folder)
            if origin := self._described["origin"]:
                undo.callback(os.chdir, os.getcwd())
                os.chdir(origin)
            yield


def _loaded(script: Path) -> dict[str, Any]:
    names: dict[str, Any] = {}
    exec(compile(script.read_bytes(), str(script), "exec", dont_inherit=True), names)
    return names


def _declared_by(entry_point: EntryPoint, named: dict[str, Any]) -> dict[str, Any]:
    for name in entry_point.further:
        if name not in named:
            raise StudyError(
                f"{entry_point.role.name} needs '{name}', which the study's own function did not take, so a replay lacks it")
    return {name: named[name] for name in entry_point.further}


def _in_debugger(function: Function, role: str) -> Function:
    """It stops in the user's own function, and not in an entry point."""
    import pdb

    values = getattr(function, "__globals__", {}).get("_values", {})
    if role not in values:
        return functools.partial(pdb.Pdb().runcall, function)
    values[role] = functools.partial(pdb.Pdb().runcall, values[role])
    return function


@contextlib.contextmanager
def _importable(modules: list[ModuleType]) -> Iterator[None]:
    """An import inside a stored function finds the stored module."""
    with contextlib.ExitStack() as undo:
        for name, module in {module.__name__: module for module in modules if module.__name__ != SESSION}.items():
            if name in sys.modules:
                undo.callback(sys.modules.__setitem__, name, sys.modules[name])
            else:
                undo.callback(sys.modules.__delitem__, name)
            sys.modules[name] = module
        yield


def _forget_modules_in(folder: Path) -> None:
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(folder)):
            del sys.modules[name]
