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
from .errors import StudyError
from .report import Report
from .signatures import FIT
from .study_file import Script

FilePath = Union[str, "os.PathLike[str]"]
Names = Union[str, Iterable[str], None]


class Study:
    """The results of one revision of a study, as `run_study` and `read_study` return them.

    It stays on that revision, whatever is run into its folder later.
    """

    def __init__(self, folder: Path, revision_id: str, scripts: Mapping[str, Script], trust: bool = False) -> None:
        self.folder = folder
        self.revision = int(revision_id.partition("-")[0])
        self._revision_id = revision_id
        self._scripts = scripts
        self._trust = trust

    def __repr__(self) -> str:
        return f"<simgrid.Study in {self.folder}, revision {self.revision}: see .summary(), .estimates(), .fits() and .report()>"

    def revisions(self) -> pandas.DataFrame:
        """A row for each form of the study that was run into the folder, with its `revision`, `date` and `changes`."""
        listed = pandas.DataFrame(_ask_for_json("revisions", self.folder))
        return listed.assign(date=pandas.to_datetime(listed["date"], utc=True), changes=listed["changes"].map("; ".join))

    def summary(
        self, *, by: Names = None, target: Names = None, metric: Names = None, reference: str | None = None,
        elements: bool = False, alpha: float | None = None, null_value: float | Mapping[str, float] | None = None,
        complete: bool = False, trust: bool = False,
    ) -> pandas.DataFrame:
        """A row for each scenario, method, target and measure, with its `value` and Monte Carlo SE, `mcse`.

        The options are those of `simgrid summarize`. Its warnings, such as of failed fits, are printed.
        """
        measures = _measure_flags(target, metric, reference, elements, alpha, null_value, complete, trust or self._trust)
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

    def saved(self, to: FilePath | None = None, *, trust: bool = False) -> pandas.DataFrame:
        """A row for each fit that returned `saved`, with the unpickled `object`.

        With `to`, the objects are written to that folder instead, and each row has its `file`.
        """
        if to is not None:
            return self._table("export", "--saved", os.path.abspath(to))
        with tempfile.TemporaryDirectory(prefix="simgrid-") as scratch:
            index = self._table("export", "--saved", scratch, is_quiet=True)
            has_pickles = any(file.endswith(".pickle") for file in index["file"])
            if has_pickles and not (trust or self._trust or _ask_for_json("status", self.folder)["trusted"]):
                raise StudyError(
                    "this folder was not made here by you, and unpickling can run code. If you trust its maker, give trust=True")
            objects = pandas.Series([None] * len(index), dtype=object)
            for row, file in enumerate(index.pop("file")):
                objects.iat[row] = _unpickled(Path(scratch, file))
        return index.assign(object=objects)

    def report(
        self, out: FilePath | None = None, *, figures: FilePath | None = None, target: Names = None, metric: Names = None,
        reference: str | None = None, elements: bool = False, alpha: float | None = None,
        null_value: float | Mapping[str, float] | None = None, complete: bool = False, trust: bool = False,
    ) -> Report:
        """Writes one HTML page of tables and figures, by default `report.html` in the folder.

        For an earlier revision K the default is `report-K.html`.
        """
        measures = _measure_flags(target, metric, reference, elements, alpha, null_value, complete, trust or self._trust)
        places = flags({"out": None if out is None else os.path.abspath(out), "figures": figures})
        *notes, path = self._ask("report", *places, *measures).splitlines(keepends=True)
        show("".join(notes))
        return Report(Path(path.rstrip("\n")))

    def replay(
        self, scenario: str | Mapping[str, Any] | None = None, method: str | None = None, replication: int | None = None, *,
        fit: Callable[..., Any] | None = None, debug: bool = False, generate: bool | Callable[..., Any] = False,
    ) -> Any:
        """Runs one fit in this session, with the data and the random state that it had, and returns what the function does.

        Its error is raised here, so `%debug` and `pdb.pm()` work. With `debug` it stops at the function's first line. `fit` is a
        function to call in place of the study's. A choice that has only one possible value may be left out. A method that
        is not in Python runs in the program, which prints its result. It warns if the result is not the stored one.

        With `generate`, which is True or a function to call in the generator's place, it runs the generator. So it does if that
        failed.
        """
        said, unpacked = self._unpack(scenario, method, replication, of_generator=generate is not False)
        if unpacked is None:
            if generate is not False:
                raise StudyError(f"the generator is no Python function, or its prepare failed\n{said}".strip())
            if fit is not None or debug:
                raise StudyError("this method is no Python function, so it can be replayed only without `fit` and `debug`")
            show(said)
            return None
        if unpacked.is_whole_replication and generate is False:
            return self.replay(scenario, method, replication, debug=debug, generate=fit or True)

        other = fit if unpacked.role is FIT else generate if callable(generate) else None
        value = unpacked.call(self._scripts.get(unpacked.script), other, debug)
        if not unpacked.is_whole_replication:
            return value
        return {**value["data"][0], "truth": value["truth"]} if "truth" in value else value["data"][0]

    def data_set(self, scenario: str | Mapping[str, Any] | None = None, replication: int | None = None) -> Any:
        """The data that the methods got. Those of a generator that is not in Python are a DataFrame."""
        _, unpacked = self._unpack(scenario, None, replication, of_generator=True)
        if unpacked is not None and not unpacked.is_nested:
            # The folder's own generator, since the session's may have changed.
            generated = unpacked.call(None, None, debug=False)
            return generated["data"] if isinstance(generated, Mapping) and "data" in generated else generated

        with tempfile.TemporaryDirectory(prefix="simgrid-") as scratch:
            self._ask("replay", *_choice_flags(scenario, None, replication), "--generator", "--save-data", scratch)
            if Path(scratch, "data.pickle").exists():
                return pickle.loads(Path(scratch, "data.pickle").read_bytes())["data"]
            if not Path(scratch, "data.csv").exists():
                raise StudyError("these data are neither from a Python function nor a table, or their generator failed")
            table = pandas.read_csv(Path(scratch, "data.csv"), float_precision="round_trip", keep_default_na=False, na_values="")
        return table.iloc[:, 1:]

    def _unpack(self, scenario: Any, method: Any, replication: Any, of_generator: bool) -> tuple[str, replaying.Unpacked | None]:
        """What the program said, and the call unless the program has made it."""
        folder = replaying.new_folder()
        unpacking = flags({"unpack": folder, "generator": of_generator})
        said = self._ask("replay", *_choice_flags(scenario, method, replication), *unpacking)
        return said, replaying.Unpacked(folder) if (folder / "call.json").exists() else None

    def _table(self, command: str, *arguments: Any, is_quiet: bool = False) -> pandas.DataFrame:
        with tempfile.TemporaryDirectory(prefix="simgrid-") as scratch:
            file = Path(scratch, "table")
            said = self._ask(command, *arguments, "--typed", file)
            if not is_quiet:
                show(said)
            return tables.read(file)

    def _ask(self, command: str, *arguments: Any) -> str:
        return Command(command, self.folder, "--revision", self._revision_id, *arguments).ask()


def read_study(folder: FilePath, revision: int | None = None, trust: bool = False) -> Study:
    """Opens a results folder, whether Python, R or the command line made it. A run may still be going on in it.

    `revision` is the number of an earlier form of the study, as `Study.revisions` lists them. By default it is the latest.
    Only with `trust` does a folder that you did not make in this place run its `summarise`, or have its objects unpickled.
    Without it, a summary shows the measures that the folder's run stored.
    """
    path = Path(os.path.abspath(os.path.expanduser(folder)))
    latest = _latest_in_manifest(path) if revision is None else None
    return Study(path, latest or _ask_for_json("status", path, *flags({"revision": revision}))["revision_id"], {}, trust)


def _latest_in_manifest(folder: Path) -> str | None:
    """It saves starting the program. None if the folder has no manifest, or one from before revisions."""
    try:
        return str(json.loads((folder / "manifest.json").read_bytes())["revision_id"])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def data_set(study: Study | FilePath, scenario: str | Mapping[str, Any] | None = None, replication: int | None = None) -> Any:
    """As `Study.data_set`, of a study or the name of its folder."""
    return (study if isinstance(study, Study) else read_study(study)).data_set(scenario, replication)


def _choice_flags(scenario: Any, method: str | None, replication: Any) -> list[str]:
    label = ",".join(conditions.spell(scenario, "scenario")) or None
    return flags({"scenario": label, "method": method, "replication": plain.value_of(replication, "replication")})


def _ask_for_json(*arguments: Any) -> Any:
    """The answer is the first line. Notes for a person may follow it."""
    return json.loads(Command(*arguments, "--format", "json").ask().partition("\n")[0])


def _measure_flags(
    target: Names, metric: Names, reference: str | None, elements: bool, alpha: float | None, null_value: Any, complete: bool,
    trust: bool,
) -> list[str]:
    return flags({
        "target": conditions.spell(target, "target"),
        "metric": conditions.spell(metric, "metric"),
        "reference": reference,
        "elements": bool(elements),
        "alpha": plain.value_of(alpha, "alpha"),
        "null": conditions.spell(null_value, "null_value"),
        "complete": bool(complete),
        "trust": bool(trust),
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
