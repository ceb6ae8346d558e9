"""What can be told about a script by reading its functions."""

from __future__ import annotations

import ast
import inspect
import os
import sys
import textwrap
import types
from collections.abc import Iterable
from typing import Any

from . import generators, installed, is_own, seeds
from .scopes import Scope

ENTRY_POINTS = ("prepare", "generate", "fit", "summarise")
SURROUNDINGS = {"chdir", "putenv", "seterr", "set_option", "set_config", "setrecursionlimit"}
PARALLEL_CALLS = {"map", "imap", "imap_unordered", "starmap", "map_async", "apply_async", "submit", "Process", "delayed"}
POOLS = {"Pool", "Process", "ProcessPoolExecutor", "Parallel"}


def signatures(scope: Scope) -> dict[str, Any]:
    found = {}
    for name in (*ENTRY_POINTS, "summarize"):
        function = vars(scope.module).get(name)
        if callable(function):
            every = inspect.signature(function).parameters.values()
            spelled = [each.name if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) else "..." for each in every]
            found[name] = {"arguments": spelled, "with_defaults": [each.name for each in every if each.default is not each.empty]}
    return found


def _used_by(roots: Iterable[Any]) -> list[Any]:
    owners = {name for name, module in list(sys.modules.items()) if is_own(module)}
    return list(generators.reachable(roots, owners))


def _own_functions(used: Iterable[Any]) -> list[types.FunctionType]:
    functions = [each for each in used if issubclass(type(each), types.FunctionType)]
    return [function for function in functions if is_own(sys.modules.get(function.__globals__.get("__name__", "")))]


def _names(functions: Iterable[types.FunctionType]) -> set[str]:
    return set().union(*(generators.names_in(function.__code__) for function in functions))


def changes_surroundings(scope: Scope) -> bool:
    functions = _own_functions(_used_by(vars(scope.module).get(name) for name in ENTRY_POINTS))
    names = _names(functions)
    return bool(SURROUNDINGS & names) or ("environ" in names and any(map(_sets_variables, _nodes(functions))))


def _nodes(functions: Iterable[Any]) -> list[ast.AST]:
    nodes: list[ast.AST] = []
    for function in functions:
        try:
            nodes += ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function))))
        except (OSError, SyntaxError, TypeError):
            continue
    return nodes


def _last_name(node: ast.AST) -> str:
    if isinstance(node, ast.Attribute):
        return node.attr
    return node.id if isinstance(node, ast.Name) else ""


def _sets_variables(node: ast.AST) -> bool:
    return isinstance(node, ast.Subscript) and _last_name(node.value) == "environ" and not isinstance(node.ctx, ast.Load)


def parameters_read(scope: Scope, name: str) -> list[str]:
    """The keys in `params["key"]`."""
    function = vars(scope.module)[name]
    params = list(inspect.signature(function).parameters)[1 if name == "fit" else 0]
    reads = [node for node in _nodes([function]) if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load)]
    keys = [node.slice for node in reads if isinstance(node.value, ast.Name) and node.value.id == params]
    return sorted({key.value for key in keys if isinstance(key, ast.Constant) and isinstance(key.value, str)})


def _draws_unseeded(functions: list[types.FunctionType]) -> bool:
    calls = [node for node in _nodes(functions) if isinstance(node, ast.Call)]
    seeds_itself = any(_last_name(call.func) in ("seed", "default_rng", "RandomState", "Random") and call.args for call in calls)
    return bool({"random", "default_rng"} & _names(functions)) and not seeds_itself


def _draws_in_children(functions: list[types.FunctionType]) -> bool:
    if not POOLS & _names(functions):
        return False
    for function in functions:
        starts = [node for node in _nodes([function]) if isinstance(node, ast.Call) and _last_name(node.func) in PARALLEL_CALLS]
        given = [argument for call in starts for argument in (*call.args[:1], *(keyword.value for keyword in call.keywords))]
        tasks = [function.__globals__.get(node.id) for each in given for node in ast.walk(each) if isinstance(node, ast.Name)]
        tasks += [getattr(module, _last_name(each), None) for each in given for module in tasks if is_own(module)]
        if _draws_unseeded(_own_functions(_used_by(tasks))):
            return True
    return False


def _leaks_state(function: types.FunctionType) -> bool:
    """A change that only some fits make, and that nothing takes back."""
    def changes(node: ast.AST) -> bool:
        return _sets_variables(node) or (isinstance(node, ast.Call) and _last_name(node.func) in ("seterr", "putenv"))

    nodes = _nodes([function])
    in_branches = {inner for node in nodes if isinstance(node, ast.If) for inner in ast.walk(node) if changes(inner)}
    return bool(in_branches) and all(node in in_branches for node in nodes if changes(node))


def correction_of(scope: Scope, name: str) -> str | None:
    """Why fits of this function did not follow from their keys before calls were kept apart; None if they did."""
    used = _used_by([vars(scope.module)[name]])
    for module in _names(_own_functions(used)) - vars(scope.module).keys():
        # One that the function imports itself.
        if any(os.path.isfile(os.path.join(folder, f"{module}.py")) for folder in sys.path[:2]) and (late := installed(module)):
            used += _used_by(vars(late).get(attribute) for attribute in _names(_own_functions(used)))

    functions = _own_functions(used)
    if seeds.worth_seeding(map(generators.Lasting, generators.among(used))):
        return "its module-level generator is now seeded for each call"
    if _draws_in_children(functions):
        return "the draws of its child processes are now seeded"
    if any(map(_leaks_state, functions)):
        return "its settings and variables are now set back after each call"
    return None
