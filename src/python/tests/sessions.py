"""Stands in for a user: cells in this process, whole sessions in others, and the command line."""

from __future__ import annotations

import itertools
import os
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

SOURCES = str(Path(__file__).resolve().parents[1])

_numbers = itertools.count(1)


def write(name: str, text: str) -> Path:
    path = Path(name).resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return path


def cell(text: str, has_source: bool = True) -> dict[str, Any]:
    """The globals that it leaves. Without source it is as if typed at Python's own prompt."""
    file = str(write(f"cell-{next(_numbers)}.py", text)) if has_source else "<stdin>"
    names: dict[str, Any] = {"__name__": "__main__"}
    exec(compile(textwrap.dedent(text), file, "exec", dont_inherit=True), names)
    return names


def start(text: str, hash_seed: int = 0) -> subprocess.Popen[str]:
    """A new Python. What it prints, on either stream, is its `stdout`."""
    variables = {**os.environ, "PYTHONPATH": SOURCES, "PYTHONHASHSEED": str(hash_seed)}
    command = [sys.executable, str(write(f"session-{next(_numbers)}.py", text))]
    return subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def finish(session: subprocess.Popen[str]) -> str:
    printed, _ = session.communicate()
    assert session.returncode == 0, printed
    return printed


def command_line(*arguments: Any) -> subprocess.CompletedProcess[str]:
    """Its interpreters cannot import the package."""
    variables = {**os.environ, "SIMGRID_PYTHON": sys.executable, "PYTHONPATH": ""}
    command = [os.environ["SIMGRID_PROGRAM"], *map(str, arguments)]
    return subprocess.run(command, env=variables, capture_output=True, text=True)


def exported(folder: Any) -> str:
    done = command_line("export", folder, "--table", "estimates")
    assert done.returncode == 0, done.stderr
    return done.stdout
