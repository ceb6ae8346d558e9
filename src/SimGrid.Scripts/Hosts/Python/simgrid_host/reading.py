"""What can be told about a script by reading its functions."""

from __future__ import annotations

import ast
import inspect
import sys
import textwrap
import types
from collections.abc import Iterable
from typing import Any

from . import generators, is_own
from .scopes import Scope

ENTRY_POINTS = ("prepare", "generate", "fit", "summarise")
COLLECTING = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "..."}
SURROUNDINGS = {"chdir", "putenv", "seterr", "set_option", "set_config", "setrecursionlimit"}


def signatures(scope: Scope) -> dict[str, Any]:
    functions = {name: vars(scope.module).get(name) for name in (*ENTRY_POINTS, "summarize")}
    return {name: _signature_of(function) for name, function in functions.items() if callable(function)}


def _signature_of(function: Any) -> dict[str, Any]:
    arguments = inspect.signature(function).parameters.values()
    return {
        "arguments": [COLLECTING.get(each.kind, each.name) for each in arguments],
        "with_defaults": [each.name for each in arguments if each.default is not each.empty],
        "with_empty_lists": [each.name for each in arguments if type(each.default) is dict and not each.default],
        "by_name_only": [each.name for each in arguments if each.kind is each.KEYWORD_ONLY],
        "reads": _keys_read(function),
    }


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


def _keys_read(function: Any) -> dict[str, list[str]]:
    """For each name, the keys in `name["key"]`."""
    keys: dict[str, list[str]] = {}
    for node in _nodes([function]):
        if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load) and isinstance(node.value, ast.Name):
            if isinstance(node.slice, ast.Constant) and isinstance(node.slice.value, str):
                keys.setdefault(node.value.id, []).append(node.slice.value)
    return keys
