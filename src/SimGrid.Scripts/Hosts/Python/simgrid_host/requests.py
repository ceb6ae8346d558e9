"""Takes SimGrid's requests until it closes the connection."""

from __future__ import annotations

import faulthandler
import gc
import os
from typing import Any

from . import calls, imports, reading, reads, versions
from .interpreter import Interpreter, Kept


def load(host: Interpreter, request: dict[str, Any]) -> Any:
    scope = host.load(request["script"], request["path"], request["folder"], request["session"])
    if request["fits_folds"]:
        scope.note_objects()
    return {"functions": reading.signatures(scope)}


def defines(host: Interpreter, request: dict[str, Any]) -> bool:
    return host.scopes[request["script"]].function_named(request["name"]) is not None


def outline(host: Interpreter, request: dict[str, Any]) -> Any:
    return reading.statements_in(request["code"])


def keep(host: Interpreter, request: dict[str, Any]) -> None:
    host.kept[request["place"]] = Kept(request["value"], [])


def give(host: Interpreter, request: dict[str, Any]) -> Any:
    return host.kept[request["place"]].value


def installed_versions(host: Interpreter, request: dict[str, Any]) -> Any:
    return versions.installed_versions(request["names"])


def free(host: Interpreter, request: dict[str, Any]) -> None:
    host.held.clear()
    gc.collect()


ACTIONS = {
    "load": load, "defines": defines, "outline": outline, "keep": keep, "give": give, "versions": installed_versions,
    "free": free,
}


def answer(host: Interpreter, request: dict[str, Any]) -> None:
    if request["action"] == "call":
        calls.answer_calls(host, request)
    else:
        calls.answer_once(host, lambda: ACTIONS[request["action"]](host, request))


def serve() -> None:
    # Windows has no shell to join the two outputs, and a call's words must follow the mark of its start.
    os.dup2(1, 2)
    faulthandler.enable(all_threads=False)
    host = Interpreter()
    imports.listener = host
    calls.record_warnings(host)
    reads.watch()
    while True:
        answer(host, host.connection.receive())
