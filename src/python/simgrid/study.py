"""A results folder, and what can be read from it."""

from __future__ import annotations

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


class Study:
    """The results of one revision of a study, as `run_study` and `read_study` return them.

    It stays on that revision, whatever is run into its folder later.
    """

    def __init__(self, folder: Path, revision_id: str, methods: Mapping[str, Method]) -> None:
        self.folder = folder
        self.revision = int(revision_id.partition("-")[0])
        self._revision_id = revision_id
        self._methods = methods

    def __repr__(self) -> str:
        return f"<simgrid.Study in {self.folder}, revision {self.revision}: see .summary(), .estimates(), .fits() and .report()>"

    def revisions(self) -> pandas.DataFrame:
        """A row for each form of the study that was run into the folder, with its `revision`, `date` and `changes`."""
        listed = pandas.DataFrame(_ask_for_json("revisions", self.folder))
        return listed.assign(date=pandas.to_datetime(listed["date"], utc=True), changes=listed["changes"].map("; ".join))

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
        """Writes one HTML page of tables and figures, by default `report.html` in the folder.

        For an earlier revision K the default is `report-K.html`.
        """
        measures = _measure_flags(target, metric, reference, elements, alpha, null_value, complete)
        places = flags({"out": None if out is None else os.path.abspath(out), "figures": figures})
        *notes, path = self._ask("report", *places, *measures).splitlines(keepends=True)
        show("".join(notes))
        return Report(Path(path.rstrip("\n")))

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
        return Command(command, self.folder, "--revision", self._revision_id, *arguments).ask()


def read_study(folder: FilePath, revision: int | None = None) -> Study:
    """Opens a results folder, whether Python, R or the command line made it. A run may still be going on in it.

    `revision` is the number of an earlier form of the study, as `Study.revisions` lists them. By default it is the latest.
    """
    path = Path(os.path.abspath(os.path.expanduser(folder)))
    status = _ask_for_json("status", path, *flags({"revision": revision}))
    return Study(path, status["revision_id"], {})


def _ask_for_json(*arguments: Any) -> Any:
    """The answer is the first line. Notes for a person may follow it."""
    return json.loads(Command(*arguments, "--format", "json").ask().partition("\n")[0])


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
