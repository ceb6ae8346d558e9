"""The session is the judge: it makes the first calls that a worker has made, and the run goes on only if it gets the same."""

from __future__ import annotations

import contextlib
import copy
import io
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from . import adapters, comparing, random_state
from .captures import Capture
from .comparing import Outcome
from .errors import SimGridError, StudyError
from .study_file import Script, StudyFile
from .travel import reducers
from .travel.packing import Packer


class Difference(StudyError):
    """A worker got another result than the session."""

    script = ""


def check(study: StudyFile, calls: list[dict[str, Any]]) -> None:
    """`calls` are as SessionCheck.cs lists them."""
    if study.extras.setup is not None:
        unseen(study.extras.setup)
    for call in calls:
        if call["script"] in study.scripts and (difference := _difference_in(call, study.scripts[call["script"]])):
            raise _refusal(difference, call, study.scripts[call["script"]])


def _difference_in(call: dict[str, Any], script: Script) -> str | None:
    capture = Capture(call["file"])
    classes = script.packer.classes
    entry_point = next(each for each in script.entry_points if each.role.name == call["function"])

    def make_call() -> Outcome:
        positional, named = capture.part("arguments", classes)
        with _on_copies(script.packer) as protect, random_state.borrowed(capture.part("random", []), script.packer.generators):
            function = entry_point.here(protect)
            return unseen(lambda: function(*positional, **named))

    try:
        theirs = capture.outcome(classes)
        ours = None if theirs is None else make_call()
    except SimGridError:
        # What cannot be pickled cannot be compared.
        return None
    if ours is None or theirs is None:
        return None
    if isinstance(ours.error, LookupError) and str(ours.error).startswith(adapters.NOTHING_GIVES):
        raise StudyError(f"{script.place}: {ours.error}")
    return comparing.lasting_difference(ours, theirs._replace(seconds=call["seconds"]), make_call)


def unseen(work: Callable[[], Any]) -> Outcome:
    """Nothing that it prints or warns of is shown, and the directory and the environment are set back."""
    with contextlib.ExitStack() as undo:
        undo.callback(os.chdir, os.getcwd())
        undo.callback(_set_back_variables, dict(os.environ), len(sys.modules))
        undo.enter_context(contextlib.redirect_stdout(io.StringIO()))
        undo.enter_context(contextlib.redirect_stderr(io.StringIO()))
        undo.enter_context(warnings.catch_warnings(record=True))
        started = time.perf_counter()
        try:
            outcome = Outcome(work(), seconds=time.perf_counter() - started)
        except (Exception, SystemExit) as error:
            outcome = Outcome(error=error)
    return outcome


def _set_back_variables(before: dict[str, str], modules_before: int) -> None:
    """A library that the call imported needs those that it has set."""
    for name in os.environ.keys() - before.keys() if len(sys.modules) == modules_before else ():
        del os.environ[name]
    os.environ.update({name: value for name, value in before.items() if os.environ.get(name) != value})


@contextlib.contextmanager
def _on_copies(packer: Packer) -> Iterator[Callable[[Any], Any]]:
    """A call may change what it uses, as by fitting a global model. So meanwhile the session's functions see copies."""
    copies: dict[int, Any] = {id(each): each for each in (*packer.library_objects, *packer.generators, *sys.modules.values())}

    def protect(value: Any) -> Any:
        if isinstance(value, ModuleType) or reducers.is_compiled(value):
            return value
        try:
            return copy.deepcopy(value, copies)
        except Exception:
            return value

    with contextlib.ExitStack() as undo:
        for space in packer.spaces.values():
            undo.callback(_set_back, space.names, dict(space.names))
            sent = [name for name in (*space.sent, *space.partly_sent) if name in space.names]
            space.names.update({name: protect(space.names[name]) for name in sent})
        for function in packer.functions:
            holders = [(function, "__defaults__"), (function, "__kwdefaults__")]
            for holder, name in [*holders, *((cell, "cell_contents") for cell in function.__closure__ or ())]:
                with contextlib.suppress(ValueError):
                    value = getattr(holder, name)
                    undo.callback(setattr, holder, name, value)
                    setattr(holder, name, protect(value))
                    copies[id(getattr(holder, name))] = getattr(holder, name)
        yield protect


def _set_back(names: dict[str, Any], before: dict[str, Any]) -> None:
    for name in names.keys() - before.keys():
        del names[name]
    names.update(before)


def _refusal(difference: str, call: dict[str, Any], script: Script) -> Difference:
    place = "prepare" if call["function"] == "prepare" else script.place
    said = f"\nThe worker said: {call['error']}" if call["error"] else ""
    refusal = Difference(
        f"{place} gives another result in a worker than in this session, for {call['scenario']}: {difference}{said}\n"
        "No fit was stored. The likely cause is a setting, a patch or a cache inside a library, which this session has and a new "
        "one lacks. Make it in a function, and give that as `setup`, which each worker runs. If the difference does not matter, "
        "give check=False")
    refusal.script = call["script"]
    return refusal
