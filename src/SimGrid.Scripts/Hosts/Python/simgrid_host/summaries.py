"""Calls summarise on one method's results, and then on resamples of their rows. ScriptSummarising.cs describes the answer."""

from __future__ import annotations

import math
import numbers
import pickle
import random
import sys
from collections.abc import Callable, Mapping, Sized
from functools import cached_property
from typing import Any

from . import numpy
from .copies import own_copy
from .data import is_frame
from .steps import Step
from .values import encode, fields_of


def take_rows(frame: Any, rows: Any) -> Any:
    """Without pandas a frame is a dict of lists."""
    if not is_frame(frame):
        return {name: [column[row] for row in rows] for name, column in frame.items()}
    taken = frame.take(rows)
    taken.index = sys.modules["pandas"].RangeIndex(len(rows))
    return taken


def resampler(seed: bytes, size: int) -> Callable[[], Any]:
    """The rows come from a stream of their own, so two methods get the same ones whatever the script draws."""
    number = int.from_bytes(seed, "little")
    if numpy:
        generator = numpy.random.Generator(numpy.random.PCG64(number))
        return lambda: generator.integers(size, size=size)
    plain = random.Random(number)
    return lambda: plain.choices(range(size), k=size)


def number_of(value: Any) -> float | None:
    """None unless it is one number, which may be missing."""
    pandas = sys.modules.get("pandas")
    if value is None or (pandas and value is pandas.NA):
        return math.nan
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    return float(value) if isinstance(value, numbers.Real) else None


def parts_of(value: Any) -> list[tuple[Any, Any]] | None:
    """None if it has no named parts."""
    pandas = sys.modules.get("pandas")
    if is_frame(value):
        return [(name, column.iloc[0]) for name, column in value.items()] if len(value) == 1 else None
    if pandas and isinstance(value, pandas.Series):
        return None if isinstance(value.index, pandas.RangeIndex) else list(value.items())
    named = value if isinstance(value, Mapping) else fields_of(value)
    return None if named is None else list(named.items())


def kind_of(value: Any) -> str:
    """Describes something that holds no named numbers."""
    if is_frame(value):
        return f"a data frame of {len(value)} rows"
    if isinstance(value, str):
        return "text"
    if value is None:
        return "nothing"
    if number_of(value) is not None:
        return "a value without a name"
    if isinstance(value, Sized):
        return f"{len(value)} values without names" if len(value) else "nothing"
    return f"a {type(value).__name__}"


class NamedNumbers:
    """The named numbers in what summarise returned, and what else it holds."""

    def __init__(self, returned: Any) -> None:
        self.names: list[str] = []
        self.values: list[float] = []
        self.faults: list[str] = []
        self.add(returned, "")

    def add(self, value: Any, name: str) -> None:
        if name and (number := number_of(value)) is not None:
            self.names.append(name)
            self.values.append(number)
        elif parts := parts_of(value):
            for part, inner in parts:
                self.add(inner, f"{name}_{part}" if name else str(part))
        else:
            self.faults.append(kind_of(value) + (f" for '{name}'" if name else ""))


class Summarising(Step):
    def take(self, index: int) -> bytes | None:
        request = self.request
        size = request["size"]
        whole = self.summary_of(range(size))
        answer: dict[str, Any] = {"names": whole.names, "values": whole.values, "faults": whole.faults}
        is_wanted = not request["wanted"] or any(name in request["wanted"] for name in whole.names)
        if is_wanted and 0 < len(whole.names) <= request["most"]:
            warnings = list(self.host.remarks.get("warnings", []))
            answer.update(self.resampled(whole.names, resampler(request["resampling"][0], size)))
            self.host.remarks["warnings"] = warnings
        return encode(answer)

    def summary_of(self, rows: Any) -> NamedNumbers:
        self.host.scope.restore_names()
        given: dict[str, Any] = {"truth": self.truth_at(rows)} if "truth" in self.arguments else {}
        if "saved" in self.arguments:
            given["saved"] = [self.saved[row] for row in rows]
        results = take_rows(self.request["results"], rows)
        return NamedNumbers(self.call(self.named_arguments(0, given), results))

    @cached_property
    def saved(self) -> list[Any]:
        return [None if content is None else pickle.loads(content) for content in self.request["saved"]]

    def truth_at(self, rows: Any) -> dict[str, Any]:
        """A truth that varies has a value, or a row, for each row of the results."""
        truth = dict(own_copy(self.request["constant_truth"]))
        if self.request["varying_truth"] is not None:
            truth.update(take_rows(self.request["varying_truth"], rows).items())
        for name, vectors in dict(self.request["varying_vectors"]).items():
            truth[name] = take_rows(vectors, rows)
        return truth

    def resampled(self, names: list[str], next_rows: Callable[[], Any]) -> dict[str, Any]:
        """Each name's value in each resample, which is NaN where it gave none; and the first error."""
        found = []
        first_error = None
        for _ in range(self.request["resamples"]):
            rows = next_rows()
            try:
                summary = self.summary_of(rows)
                found.append(dict(zip(summary.names, summary.values)))
            except Exception as error:
                first_error = first_error or f"{type(error).__name__}: {error}"
                found.append({})
        return {"draws": [each.get(name, math.nan) for name in names for each in found], "resample_error": first_error}
