"""Reads from a function's code what it takes from outside itself."""

from __future__ import annotations

import dis
import itertools
from types import CodeType
from typing import Any, NamedTuple

from . import bytecode

LOADS_GLOBAL = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
LOADS_CELL = ("LOAD_DEREF", "LOAD_CLASSDEREF", "LOAD_FROM_DICT_OR_DEREF")
LOADS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD")

# They can reach a global that the code does not name.
REFLECTIVE = ("globals", "eval", "exec", "vars")

# Comes before a key in a chain.
KEY = "["

# A variable and the attributes that are then taken of it: ("scipy", "stats", "norm"). Or one key: ("settings", "[sd").
Chain = tuple[str, ...]


class Import(NamedTuple):
    """An import statement. A relative one has dots before its module."""

    module: str
    names: tuple[str, ...]


class Uses:
    def __init__(self, code: CodeType) -> None:
        self.globals: set[Chain] = set()
        self.cells: set[Chain] = set()
        self.imports: set[Import] = set()
        self.texts: set[str] = set()
        self.lists_subclasses = any("__subclasses__" in each.co_names for each in bytecode.nested(code))
        for each in bytecode.nested(code):
            self._read([step for step in dis.get_instructions(each) if step.opname != "EXTENDED_ARG"])

    def _read(self, steps: list[dis.Instruction]) -> None:
        for place, step in enumerate(steps):
            if step.opname in LOADS_GLOBAL:
                self.globals.add(_chain_at(steps, place))
            elif step.opname in LOADS_CELL:
                self.cells.add(_chain_at(steps, place))
            elif step.opname == "IMPORT_NAME":
                dots = "." * steps[place - 2].argval
                self.imports.add(Import(dots + step.argval, steps[place - 1].argval or ()))
            elif step.opcode in dis.hasconst:
                constants = step.argval if isinstance(step.argval, (tuple, frozenset)) else [step.argval]
                self.texts.update(constant for constant in constants if isinstance(constant, str))


def _chain_at(steps: list[dis.Instruction], place: int) -> Chain:
    if len(steps) > place + 2 and _takes_key(steps[place + 1], steps[place + 2]):
        return steps[place].argval, KEY + steps[place + 1].argval
    following = (steps[later] for later in range(place + 1, len(steps)))
    attributes = itertools.takewhile(lambda step: step.opname in LOADS_ATTRIBUTE, following)
    return (steps[place].argval, *(step.argval for step in attributes))


def _takes_key(key: dis.Instruction, taking: dis.Instruction) -> bool:
    is_subscript = taking.opname == "BINARY_SUBSCR" or taking.argrepr == "[]"
    return is_subscript and key.opname == "LOAD_CONST" and type(key.argval) is str and not taking.is_jump_target


def reads_argument(function: Any, name: str) -> bool:
    """Taken to be so where there is no code to tell."""
    code = getattr(function, "__code__", None)
    if code is None or name in code.co_cellvars:
        return True
    loaded = [step.argval for step in dis.get_instructions(code) if "LOAD_FAST" in step.opname]
    return any(name == each or (isinstance(each, tuple) and name in each) for each in loaded)
