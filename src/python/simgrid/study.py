"""A results folder, and what can be read from it."""

from __future__ import annotations

import hashlib
import json
import os
import pickle
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import pandas

from . import conditions, plain, replaying, tables
from .commands import Command, flags, show
from .errors import SimGridError, StudyError
from .report import Report
from .study_file import Method

FilePath = Union[str, "os.PathLike[str]"]
Names = Union[str, Iterable[str], None]


def stamp_of(folder: Path) -> str | None:
    """Tells the study that the folder holds from any other; None if it has no manifest to tell by."""
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        return hashlib.sha256(json.dumps([manifest["study"], manifest["inputs"]]).encode()).hexdigest()
    except (OSError, ValueError, KeyError, TypeError):
        return None


class Study:
    """The results of a study, as `run_study` and `read_study` return them. Each method reads the folder anew."""

    def __init__(self, folder: Path, methods: Mapping[str, Method]) -> None:
        self.folder = folder
        self._methods = methods
        self._stamp = stamp_of(folder)

    def __repr__(self) -> str:
        return f"<simgrid.Study in {self.folder}: see .summary(), .estimates(), .fits() and .report()>"

    def summary(
        self, *, by: Names = None, target: Names = None, metric: Names = None, reference: str | None = None,
        elements: bool = False, alpha: float | None = None, null_value: float | Mapping[str, float] | None = None,
        complete: bool = False,
    ) -> pandas.DataFrame:
        """A row for each scenario, method, target and measure, with its `value` and Monte Carlo SE, `mcse`.

        The options are those of `simgrid summarize`. Its warnings, such as of failed fits, are printed.
        """
        measures = _measure_flags(target, metric, reference, elements, alpha, null_value, complete)
        return self._table("summarize", *flags({"by": conditions.spell(by, "by")}), *measures)

    def estimates(self) -> pandas.DataFrame:
        """A row for each fit, target and element, with its truth, estimate, SE, interval and p-value."""
        return self._table("export", "--table", "estimates")

    def fits(self) -> pandas.DataFrame:
        """A row for each fit, with its status, error, warnings and time."""
        return self._table("export", "--table", "fits")

    def metrics(self) -> pandas.DataFrame:
        """A row for each fit, target and metric."""
        return self._table("export", "--table", "metrics")

    def tuning(self) -> pandas.DataFrame:
        """A row for each fold and candidate of a tuned parameter."""
        return self._table("export", "--table", "tuning")

    def saved(self, to: FilePath | None = None) -> pandas.DataFrame:
        """A row for each fit that returned `saved`, with the unpickled `object`.

        With `to`, the objects are written to that folder instead, and each row has its `file`.
        """
        if to is not None:
            return self._table("export", "--saved", os.path.abspath(to))
        with tempfile.TemporaryDirectory(prefix="simgrid-") as scratch:
            index = self._table("export", "--saved", scratch, is_quiet=True)
            objects = pandas.Series([None] * len(index), dtype=object)
            for row, file in enumerate(index.pop("file")):
                objects.iat[row] = _unpickled(Path(scratch, file))
        return index.assign(object=objects)

    def report(
        self, out: FilePath | None = None, *, figures: FilePath | None = None, target: Names = None, metric: Names = None,
        reference: str | None = None, elements: bool = False, alpha: float | None = None,
        null_value: float | Mapping[str, float] | None = None, complete: bool = False,
    ) -> Report:
        """Writes one HTML page of tables and figures, by default `report.html` in the folder."""
        path = self.folder / "report.html" if out is None else Path(os.path.abspath(out))
        measures = _measure_flags(target, metric, reference, elements, alpha, null_value, complete)
        said = self._ask("report", *flags({"out": path, "figures": figures}), *measures)
        show(said.replace(f"{path}\n", ""))
        return Report(path)

    def replay(
        self, scenario: str | Mapping[str, Any] | None = None, method: str | None = None, replication: int | None = None, *,
        fit: Callable[..., Any] | None = None, debug: bool = False,
    ) -> Any:
        """Runs one fit in this session, with the data and the random state that it had, and returns what the function does.

        Its error is raised here, so `%debug` and `pdb.pm()` work. With `debug` it stops at the function's first line. `fit` is a
        function to call in place of the study's. A choice that has only one possible value may be left out. A method that
        is not in Python runs in the program, which prints its result.
        """
        folder = replaying.new_folder()
        label = ",".join(conditions.spell(scenario, "scenario")) or None
        choice = {"scenario": label, "method": method, "replication": plain.value_of(replication, "replication")}
        said = self._ask("replay", *flags({**choice, "unpack": folder}))
        if not (folder / "fit.json").exists():
            if fit is not None or debug:
                raise StudyError("this method is no Python function, so it can be replayed only without `fit` and `debug`")
            show(said)
            return None
        if not (folder / "call").exists():
            raise SimGridError(f"the fit failed before its function was called:\n{said.strip()}")
        unpacked = replaying.Unpacked(folder)
        return unpacked.call(self._own_method(unpacked.label), fit, debug)

    def _own_method(self, label: str) -> Method | None:
        """A method with a grid has labels such as `trimmed[trim=0.1]`."""
        makers = [name for name in self._methods if label == name or label.startswith(f"{name}[")]
        return self._methods[max(makers, key=len)] if makers else None

    def _table(self, command: str, *arguments: Any, is_quiet: bool = False) -> pandas.DataFrame:
        with tempfile.TemporaryDirectory(prefix="simgrid-") as scratch:
            file = Path(scratch, "table")
            said = self._ask(command, *arguments, "--typed", file)
            if not is_quiet:
                show(said)
            return tables.read(file)

    def _ask(self, command: str, *arguments: Any) -> str:
        self._refuse_another_study()
        said = Command(command, self.folder, *arguments).ask()
        self._refuse_another_study()
        return said

    def _refuse_another_study(self) -> None:
        now = stamp_of(self.folder)
        if None not in (now, self._stamp) and now != self._stamp:
            raise SimGridError(
                f"{self.folder} has been given another study since this result was made. Call run_study again as before, "
                "which computes nothing, and give each study its own `out`. For what the folder holds now, use read_study")


def read_study(folder: FilePath) -> Study:
    """Opens a results folder, whether Python, R or the command line made it. A run may still be going on in it."""
    path = Path(os.path.abspath(os.path.expanduser(folder)))
    if stamp_of(path) is None:
        # The program says why it is no results folder, if it is none.
        Command("status", path).ask()
    return Study(path, {})


def _measure_flags(
    target: Names, metric: Names, reference: str | None, elements: bool, alpha: float | None, null_value: Any, complete: bool,
) -> list[str]:
    return flags({
        "target": conditions.spell(target, "target"),
        "metric": conditions.spell(metric, "metric"),
        "reference": reference,
        "elements": bool(elements),
        "alpha": plain.value_of(alpha, "alpha"),
        "null": conditions.spell(null_value, "null_value"),
        "complete": bool(complete),
    })


def _unpickled(file: Path) -> Any:
    if file.suffix == ".parquet":
        raise StudyError("this study kept a sampler's draws, as Parquet files; write them out with saved(to='draws')")
    if file.suffix != ".pickle":
        raise StudyError("this study saved objects of R, which Python cannot load; write them out with saved(to='objects')")
    try:
        return pickle.loads(file.read_bytes())
    except (AttributeError, ImportError) as error:
        raise StudyError(f"the saved object {file.stem} needs a class that this session lacks: {error}") from None
