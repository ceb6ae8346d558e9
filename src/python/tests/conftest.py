"""Each test works in a folder of its own. SIMGRID_PROGRAM names the program, which is by default the checkout's Release build."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest

SOURCES = Path(__file__).resolve().parents[1]
BUILT = SOURCES.parents[1] / "artifacts" / "bin" / "SimGrid.Cli" / "release" / "simgrid"

os.environ.setdefault("SIMGRID_PROGRAM", str(BUILT))
sys.path.insert(0, str(SOURCES))


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]
