"""What the interpreter holds between requests, and what it does when a script imports."""

from __future__ import annotations

import os
import sys
import time
from typing import Any, NamedTuple, NoReturn

from . import children, helpers, imports, is_own, surroundings, values
from .files import WatchedFolder
from .generators import Lasting
from .scopes import Scope
from .wire import Connection


class Kept(NamedTuple):
    """A value that lasts for a scenario, and the generators in it."""

    value: Any
    generators: list[Lasting]


class Interpreter(imports.Listener):
    def __init__(self) -> None:
        self.connection = Connection()
        surroundings.note_defaults()
        self.pristine = Scope(os.getcwd())
        self.scope = self.pristine
        self.scopes: dict[int, Scope] = {}
        self.temporary_root = os.environ["TMPDIR"]
        self.temporary = WatchedFolder(self.temporary_root)

        # Data sets of the block in hand, and values that last for a scenario, in the places that SimGrid chose.
        self.held: dict[int, Any] = {}
        self.kept: dict[int, Kept] = {}

        # What there is to say about the call in hand beside its value.
        self.remarks: dict[str, Any] = {}
        self.is_timed = False
        self.paused_for = 0.0
        self._paused_at = 0.0
        self._variables_before: set[str] = set()

        # Python raises an audit event whenever it opens a file, starts a process, or changes the directory or a variable.
        self._events: dict[str, Any] = {}
        sys.addaudithook(self._events.__setitem__)

    def enter(self, scope: Scope) -> Scope:
        if scope is not self.scope:
            self.scope.leave()
            self.scope = scope
            scope.enter()
        return scope

    def load(self, number: int, path: str, folder: str, session: dict[str, Any] | None) -> Scope:
        def trip(variable: str) -> NoReturn:
            self.remarks.setdefault("needs", ["variable", variable])
            raise NameError(f"the session's variable '{variable}' did not travel with {path}")

        self.enter(self.pristine)
        self.scope = Scope(folder, session)
        self.scope.load(number, path, trip)
        self.keep_files()
        self.scopes[number] = self.scope
        return self.scope

    def keep_files(self) -> None:
        """What loading or preparing wrote is part of the scope."""
        self.scope.files = WatchedFolder(self.scope.folder)
        self.temporary = WatchedFolder(self.temporary_root)

    def undo_changes(self, is_thorough: bool) -> None:
        """Sets back what a call changed. All but its globals take as long to check as a small call, and wait for an event."""
        self.scope.restore_names()
        if is_thorough or self._events or self.scope.makes_changes:
            self.undo_outer_changes()

    def undo_outer_changes(self) -> bool:
        """Sets back files and settings, and returns whether any had changed."""
        written = self.scope.files.sweep() if self.scope.files else None
        if written:
            self.remarks["wrote"] = written
        changes = [written is not None, self.temporary.sweep() is not None, self.scope.surroundings.restore()]
        self.scope.makes_changes |= any(changes)
        self._events.clear()
        return any(changes)

    def tell_clock(self, is_running: bool) -> None:
        if self.is_timed and not children.is_forked:
            self.connection.send(values.encode({"clock": is_running}))

    def lend(self, name: str) -> Any:
        helper = helpers.find(name, self.scope.folder)
        if helper is None:
            return None

        self.scope.adopt(helper)
        package, _, last = name.rpartition(".")
        if package:
            setattr(sys.modules[package], last, helper.module)
        return helper.module

    def begin(self) -> None:
        self._paused_at = time.perf_counter()
        self._variables_before = set(os.environ)
        self.tell_clock(False)

    def imported(self, name: str, module: Any) -> None:
        surroundings.note_defaults(name)
        if is_own(module) and name not in self.scope.helpers:
            self.scope.adopt(helpers.remember(name, module, self.scope.folder, self._needs_of(module)))

    def end(self) -> None:
        surroundings.adopt_variables(self._variables_before)
        self.paused_for += time.perf_counter() - self._paused_at
        self.tell_clock(True)

    def _needs_of(self, module: Any) -> list[helpers.Helper]:
        """The helpers that a module has taken anything from, and theirs."""
        taken = [value.__name__ if is_own(value) else getattr(value, "__module__", None) for value in vars(module).values()]
        direct = [helper for name, helper in self.scope.helpers.items() if name in taken]
        return [need for helper in direct for need in (*helper.needs, helper)]
