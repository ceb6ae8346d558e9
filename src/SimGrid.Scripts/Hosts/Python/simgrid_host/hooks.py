"""Importing this makes a process one whose draws follow from keys: the interpreter, or a child that gets its first task."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import children, imports, seeds


def receive_task(work: Callable[..., Any], key: bytes, parent: int) -> children.Task:
    return children.Task(work, key, parent)


seeds.replace_entropy()
seeds.watch_global_states()
children.seed_forks()
imports.watch()
