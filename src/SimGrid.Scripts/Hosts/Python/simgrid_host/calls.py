"""Answers a request for calls of one of a script's functions. Answers.cs describes the protocol.

Each call is seeded, made once, and followed by setting back whatever it changed. Answers are sent in groups, since a message
costs as much as a small call.
"""

from __future__ import annotations

import os
import traceback
import warnings
from array import array
from collections.abc import Callable
from time import perf_counter
from typing import Any

from . import HOST_FOLDER, children, imports, versions, wire
from .interpreter import Interpreter
from .steps import Fitting, Generating, Preparing, Step, Tuning
from .summaries import Summarising
from .values import NOTHING, encode, encode_list

MOST_UNSENT_BYTES = 1 << 14
MOST_WARNINGS = MOST_FRAMES = 20

# The seconds of a call, and its value and remarks as they are sent.
Answer = tuple[float, bytes, bytes]

STEPS: dict[str, Callable[[Interpreter, dict[str, Any]], Step | Tuning]] = {
    "prepare": Preparing, "generate": Generating, "fit": Fitting, "summarise": Summarising, "summarize": Summarising,
    "split": Tuning, "score": Tuning,
}


def record_warnings(host: Interpreter) -> None:
    def show(message: Any, category: type, *place: Any, **named: Any) -> None:
        if not imports.in_progress:
            noted = host.remarks.setdefault("warnings", [])
            text = f"{category.__name__}: {message}"
            if len(noted) < MOST_WARNINGS and text not in noted:
                noted.append(text)

    warnings.showwarning = show


def forget_warnings(host: Interpreter) -> None:
    """Python shows a warning once for each place, until its filters change."""
    warnings.resetwarnings()
    host.scope.restore_names()


def describe(error: BaseException) -> str:
    """Its message, and the script's own calls that led to it."""
    steps = traceback.extract_tb(error.__traceback__)
    own = [step for step in steps if not step.filename.startswith((HOST_FOLDER, "<frozen importlib"))]
    cause = traceback.format_exception_only(type(error), error)
    return "".join(cause + traceback.format_list(own[-MOST_FRAMES:])).strip()


def answer_calls(host: Interpreter, request: dict[str, Any]) -> None:
    host.enter(host.scopes[request["script"]])
    step = STEPS[request["name"]](host, request)
    count = len(request["seeds"])
    one_by_one = request["one_by_one"]
    host.is_timed = request["timed"]
    host.tell_clock(True)

    answers = []
    unsent_bytes = 0
    for index in range(count):
        if one_by_one:
            mark_new_call()
        answers.append(make_call(host, step, index, one_by_one))
        unsent_bytes += len(answers[-1][1]) + len(answers[-1][2])
        if one_by_one or unsent_bytes > MOST_UNSENT_BYTES or index == count - 1:
            # Later calls may have seen a change that raised no event, as compiled code can make. So it counts as a crash.
            if host.undo_outer_changes() and len(answers) > 1:
                os._exit(1)
            send_answers(host, answers)
            answers = []
            unsent_bytes = 0
    host.is_timed = False


def make_call(host: Interpreter, step: Step | Tuning, index: int, is_alone: bool) -> Answer:
    host.remarks = {}
    host.paused_for = 0
    value = None
    if host.scope.objects:
        host.scope.objects.restore()
    started = perf_counter()
    try:
        value = step.seeded(index)
    except (Exception, SystemExit) as error:
        host.remarks["error"] = describe(error)
    seconds = perf_counter() - started - host.paused_for
    if children.is_forked:
        # A child that the script forked has returned from its call.
        os._exit(0)

    host.undo_changes(is_thorough=is_alone)
    return finish_answer(host, seconds, value)


def answer_once(host: Interpreter, work: Callable[[], Any]) -> None:
    """Answers a request that is no call of a script's function."""
    host.remarks = {}
    value = None
    try:
        value = encode(work())
    except (Exception, SystemExit) as error:
        host.remarks["error"] = describe(error)
    send_answers(host, [finish_answer(host, 0.0, value)])


def finish_answer(host: Interpreter, seconds: float, value: bytes | None) -> Answer:
    if host.scope.reads.news:
        host.remarks["reads"], host.scope.reads.news = host.scope.reads.news, []
    if "warnings" in host.remarks:
        forget_warnings(host)
    return seconds, value or NOTHING, encode(host.remarks) if host.remarks else NOTHING


def mark_new_call() -> None:
    """So that a call is blamed only for what it printed itself."""
    os.write(1, b"\x1e")


def send_answers(host: Interpreter, answers: list[Answer]) -> None:
    seconds, values, remarks = zip(*answers)
    fields = {
        "seconds": wire.head(wire.REAL, len(seconds)) + array("d", seconds).tobytes(),
        "values": encode(encode_list(values)),
        "remarks": encode_list(remarks),
        "versions": encode(versions.new_versions()),
    }
    host.connection.send(wire.head(wire.LIST, len(fields), names=fields) + b"".join(fields.values()))
