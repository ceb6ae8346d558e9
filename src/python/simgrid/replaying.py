"""Makes one call of a fit in the user's session, from what the host wrote down: see simgrid_host/capture.py."""

from __future__ import annotations

import atexit
import contextlib
import functools
import io
import json
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from . import random_state
from .errors import SimGridError, StudyError, warn
from .signatures import FIT, EntryPoint, Known
from .study_file import Method, script_of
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
    generators: list[Any]
    modules: list[ModuleType] = []


class Unpacked:
    """The folder that `replay --unpack` wrote."""

    def __init__(self, folder: Path) -> None:
        described = json.loads((folder / "fit.json").read_bytes())
        self.label: str = described["method"]
        self._files = folder / "files"
        self._script = self._files / described["script"]
        self._parts = pickle.loads((folder / "call").read_bytes())
        (folder / "call").unlink()

    def call(self, own: Method | None, fit: Function | None, debug: bool) -> Any:
        with self._beside_its_files():
            call = self._of_folder(fit) if own is None else self._of_session(own, fit)
            function = _in_debugger(call.function) if debug else call.function
            with _importable(call.modules), random_state.borrowed(pickle.loads(self._part("random")), call.generators):
                return function(*call.positional, **call.named)

    def _of_session(self, own: Method, fit: Function | None) -> Call:
        *preparing, fitting = own.entry_points
        if fit is not None:
            fitting = fitting.with_function(fit, "fit")
        now = script_of("replay", [*preparing, fitting])
        if fit is None and now.text != own.text:
            warn(f"the function of '{self.label}', or something that it uses, has changed in this session since the run. "
                 "The replay has it as it is now; read_study(...).replay has it as it was")
        positional, named = self._arguments(now.classes)
        return Call(fitting.here(), positional, _declared_by(fitting, named), now.generators)

    def _of_folder(self, fit: Function | None) -> Call:
        if self._parts["whole"] is not None and fit is None:
            function, positional, named = pickle.loads(self._part("whole"))
            return Call(function, positional, named, [])

        script = {} if self._parts["whole"] is not None else self._loaded_script()
        if fit is not None:
            return self._in_place_of(script.get("_values", {}), fit)
        travelled = script["__travelled__"]
        return Call(script[FIT.name], *self._arguments(travelled["classes"]), travelled["generators"], travelled["modules"])

    def _in_place_of(self, values: dict[str, Any], fit: Function) -> Call:
        (_, params), named = self._arguments([])
        own_objects = values.get("fit's params", {})
        shared_objects = values.get("fit's scenario", {})
        own = Known([*params, *own_objects], own_objects)
        scenario = Known([*(named.get("scenario") or {}), *shared_objects], shared_objects)
        return self._of_session(Method([EntryPoint(FIT, fit, "fit", own, scenario)], ""), fit)

    def _loaded_script(self) -> dict[str, Any]:
        names: dict[str, Any] = {}
        exec(compile(self._script.read_bytes(), str(self._script), "exec", dont_inherit=True), names)
        return names

    def _arguments(self, classes: list[type]) -> tuple[tuple[Any, ...], dict[str, Any]]:
        positional, named = _Unpickler(self._part("arguments"), classes).load()
        return positional, named

    def _part(self, name: str) -> bytes:
        part: bytes | str = self._parts[name]
        if isinstance(part, str):
            raise SimGridError(
                f"the fit's data or globals cannot be brought into this session: {part}. "
                "`simgrid replay` on the command line runs it and shows what it prints")
        return part

    @contextlib.contextmanager
    def _beside_its_files(self) -> Iterator[None]:
        """A fit that depends on files reads and imports the folder's copies."""
        with contextlib.ExitStack() as undo:
            if any(file != self._script for file in self._files.rglob("*") if file.is_file()):
                undo.callback(os.chdir, os.getcwd())
                undo.callback(_forget_modules_in, self._files)
                os.chdir(self._files)
                for folder in (str(self._files), str(self._script.parent)):
                    sys.path.insert(0, folder)
                    undo.callback(sys.path.remove, folder)
            yield


class _Unpickler(pickle.Unpickler):
    """The data must be of the very classes that the function knows."""

    def __init__(self, content: bytes, classes: list[type]) -> None:
        super().__init__(io.BytesIO(content))
        self._classes = {(each.__module__, each.__qualname__): each for each in classes}

    def persistent_load(self, described: Any) -> Any:
        module, name, by_value = described
        if (module, name) not in self._classes:
            if isinstance(by_value, str):
                raise SimGridError(f"the class {name} of the fit's data cannot be brought into this session: {by_value}")
            self._classes[module, name] = pickle.loads(by_value)
        return self._classes[module, name]


def _declared_by(fitting: EntryPoint, named: dict[str, Any]) -> dict[str, Any]:
    for name in fitting.further:
        if name not in named:
            raise StudyError(f"fit needs '{name}', which the study's own function did not take, so a replay does not have it")
    return {name: named[name] for name in fitting.further}


def _in_debugger(function: Function) -> Function:
    """It stops in the user's own function, and not in an entry point."""
    import pdb

    values = getattr(function, "__globals__", {}).get("_values", {})
    if FIT.name not in values:
        return functools.partial(pdb.Pdb().runcall, function)
    values[FIT.name] = functools.partial(pdb.Pdb().runcall, values[FIT.name])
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
