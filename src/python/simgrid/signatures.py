"""Matches the arguments of a user's function with what the program gives, and writes the entry point that calls it."""

from __future__ import annotations

import difflib
import functools
import inspect
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from inspect import Parameter
from typing import Any, NamedTuple

from . import adapters
from .errors import StudyError, warn
from .travel import origins, uses

LEVEL = "level"
SCENARIO = "scenario"
BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
COLLECTING = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
USUAL_NAME_OF_PARAMETERS = re.compile("par|cond|scen|set|design|arg|opt|conf|cfg|kw|_")


class Role(NamedTuple):
    """A function that a script may define: what it is given first, its dict of parameters, and what else it may declare."""

    name: str
    first: tuple[str, ...]
    parameters: str
    further: tuple[str, ...]


PREPARE = Role("prepare", (), "params", ("rng",))
GENERATE = Role("generate", (), "params", ("fixed", "replication", "rng"))
FIT = Role("fit", ("data",), "params", (SCENARIO, "truth", "fixed", "replication", "rng", "holdout", "graph", "roles"))
SUMMARISE = Role("summarise", ("results",), SCENARIO, ("truth", "fixed"))


class Known(NamedTuple):
    """The names in a dict of parameters. `objects` are those whose values a study file cannot hold, so that a script does.

    `levels` are such values of factors, by their labels.
    """

    names: Collection[str] = ()
    objects: Mapping[str, Any] = {}
    levels: Mapping[str, Mapping[str, Any]] = {}


class EntryPoint:
    def __init__(self, role: Role, function: Callable[..., Any], place: str, own: Known, scenario: Known = Known()) -> None:
        """`own` is what the role's dict of parameters holds. Only `fit` has a `scenario` beside it."""
        if not callable(function):
            raise StudyError(f"{place} must be a function, not {type(function).__name__}")
        self.role = role
        self.function = function
        self.further: list[str] = []
        self._place = place
        self._own = own
        self._scenario = scenario
        self._positional = list(role.first)
        self._keywords: list[str] = []
        self._from_own: list[str] = []
        self._from_scenario: list[str] = []
        self._takes_own_whole = False
        self._takes_scenario_whole = False
        self._collects = False
        self.is_whole_replication = False

        # The arguments that may be parts of the data, as adapters.BY_PARTS takes them.
        self._parts: dict[str, Any] = {"required": [], "optional": [], "may_be_params": []}
        self._first, arguments = _arguments_of(function, role, place)
        self._required = [argument.name for argument in arguments if argument.default is Parameter.empty]
        self._match(arguments)

    def takes(self, name: str) -> bool:
        """Whether one of its own parameters reaches the function."""
        return self._takes_own_whole or name in self._from_own

    def takes_from_scenario(self, name: str) -> bool:
        if self.role is not FIT:
            return self.takes(name)
        return self._takes_scenario_whole or name in self._from_scenario

    def values(self) -> dict[str, Any]:
        """What its text expects in `_values`."""
        values: dict[str, Any] = {self.role.name: self.function}
        for holder, objects in self._objects().items():
            values[f"{self.role.name}'s {holder}"] = objects
        for holder, levels in self._levels().items():
            values[f"{self.role.name}'s levels of {holder}"] = levels
        return values

    def text(self) -> str:
        role = self.role
        lines = self._opening()
        lines += [f"""    {holder}.update(_values["{role.name}'s {holder}"])""" for holder in self._objects()]
        lines += [f"""    _look_up({holder}, _values["{role.name}'s levels of {holder}"])""" for holder in self._levels()]
        helpers = [adapters.LOOK_UP] if self._levels() else []
        arguments = [*self._positional, *self._keywords]
        if self._parts["required"] or self._parts["may_be_params"]:
            helpers.append(adapters.BY_PARTS)
            lines.append(f"    data, parts = _by_parts(data, {self._first!r}, **{self._parts!r})")
            for name in self._parts["may_be_params"]:
                arguments[1] = f"parts.pop({name!r}, params)"
            arguments.append("**parts")
        for holder, names in ((role.parameters, self._from_own), (SCENARIO, self._from_scenario)):
            if names:
                # A row of a design may omit a parameter. The argument then keeps its default, or else is None.
                required = [name for name in names if name in self._required]
                given = f"for name in {names!r} if name in {holder} or name in {required!r}"
                arguments.append(f"**{{name: {holder}.get(name) {given}}}")
        call = f"_values[{role.name!r}]({', '.join(arguments)})"
        if self.is_whole_replication:
            helpers.append(adapters.AS_GENERATED)
            call = f"_as_generated({call})"
        return "\n\n\n".join([*helpers, "\n".join([*lines, f"    return {call}"])])

    def with_function(self, function: Callable[..., Any], place: str) -> EntryPoint:
        other = EntryPoint(self.role, function, place, self._own, self._scenario)
        other.is_whole_replication = self.is_whole_replication
        return other

    def here(self, protect: Callable[[Any], Any] = dict) -> Callable[..., Any]:
        """The entry point, calling the session's own function. `protect` may copy the values that it could change."""
        names: dict[str, Any] = {"_values": protect(self.values())}
        exec(compile(self.text(), "<simgrid>", "exec"), names)
        entry_point: Callable[..., Any] = names[self.role.name]
        return entry_point

    def _opening(self) -> list[str]:
        """The program seeds prepare by the parameters that it declares."""
        role = self.role
        if role is not PREPARE or self._takes_own_whole or self._collects:
            return [f"def {role.name}({', '.join([*role.first, role.parameters, *self.further])}):"]
        declared = [*self.further, *(f"{name}=..." for name in self._from_own)]
        given = ", ".join(f"({name!r}, {name})" for name in self._from_own)
        gathering = f"    params = {{key: value for key, value in [{given}] if value is not ...}}"
        return [f"def prepare({', '.join(declared)}):", gathering]

    def _objects(self) -> dict[str, dict[str, Any]]:
        return self._taken_among(self._own.objects, self._scenario.objects)

    def _levels(self) -> dict[str, dict[str, Any]]:
        return self._taken_among(self._own.levels, self._scenario.levels)

    def _taken_among(self, of_own: Mapping[str, Any], of_scenario: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        own = {name: of_own[name] for name in sorted(of_own) if self.takes(name)}
        shared = {name: of_scenario[name] for name in sorted(of_scenario) if self.takes_from_scenario(name)}
        return {holder: objects for holder, objects in ((self.role.parameters, own), (SCENARIO, shared)) if objects}

    def _match(self, arguments: list[Parameter]) -> None:
        for position, argument in enumerate(arguments):
            if position == 0 and self._stands_for_parameters(argument):
                self._match_parameters(argument.name)
            elif argument.kind is Parameter.VAR_KEYWORD:
                self._collect([each.name for each in arguments])
            elif argument.kind not in COLLECTING:
                self._match_by_name(argument)
        if self._from_scenario and SCENARIO not in self.further:
            self.further.append(SCENARIO)

    def _match_parameters(self, name: str) -> None:
        """In `fit(X, y)` the second is a part of the data, which shows only once there are data."""
        self._positional.append(self.role.parameters)
        self._takes_own_whole = True
        if self.role is FIT and self._first != "data" and name != self.role.parameters:
            is_needed = bool(set(self._own.names) - {LEVEL, *_names_in(self.function)})
            is_likely = is_needed or bool(USUAL_NAME_OF_PARAMETERS.match(name)) or not uses.reads_argument(self.function, name)
            self._parts.update(may_be_params=[name], takes_in_order=not is_likely)

    def _collect(self, declared: list[str]) -> None:
        """The keywords of an installed function were not written for the factors."""
        if not self._takes_own_whole:
            self._from_own = sorted(self._own.names)
            self._collects = True
        written = getattr(self.function, "func", self.function)
        if not self._takes_scenario_whole and not origins.is_installed(getattr(written, "__module__", None)):
            taken = {self._first, *declared, *self._own.names, *_bound_in(self.function)}
            self._from_scenario += sorted(set(self._scenario.names) - taken)

    def _stands_for_parameters(self, argument: Parameter) -> bool:
        """As in a script, the dict of parameters is given by position, whatever the function calls it."""
        has_meaning = argument.name in (*self.role.further, *self._own.names, *self._scenario.names, LEVEL)
        is_misspelt = _nearest(argument.name, [*self._own.names, *self._scenario.names]) is not None
        if has_meaning or (is_misspelt and argument.name != self.role.parameters):
            return False
        return argument.kind in BY_POSITION and argument.default is Parameter.empty

    def _match_by_name(self, argument: Parameter) -> None:
        name = argument.name
        is_required = argument.default is Parameter.empty
        if argument.kind is Parameter.POSITIONAL_ONLY:
            if is_required:
                raise StudyError(f"{self._place}: its argument '{name}' is given by name, so it cannot stand before the /")
        elif name == self.role.parameters:
            self._keywords.append(f"{name}={name}")
            self._takes_own_whole = True
        elif name in self.role.further:
            self._match_further(name)
        elif name in self._own.names:
            self._from_own.append(name)
        elif name in self._scenario.names and name not in _bound_in(self.function):
            self._from_scenario.append(name)
            if not is_required:
                warn(f"{self._place} gets the scenario's '{name}', and never its own default of {argument.default!r}. "
                     "If that is meant, remove the default; if not, rename the argument")
        elif self.role is FIT:
            if name not in _bound_in(self.function):
                self._parts["required" if is_required else "optional"].append(name)
        elif is_required:
            offered = [*self._own.names, *self._scenario.names, self.role.parameters, *self.role.further]
            raise StudyError(f"{self._place}: nothing gives its argument '{name}'{suggestion(name, offered)}")

    def _match_further(self, name: str) -> None:
        if name in self._own.names or name in self._scenario.names:
            raise StudyError(
                f"{self._place}: '{name}' is a parameter of this study, and also an argument that SimGrid gives. "
                "Rename the parameter")
        self.further.append(name)
        self._keywords.append(f"{name}={name}")
        self._takes_scenario_whole |= name == SCENARIO


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(dict.fromkeys(known))
    if nearest := _nearest(name, names) or next(iter(difflib.get_close_matches(name, names, n=1)), None):
        return f"; did you mean '{nearest}'?"
    return f"; the names here are {', '.join(names)}" if names else ""


def _nearest(name: str, known: list[str]) -> str | None:
    """One that differs only in case, or in a letter or so."""
    by_lower = {each.lower(): each for each in known}
    matches = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=0.85)
    return by_lower[matches[0]] if matches else None


def _arguments_of(function: Callable[..., Any], role: Role, place: str) -> tuple[str, list[Parameter]]:
    """What it calls the data or the results, and the arguments after those."""
    try:
        arguments = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        # Some built-in functions do not tell.
        return "", []
    if not role.first or (arguments and arguments[0].kind is Parameter.VAR_POSITIONAL):
        return "", arguments
    if not arguments or arguments[0].kind not in BY_POSITION or arguments[0].name in (role.parameters, *role.further):
        raise StudyError(f"{place}: its first argument must be the {role.first[0]}")
    return arguments[0].name, arguments[1:]


def _names_in(function: Callable[..., Any]) -> Collection[str]:
    return inspect.signature(function).parameters.keys()


def _bound_in(function: Callable[..., Any]) -> Collection[str]:
    return function.keywords if isinstance(function, functools.partial) else ()
