"""An Apple processor runs only signed code. The SDK signs the program ad hoc, and this sees that nothing was missed."""

from __future__ import annotations

import struct
import sys
from pathlib import Path

MACH_O = 0xFEEDFACF
HEADER_BYTES = 32
CODE_SIGNATURE = 0x1D


def require_in(program: Path) -> None:
    for file in [program / "simgrid", *program.glob("*.dylib")]:
        if not _is_signed(file.read_bytes()):
            sys.exit(f"error: {file.name} has no signature, so macOS would refuse to run it; use a later .NET SDK")


def _is_signed(code: bytes) -> bool:
    magic, commands = struct.unpack_from("<I12xI", code)
    if magic != MACH_O:
        return False

    offset = HEADER_BYTES
    for _ in range(commands):
        kind, size = struct.unpack_from("<II", code, offset)
        if kind == CODE_SIGNATURE:
            return True
        offset += size
    return False
