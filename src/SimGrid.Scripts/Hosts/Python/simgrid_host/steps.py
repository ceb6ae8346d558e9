"""The step that each kind of call takes. It is given the call's place in the request, and returns its encoded value."""

from __future__ import annotations

import contextlib
import pickle
import sys
from collections.abc import Callable, Mapping
from typing import Any

from . import data, folds, generators, graphs, is_own, reads, saving, seeds
from .copies import copier, own_copy
from .interpreter import Interpreter, Kept
from .values import encode, fields_of

NOTHING_KEPT = Kept(None, [])


def _unpacked(parameters: Any) -> dict[str, Any]:
    """A level that is an object of the session comes as bytes."""
    return {name: pickle.loads(value) if type(value) is bytes else value for name, value in dict(parameters).items()}


def watched(own_reads: reads.Reads, call: Callable[[], Any]) -> Any:
    own_reads.has_copied_variables = False
    reads.current = own_reads
    try:
        return call()
    finally:
        reads.current = None


class Step:
    def __init__(self, host: Interpreter, request: dict[str, Any]) -> None:
        self.host = host
        self.request = request
        request.update(params=_unpacked(request["params"]), scenario=_unpacked(request["scenario"]))
        self.capture = request["capture"]
        self.reads = host.scope.reads
        self.name = request["name"]
        self.function = vars(host.scope.module)[self.name]
        self.arguments = request["arguments"]
        self.params = copier(request["params"])
        self.fixed = host.kept.get(request["fixed"], NOTHING_KEPT)
        self.seeds = request["seeds"]
        self.takes_params = request["positional"][-1:] in (["params"], ["scenario"])
        self.takes_singles = bool(request["from_params"] or request["from_scenario"])
        self.lends_large = self.name not in host.scope.needs_copies
        self.rng: Any = None

    def take(self, index: int) -> bytes | None:
        raise NotImplementedError

    def seeded(self, index: int) -> bytes | None:
        try:
            seeds.start_call(self.seeds[index], self.fixed.generators)
            return self.take(index)
        except ValueError as error:
            if not self.lends_large or "read-only" not in str(error):
                raise

        # It writes to a large array that it was only lent. It starts again with a copy, and gets copies from now on.
        self.lends_large = False
        self.host.scope.needs_copies.add(self.name)
        self.host.undo_changes(is_thorough=True)
        return self.seeded(index)

    def named_arguments(self, index: int, given: Mapping[str, Any]) -> dict[str, Any]:
        named = {}
        for name in self.arguments:
            if name == "rng":
                named[name] = self.rng = seeds.new_generator()
            elif name == "replication":
                named[name] = self.request["replications"][index]
            elif name == "fixed":
                named[name] = own_copy(self.fixed.value, self.lends_large)
            elif name == "params":
                named[name] = self.params()
            elif name == "scenario":
                named[name] = own_copy(self.request["scenario"])
            else:
                named[name] = given.get(name)
        return named

    def single_parameters(self) -> Any:
        request = self.request
        singles = {name: request["scenario"].get(name) for name in request["from_scenario"]}
        singles.update((name, request["params"][name]) for name in request["from_params"])
        return own_copy(singles)

    def call(self, named: dict[str, Any], *subject: Any) -> Any:
        """Adds the parameters, whole or singly, to the further arguments and the data or results."""
        if self.takes_singles:
            named = {**self.single_parameters(), **named}
        positional = (*subject, self.params()) if self.takes_params else subject
        if self.capture:
            from . import capture
            return capture.make_call(self.request, self.host.scope, (self.function, positional, named), self.watched)
        return self.watched(positional, named)

    def watched(self, positional: tuple[Any, ...], named: dict[str, Any]) -> Any:
        return watched(self.reads, lambda: self.function(*positional, **named))

    def within_limit(self, name: str, content: bytes) -> bytes | None:
        if len(content) <= self.request["limits"][name]:
            return content
        self.host.remarks["too_large"] = {"part": name, "bytes": float(len(content))}
        return None

    def remark_bytes(self, name: str, content: bytes) -> None:
        self.host.remarks[name] = self.within_limit(name, content)


class Preparing(Step):
    def take(self, index: int) -> bytes | None:
        host = self.host
        host.kept.pop(self.request["place"], None)
        value = self.call(self.named_arguments(index, {}))
        owners = {name for name, module in list(sys.modules.items()) if is_own(module)}
        made = seeds.untracked(generators.reachable([value], owners))
        host.kept[self.request["place"]] = Kept(value, seeds.worth_seeding(made))
        if host.scope.files and host.scope.files.touched():
            host.remarks["keeps_files"] = True
        host.keep_files()
        return None


class Generating(Step):
    def __init__(self, host: Interpreter, request: dict[str, Any]) -> None:
        super().__init__(host, request)
        self.slots = request["slots"]
        self.last_known = b""
        if request["begins_block"]:
            host.held.clear()

    def take(self, index: int) -> bytes | None:
        request = self.request
        named = self.named_arguments(index, {})
        states = self.states_now() if index < request["sketches"] else None
        seeds.was_seeded_by_script = False
        value = self.call(named)
        parts = data.parts_of(value)
        if parts is None:
            self.host.remarks["parts"] = [str(name) for name in value] if isinstance(value, Mapping) else []
            return None

        if states is not None:
            self.remark_sketch(parts, states, self.states_now())
        if request["folds"]:
            parts.update(folds.fold_of(parts["data"], request["folds"][index], request["response"]))
        if request["fold_columns"]:
            self.remark_rows(parts["data"])
        if request["table"]:
            self.remark_table(parts)
        if request["save"]:
            with contextlib.suppress(ValueError):
                self.remark_bytes("saved", saving.dump(parts))
        known = {"truth": parts.get("truth")}
        if parts.get("holdout") is not None:
            known["has_holdout"] = True

            # The response of a generator's own holdout stays in it unless that has it by name.
            hides_response = request["folds"] or data.has_named_response(parts["holdout"], request["response"])
            if hides_response or (type(parts["holdout"]) is tuple and len(parts["holdout"]) == 2):
                known.update(folds.known_responses(parts, request["response"]))
            if hides_response:
                parts["holdout"] = folds.without_response(parts["holdout"], request["response"])
        if self.slots:
            # The script may fill the same array again at its next call.
            self.host.held[self.slots[index]] = own_copy(parts) if len(self.seeds) > 1 or self.host.scope.objects else parts

        # The truth seldom changes, and is then sent only once.
        encoded = encode(known)
        if encoded == self.last_known:
            return None
        self.last_known = encoded
        return self.within_limit("result", encoded)

    def states_now(self) -> list[bytes]:
        return seeds.states([*(lasting.generator for lasting in self.fixed.generators), *filter(None, [self.rng])])

    def remark_sketch(self, parts: Mapping[str, Any], before: list[bytes], after: list[bytes]) -> None:
        remarks = self.host.remarks
        remarks["sketch"] = data.sketch(parts["data"])
        remarks["seeds_itself"] = seeds.was_seeded_by_script or None
        remarks["draws"] = seeds.took_entropy() + b"".join(state for state in after if state not in before)

    def remark_rows(self, whole: Any) -> None:
        try:
            self.remark_bytes("rows", encode(folds.describe_rows(whole, self.request)))
        except LookupError as error:
            self.host.remarks["no_rows"] = str(error)

    def remark_table(self, parts: Mapping[str, Any]) -> None:
        try:
            tables = {name: data.as_table(parts.get(name)) for name in ("data", "holdout")}
            self.remark_bytes("table", encode({**tables, "graph": graphs.as_graph(parts.get("graph"), parts.get("data"))}))
        except Exception as error:
            self.host.remarks["no_table"] = str(error)


class Fitting(Step):
    def __init__(self, host: Interpreter, request: dict[str, Any]) -> None:
        super().__init__(host, request)
        self.slots = request["slots"]
        self.given = request["given"]
        self.folds = request["folds"]
        self.shared = host.kept.get(request["shared"], NOTHING_KEPT).value
        self.parts = [name for name in ("data", *self.arguments) if name in data.PARTS]

    def take(self, index: int) -> bytes | None:
        given: dict[str, Any] = {}
        if self.slots:
            held = self.host.held[self.slots[index]]
            for name in self.parts:
                given[name] = own_copy(held.get(name))
        elif self.shared:
            given = own_copy(self.shared, self.lends_large)
        if self.given:
            given.update(own_copy(self.given[0]) if self.folds else self.given[index])
        if self.folds:
            return self.within_limit("result", encode(self.fit_fold(index, given)))

        result = self.fit(index, given)
        if isinstance(result, dict) and result.get("saved") is not None:
            result = self.without_saved(result)
        return self.within_limit("result", encode(result))

    def fit(self, index: int, given: dict[str, Any]) -> Any:
        named = self.named_arguments(index, given)
        if given.get("holdout") is None:
            return self.call(named, given["data"])
        held_index = folds.index_of(given["holdout"])
        return folds.in_order_of(held_index, self.call(named, given["data"]))

    def fit_fold(self, index: int, whole: dict[str, Any]) -> dict[str, Any]:
        """Returns all that SimGrid needs of its result."""
        request = self.request
        fold = folds.fold_of(whole["data"], self.folds[index], request["response"])
        responses = folds.response_in(fold["holdout"], request["response"])
        holdout = folds.without_response(fold["holdout"], request["response"])
        result = self.fit(index, {**whole, "data": fold["data"], "holdout": holdout})
        prediction = (result if isinstance(result, Mapping) else fields_of(result) or {}).get("prediction")
        if request["score"] is None or prediction is None:
            return {"prediction": prediction}

        score = self.host.scope.function_named(request["score"])
        predictions = [prediction] if request["path_length"] is None else folds.along_path(prediction, request["path_length"])
        return {"scores": [watched(self.reads, lambda: folds.score_by(score, responses, each)) for each in predictions]}

    def without_saved(self, result: dict[str, Any]) -> dict[str, Any]:
        self.remark_bytes("saved", saving.dump(result["saved"]))
        return {name: value for name, value in result.items() if name != "saved"}


class Tuning:
    """Calls the user's function that draws folds, or that scores a built-in model's."""

    def __init__(self, host: Interpreter, request: dict[str, Any]) -> None:
        self.host = host
        self.request = request
        self.function = host.scope.function_named(request["function"])

    def seeded(self, index: int) -> bytes | None:
        seeds.start_call(self.request["seeds"][index], [])
        return encode(watched(self.host.scope.reads, self.split if self.request["name"] == "split" else self.score))

    def split(self) -> Any:
        request = self.request
        whole = request["data"] if request["slot"] is None else own_copy(self.host.held[request["slot"]]["data"])
        return folds.folds_by(self.function, whole, request["response"], request["group"])

    def score(self) -> Any:
        return [folds.score_by(self.function, self.request["response"], self.request["prediction"])]
