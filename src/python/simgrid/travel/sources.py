"""Finds the text of a function, and spells it in one way whatever its comments, docstrings and spacing.

Text is preferred to bytecode, which differs with spacing and between versions of Python, and shows no lines in a traceback.
A file may have been edited since it was run, so text counts only if it compiles to the very code that the session has.
"""

from __future__ import annotations

import ast
import copy
import functools
import linecache
import warnings
from collections.abc import Iterator
from types import CodeType
from typing import Any

from . import bytecode

HOLDER = "_code"
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
LINES_APART = 100_000


def holder_of(code: CodeType, names: dict[str, Any]) -> str | None:
    """The text of a function `_code`, whose arguments are the code's free variables and whose body defines the code."""
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename, names))
    flags = code.co_flags & bytecode.LATE_ANNOTATIONS
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            node = _node_of(code, text, flags)
            holder = None if node is None else _spell(node, code)
            return holder if holder is not None and _stands_for(holder, code) else None
        except (SyntaxError, ValueError, RecursionError):
            # The file is no longer Python, or this Python cannot spell one of its f-strings.
            return None


def _node_of(code: CodeType, text: str, flags: int) -> ast.AST | None:
    wanted = bytecode.bare(code)
    for by_statement in (False, True):
        namesakes = [(each, node) for each, node in _compiled(text, flags, by_statement) if each.co_name == code.co_name]
        namesakes.sort(key=lambda pair: pair[0].co_firstlineno % LINES_APART != code.co_firstlineno)
        for candidate, node in namesakes:
            if bytecode.bare(candidate) == wanted:
                return node
    return None


@functools.lru_cache(maxsize=32)
def _compiled(text: str, flags: int, by_statement: bool) -> list[tuple[CodeType, ast.AST]]:
    """Each function's code with its syntax. IPython compiles a cell statement by statement, which gives other bytecode."""
    tree = ast.parse(text)
    nodes = dict(_by_name_and_line(tree))
    units = [ast.Module([statement], []) for statement in tree.body] if by_statement else [tree]
    codes = [code for unit in units for code in _codes_in(unit, flags)]
    return [(code, nodes[place]) for code in codes if (place := (code.co_name, code.co_firstlineno)) in nodes]


def _codes_in(unit: ast.Module, flags: int) -> Iterator[CodeType]:
    whole = compile(unit, bytecode.FILE_NAME, "exec", flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    return bytecode.nested(whole)


def _by_name_and_line(tree: ast.Module) -> Iterator[tuple[tuple[str, int], ast.AST]]:
    """Lambdas that share a line are moved apart, since compiled code tells only its line."""
    taken = set()
    for node in ast.walk(tree):
        if isinstance(node, DEFINITIONS):
            first = node.decorator_list[0] if node.decorator_list else node
            yield (node.name, first.lineno), node
        elif isinstance(node, ast.Lambda):
            while node.lineno in taken:
                ast.increment_lineno(node, LINES_APART)
            taken.add(node.lineno)
            yield ("<lambda>", node.lineno), node


def _spell(original: ast.AST, code: CodeType) -> str:
    node: Any = copy.deepcopy(original)
    _drop_what_was_evaluated(node)
    for inner in ast.walk(node):
        _drop_docstring(inner)
        if code.co_flags & bytecode.LATE_ANNOTATIONS:
            _quote_annotations(inner)

    holder: Any = ast.parse(f"def {HOLDER}({', '.join(code.co_freevars)}): pass").body[0]
    if isinstance(node, ast.Lambda):
        holder.body = [ast.Return(node)]
    elif node.name in code.co_freevars:
        holder.body = [node]
    else:
        holder.body = [ast.Global([node.name]), node]
    return ast.unparse(ast.fix_missing_locations(holder))


def _drop_what_was_evaluated(node: Any) -> None:
    """Decorators and defaults did their work when the function was defined. What came of it travels as values."""
    arguments = node.args
    arguments.defaults = []
    arguments.kw_defaults = [None] * len(arguments.kwonlyargs)
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    node.decorator_list = []
    node.type_params = []
    node.returns = None


def _drop_docstring(node: ast.AST) -> None:
    """And any other text that stands as a statement."""
    def is_text(statement: ast.AST) -> bool:
        return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)

    for field in ("body", "orelse", "finalbody"):
        statements = getattr(node, field, None)
        if isinstance(statements, list) and statements:
            statements[:] = [statement for statement in statements if not is_text(statement)] or [ast.Pass()]


def _quote_annotations(node: ast.AST) -> None:
    for field in ("annotation", "returns"):
        annotation = getattr(node, field, None)
        if annotation is not None:
            setattr(node, field, ast.Constant(ast.unparse(annotation)))


def _stands_for(holder: str, code: CodeType) -> bool:
    """It does not where the names mean something else outside their class, as `self.__private` does."""
    _, _, rebuilt, *_ = _codes_in(ast.parse(holder), 0)
    return rebuilt.co_freevars == code.co_freevars and _names_in(rebuilt) <= _names_in(code)


def _names_in(code: CodeType) -> set[str]:
    return {name for each in bytecode.nested(code) for name in (*each.co_names, *each.co_varnames, *each.co_cellvars)}
