"""Reads from a function's code what it takes from outside itself."""

from __future__ import annotations

import dis
import itertools
import re
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from . import bytecode

LOADS_GLOBAL = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
LOADS_CELL = ("LOAD_DEREF", "LOAD_CLASSDEREF", "LOAD_FROM_DICT_OR_DEREF")
LOADS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD")

# statsmodels and pandas look these up in their caller's globals: "y ~ np.log(x)", "x > @LIMIT".
CALLED_IN_FORMULA = re.compile(r"(?<![\w.])([^\W\d][\w.]*)\s*\(")
NAMED_IN_QUERY = re.compile(r"(?<!\w)@([^\W\d][\w.]*)")

# A variable and the attributes that are then taken of it: ("scipy", "stats", "norm").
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
        for each in bytecode.nested(code):
            self._read([step for step in dis.get_instructions(each) if step.opname != "EXTENDED_ARG"])

    def in_texts(self, names: dict[str, Any]) -> Iterator[Chain]:
        """The globals that its formulas and queries name. A bare name in a formula is taken for a column."""
        for text in self.texts:
            for dotted in NAMED_IN_QUERY.findall(text):
                yield tuple(dotted.split("."))
            for dotted in CALLED_IN_FORMULA.findall(text) if "~" in text else []:
                chain = tuple(dotted.split("."))
                value = names.get(chain[0])
                if callable(value) or isinstance(value, ModuleType):
                    yield chain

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
    following = (steps[later] for later in range(place + 1, len(steps)))
    attributes = itertools.takewhile(lambda step: step.opname in LOADS_ATTRIBUTE, following)
    return (steps[place].argval, *(step.argval for step in attributes))
