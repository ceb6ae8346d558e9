"""What can be told about a script by reading its functions."""

from __future__ import annotations

import ast
import inspect
import textwrap
from typing import Any

from .scopes import Scope

ENTRY_POINTS = ("prepare", "generate", "fit", "summarise", "summarize")
SUMMARY_NAMES = ENTRY_POINTS[3:]
COLLECTING: dict[Any, str] = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "..."}


def signatures(scope: Scope) -> dict[str, Any]:
    functions = {name: vars(scope.module).get(name) for name in ENTRY_POINTS}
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


def _keys_read(function: Any) -> dict[str, list[str]]:
    """For each name, the keys in `name["key"]`."""
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    except (OSError, SyntaxError, TypeError):
        return {}

    keys: dict[str, list[str]] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load) and isinstance(node.value, ast.Name):
            if isinstance(node.slice, ast.Constant) and isinstance(node.slice.value, str):
                keys.setdefault(node.value.id, []).append(node.slice.value)
    return keys


def statements_in(code: bytes) -> list[list[int]]:
    """For each statement in a file: its first and last line, and whether it defines or mentions summarise."""
    return [
        [statement.lineno, statement.end_lineno or 0, int(_defines_summary(statement)), int(_mentions_summary(statement))]
        for statement in ast.parse(code).body
    ]


def _defines_summary(statement: ast.stmt) -> bool:
    """A decorator could hand the function to other code."""
    return isinstance(statement, ast.FunctionDef) and statement.name in SUMMARY_NAMES and not statement.decorator_list


def _mentions_summary(statement: ast.stmt) -> bool:
    """As a name or as a whole string."""
    fields = (value for node in ast.walk(statement) for _, value in ast.iter_fields(node))
    return any(isinstance(value, str) and value in SUMMARY_NAMES for value in fields)
