"""The one version number, which the two packages repeat."""

from __future__ import annotations

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REPEATS = {"src/r/DESCRIPTION": r"^Version: (\S+)", "src/python/pyproject.toml": r'^version = "(.+)"'}


def agreed() -> str:
    version = _stated("Directory.Build.props", r"<Version>(.+)</Version>")
    for file, pattern in REPEATS.items():
        repeated = _stated(file, pattern)
        if repeated != version:
            sys.exit(f"error: {file}: the version is {repeated}, but that of Directory.Build.props is {version}")
    return version


def _stated(file: str, pattern: str) -> str:
    found = re.search(pattern, (ROOT / file).read_text(encoding="utf-8"), re.MULTILINE)
    if found is None:
        sys.exit(f"error: {file}: there is no version")
    return found[1]
