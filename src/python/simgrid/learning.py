"""What workers have shown that a script needs, beyond what its code names.

A worker has a tripwire for each other variable of the session. When a call touches one the run ends, and the next sends that
variable too. What was learnt is kept in the folder, under a hash of the script as it would be without it.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .travel.spaces import Space

FILE_NAME = "learnt.json"

# Stands among a script's names once its result has differed from the session's.
HAS_DIFFERED = "all settings"

# Python's own, and the history of a notebook.
UNWATCHED = re.compile(r"__.*|_+|_i+|_i?\d+|_[iod]h|In|Out|exit|quit|get_ipython")

Learnt = dict[str, list[str]]


def read(results: Path) -> Learnt:
    try:
        learnt = json.loads((results / "study" / FILE_NAME).read_bytes())
    except (OSError, ValueError):
        return {}
    return {key: names for key, names in learnt.items() if isinstance(names, list)} if isinstance(learnt, dict) else {}


def add(learnt: Learnt, key: str, name: str) -> bool:
    """Returns whether it was new."""
    is_new = name not in learnt.get(key, [])
    learnt[key] = sorted({*learnt.get(key, []), name})
    return is_new


def companions(names: Iterable[str], spaces: Iterable[Space]) -> list[str]:
    """With draw_t comes draw_normal, since each would otherwise cost a run of its own."""
    functions = [space.spell(name) for space in spaces for name, value in space.names.items() if callable(value)]
    stems = tuple(name.rpartition("_")[0] + "_" for name in names if name in functions and "_" in name.strip("_"))
    return [name for name in functions if name.startswith(stems)]


def session_context(spaces: Iterable[Space]) -> dict[str, Any]:
    """What the program passes on to its workers. SessionContext.cs describes it."""
    names = {space.spell(name) for space in spaces for name in space.names if not UNWATCHED.fullmatch(name)}
    return {"directory": os.getcwd(), "variables": sorted(names), "functions": [], "attached": [], "options": {}}
