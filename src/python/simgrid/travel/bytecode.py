"""Compiled code, without the file, the lines and the docstring that it was written with."""

from __future__ import annotations

import __future__
import dis
import inspect
import sys
from collections.abc import Iterator
from types import CodeType
from typing import Any

FILE_NAME = "<session>"
LATE_ANNOTATIONS = __future__.annotations.compiler_flag
HAS_DOCSTRING = getattr(inspect, "CO_HAS_DOCSTRING", 0)
MOST_IN_A_BYTE = 255


def nested(code: CodeType) -> Iterator[CodeType]:
    """It and all the code inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def bare(code: CodeType) -> CodeType:
    instructions, constants = _without_docstring(code)
    return code.replace(
        co_code=instructions,
        co_consts=tuple(bare(each) if isinstance(each, CodeType) else each for each in constants),
        co_flags=code.co_flags & ~(LATE_ANNOTATIONS | HAS_DOCSTRING),
        co_filename=FILE_NAME,
        co_firstlineno=1,
        **_all_on_one_line(len(instructions)),
    )


def _without_docstring(code: CodeType) -> tuple[bytes, list[Any]]:
    """A docstring is a constant that nothing loads, and it shifts the others. So they are numbered again, in order of use."""
    if len(code.co_consts) > MOST_IN_A_BYTE:
        return code.co_code, list(code.co_consts)

    instructions = bytearray(code.co_code)
    constants = [None]
    numbers = {old: 0 for old, constant in enumerate(code.co_consts) if constant is None}
    for offset in range(0, len(instructions), 2):
        if instructions[offset] in dis.hasconst:
            old = instructions[offset + 1]
            if old not in numbers:
                numbers[old] = len(constants)
                constants.append(code.co_consts[old])
            instructions[offset + 1] = numbers[old]
    return bytes(instructions), constants


def _all_on_one_line(size: int) -> dict[str, Any]:
    """A table of lines for so many bytes of code. Tracebacks need one that covers them all."""
    if sys.version_info < (3, 10):
        return {"co_lnotab": b""}
    same_line = b"\x02\x00" if sys.version_info < (3, 11) else b"\xe8\x00"
    return {"co_linetable": same_line * (size // 2)}
