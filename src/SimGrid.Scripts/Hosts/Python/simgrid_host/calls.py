"""Makes the calls of one request, one after another, and answers for each. Answers.cs describes what is sent."""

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
from .steps import Fitting, Generating, Preparing
from .summaries import Summarising
from .values import NOTHING, encode, encode_list

# The surroundings are looked at this often, and the answers so far are then sent.
SECONDS_BETWEEN_CHECKS = 0.012
MOST_WARNINGS = MOST_FRAMES = 20

STEPS = {"prepare": Preparing, "generate": Generating, "fit": Fitting, "summarise": Summarising, "summarize": Summarising}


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


class Outbox:
    """Answers that have not been sent."""

    def __init__(self, host: Interpreter) -> None:
        self.host = host
        self.seconds = array("d")
        self.values: list[bytes] = []
        self.remarks: list[dict[str, Any]] = []

    def add(self, seconds: float, value: bytes | None) -> None:
        self.seconds.append(seconds)
        self.values.append(value or NOTHING)
        self.remarks.append(self.host.remarks)

    def send(self, count: int, changed: bool = False, gave_up: bool = False) -> None:
        """Sends the first few, and drops the rest."""
        fields = {
            "seconds": wire.head(wire.REAL, count) + self.seconds[:count].tobytes(),
            "values": encode(encode_list(self.values[:count])),
            "remarks": encode_list([encode(remarks) if remarks else NOTHING for remarks in self.remarks[:count]]),
            "versions": encode(versions.new_versions()),
            "changed": encode(changed),
            "gave_up": encode(gave_up),
        }
        self.host.connection.send(wire.head(wire.LIST, len(fields), names=fields) + b"".join(fields.values()))
        del self.seconds[:], self.values[:], self.remarks[:]


def answer_once(host: Interpreter, work: Callable[[], Any]) -> None:
    """Answers a request that is no call of a script's function."""
    host.remarks = {}
    value = None
    try:
        value = encode(work())
    except (Exception, SystemExit) as error:
        host.remarks["error"] = describe(error)
    if "warnings" in host.remarks:
        forget_warnings(host)
    outbox = Outbox(host)
    outbox.add(0, value)
    outbox.send(1)


def answer_calls(host: Interpreter, request: dict[str, Any]) -> None:
    scope = host.enter(host.scopes[request["script"]])
    step = STEPS[request["name"]](host, request)
    last = len(request["seeds"]) - 1
    is_watched = request["watched"]
    outbox = Outbox(host)
    checked_at = perf_counter()
    host.is_timed = request["timed"]
    host.tell_clock(True)
    for index in range(last + 1):
        remarks = host.remarks = {}
        host.paused_for = 0
        if is_watched:
            os.write(1, b"\x1e")
        value = None
        started = perf_counter()
        try:
            value = step.seeded(index)
        except (Exception, SystemExit) as error:
            remarks["error"] = describe(error)
        if children.is_forked:
            # A child that the script forked has returned from its call.
            os._exit(0)
        ended = perf_counter()
        outbox.add(ended - started - host.paused_for, value)
        scope.restore_names()
        if "warnings" in remarks:
            forget_warnings(host)
        if not (is_watched or index == last or ended - checked_at > SECONDS_BETWEEN_CHECKS):
            continue

        # Any of the calls since the last check may have seen a change, so none of them is answered unless there was but one.
        changed = host.settle()
        if step.drew_unseeded() or (changed and len(outbox.values) > 1):
            outbox.send(0, changed, gave_up=True)
            break
        outbox.send(len(outbox.values), changed)
        checked_at = perf_counter()
    host.is_timed = False
