"""A scope is what loading one script left: its globals, its helpers and the settings. Every call starts from it."""

from __future__ import annotations

import os
import sys
import types
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from . import HOST_FOLDER, SCRIPT_MODULE, helpers, imports, reads, seeds, travelled, tripwires
from .files import WatchedFolder
from .helpers import Helper, Names
from .objects import Objects
from .surroundings import Surroundings
from .travelled import MAIN, Travelled

# A spawned child finds the script's functions by importing its module.
FOR_CHILDREN = """\
__import__("simgrid_host.children")
__import__("simgrid_host.scopes").scopes.run_in_child(globals(), {path!r}, {folder!r})
"""


def _run_script(module: types.ModuleType, path: str, folder: str) -> None:
    module.__file__ = os.path.normpath(os.path.join(folder, path))
    sys.path[:0] = [os.path.dirname(module.__file__), folder]
    seeds.start_loading()
    imports.listener.is_loading_script = True
    try:
        with open(module.__file__, "rb") as source:
            exec(compile(source.read(), path, "exec", dont_inherit=True), vars(module))
        travelled.set_up(module)
    finally:
        imports.listener.is_loading_script = False
    imports.track_generators(module)


def run_in_child(space: dict[str, Any], path: str, folder: str) -> None:
    os.chdir(folder)
    importing = imports.in_progress[:]
    imports.in_progress.clear()
    try:
        _run_script(sys.modules[space["__name__"]], path, folder)
    finally:
        imports.in_progress[:] = importing

    modules = Travelled(sys.modules[space["__name__"]]).modules
    if MAIN in modules:
        space.update({name: value for name, value in vars(modules.pop(MAIN)).items() if name not in ("__name__", "__spec__")})
    sys.modules.update(modules)


def _set_filters(filters: list[Any]) -> None:
    warnings.resetwarnings()
    vars(warnings)["filters"][:] = filters


class Scope:
    """With no script, the interpreter as it started."""

    def __init__(self, folder: str, session: dict[str, Any] | None = None) -> None:
        """`session` is as SessionContext.cs describes it."""
        self.folder = folder
        self.session = session or {}
        self.reads = reads.Reads(folder, self.session.get("directory"), self._keep_file)
        self.module = types.ModuleType(SCRIPT_MODULE)
        self.helpers: dict[str, Helper] = {}
        self.names: list[Names] = []
        self.travelled = Travelled(self.module)
        self.contents: list[tuple[Any, Any, Any]] = []
        self.filters = list(warnings.filters)
        self.surroundings = Surroundings()
        self.files: WatchedFolder | None = None

        # They are watched only in a script that fits folds.
        self.objects: Objects | None = None

        # A script that has left a file or changed a setting is looked at after all its calls.
        self.makes_changes = False

        # The functions that have written to a large array, and so get copies of those.
        self.needs_copies: set[str] = set()

    def load(self, number: int, path: str, trip: Callable[[str], NoReturn]) -> None:
        name = f"{SCRIPT_MODULE}_{number}"
        self.module = sys.modules[name] = types.ModuleType(name)
        with open(os.path.join(HOST_FOLDER, f"{name}.py"), "w", encoding="utf-8") as stand_in:
            stand_in.write(FOR_CHILDREN.format(path=path, folder=self.folder))
        os.chdir(self.folder)
        reads.current = self.reads
        try:
            _run_script(self.module, path, self.folder)
        finally:
            reads.current = None

        tripwires.add(travelled.part_of(self.module, "modules"), self.session.get("variables", []), trip)
        self.names = [Names(self.module), *(Names(helper.module) for helper in self.helpers.values())]
        self.contents = [changed for helper in self.helpers.values() for changed in helper.changed_contents()]
        self.surroundings = Surroundings()
        self.travelled = Travelled(self.module)
        self.travelled.enter()
        self.filters = list(warnings.filters)
        _set_filters(self.filters)

    def note_objects(self) -> None:
        own = [self.module, *travelled.part_of(self.module, "modules"), *(helper.module for helper in self.helpers.values())]
        self.objects = Objects(own)

    def function_named(self, name: str) -> Any:
        """One that a tuning names; None if there is none."""
        sent = vars(self.module).get(travelled.MARK, {}).get("values", {})
        return sent.get(f"function {name}", vars(self.module).get(name))

    def _keep_file(self, path: str) -> None:
        if self.files:
            self.files.keep(path)

    def adopt(self, helper: Helper) -> None:
        """Takes a helper, as its import left it, into this scope."""
        for each in (*helper.needs, helper):
            if each.name not in self.helpers:
                each.reset()
                self.helpers[each.name] = each
                self.names.append(each.pristine)
                sys.modules[each.name] = each.module

    def restore_names(self) -> None:
        for names in self.names:
            names.restore()
        if self.travelled.is_present:
            self.travelled.restore()
        if warnings.filters != self.filters:
            _set_filters(self.filters)

    def leave(self) -> None:
        self.travelled.leave()
        for name in self.helpers:
            sys.modules.pop(name, None)
        for container, first, _ in self.contents:
            helpers.refill(container, first)

    def enter(self) -> None:
        self.travelled.enter()
        sys.modules.update({name: helper.module for name, helper in self.helpers.items()})
        for container, _, own in self.contents:
            helpers.refill(container, own)
        self.restore_names()
        self.surroundings.restore()
