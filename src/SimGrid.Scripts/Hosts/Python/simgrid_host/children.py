"""Seeds the work that a call gives to other processes: task by task, since any of them may get any task.

Importing this makes a process one whose draws follow from seeds. A new child does so when it unpickles its first task.
"""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from . import global_generators, imports, seeds

is_forked = False
_fork_key = b""


class Task:
    """A function that is seeded when it runs in a child."""

    def __init__(self, work: Callable[..., Any], key: bytes, parent: int | None = None) -> None:
        self.work = work
        self.key = key
        self.parent = os.getpid() if parent is None else parent

    def __reduce__(self) -> Any:
        # The class is named first, so a new process imports this module before the script or its helpers.
        return Task, (self.work, self.key, self.parent)

    def seed(self, key: bytes) -> None:
        if os.getpid() != self.parent:
            seeds.start_call(key)

    def __call__(self, /, *arguments: Any, **named: Any) -> Any:
        self.seed(self.key)
        return self.work(*arguments, **named)

    def run_item(self, numbered: tuple[int, Any]) -> Any:
        self.seed(seeds.derive(self.key, b"%d" % numbered[0]))
        return self.work(numbered[1])

    def run_arguments(self, numbered: tuple[int, Any]) -> Any:
        self.seed(seeds.derive(self.key, b"%d" % numbered[0]))
        return self.work(*numbered[1])


def seed_forks() -> None:
    def before() -> None:
        global _fork_key
        _fork_key = seeds.next_key("fork")

    def in_child() -> None:
        global is_forked
        is_forked = True
        seeds.start_call(_fork_key)

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=before, after_in_child=in_child)


def _wrap(owner: Any, name: str, call: Callable[..., Any]) -> None:
    """`call` takes the method's place, and gets the method as its first argument."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def method(self: Any, /, *arguments: Any, **named: Any) -> Any:
        return call(original.__get__(self), *arguments, **named)

    setattr(owner, name, method)


def seed_pools(module: Any) -> None:
    def apply(original: Any, func: Any, *rest: Any, **named: Any) -> Any:
        return original(Task(func, seeds.next_key("apply")), *rest, **named)

    def each(original: Any, func: Any, iterable: Any, *rest: Any, **named: Any) -> Any:
        return original(Task(func, seeds.next_key("map")).run_item, enumerate(iterable), *rest, **named)

    def each_spread(original: Any, func: Any, iterable: Any, *rest: Any, **named: Any) -> Any:
        task = Task(func, seeds.next_key("map"))
        return original(task.run_arguments, ((numbered,) for numbered in enumerate(iterable)), *rest, **named)

    _wrap(module.Pool, "apply_async", apply)
    for name in ("map", "map_async", "imap", "imap_unordered"):
        _wrap(module.Pool, name, each)
    for name in ("starmap", "starmap_async"):
        _wrap(module.Pool, name, each_spread)


def seed_processes(module: Any) -> None:
    def start(original: Any) -> Any:
        process = original.__self__
        if getattr(process, "_target", None) is not None:
            process._target = Task(process._target, seeds.next_key("process"))
        return original()

    _wrap(module.BaseProcess, "start", start)


def seed_executors(module: Any) -> None:
    def submit(original: Any, work: Any, /, *arguments: Any, **named: Any) -> Any:
        return original(Task(work, seeds.next_key("submit")), *arguments, **named)

    _wrap(module.ProcessPoolExecutor, "submit", submit)


def seed_joblib(module: Any) -> None:
    def tasks(calls: Iterable[Any], key: bytes) -> Iterator[Any]:
        for number, (work, arguments, named) in enumerate(calls):
            yield Task(work, seeds.derive(key, b"%d" % number)), arguments, named

    def call(original: Any, iterable: Iterable[Any]) -> Any:
        return original(tasks(iterable, seeds.next_key("joblib")))

    _wrap(module.Parallel, "__call__", call)


seeds.replace_entropy()
global_generators.install()
seed_forks()
imports.watch({
    "multiprocessing.pool": seed_pools,
    "multiprocessing.process": seed_processes,
    "concurrent.futures.process": seed_executors,
    "joblib.parallel": seed_joblib,
})
