"""run_study: writes a study for the session's functions, and has the program run it."""

from __future__ import annotations

import json
import math
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import pandas

from . import checking, conditions, grids, learning, plain, program, study_folder
from .commands import Command, flags
from .errors import StudyError
from .study import FilePath, Study
from .study_file import Extras, StudyFile

Function = Callable[..., Any]
Component = Union[Function, str, Mapping[str, Any]]

LONGEST_NAME = 80
CHECK_SECONDS = 30


def run_study(
    generate: Component | pandas.DataFrame | tuple[Any, ...],
    methods: Mapping[str, Component] | Iterable[Function | str] | Function | None = None,
    grid: Mapping[str, Any] | pandas.DataFrame | Iterable[Mapping[str, Any]] | None = None,
    replications: int | str | Iterable[int] | Mapping[str, Any] | None = None,
    seed: int = 1,
    out: FilePath = "results/study",
    workers: int | None = None,
    *,
    prepare: Function | None = None,
    summarise: Function | Mapping[str, Any] | None = None,
    params: Mapping[str, Any] | None = None,
    depends: FilePath | Iterable[FilePath] | None = None,
    common: str | Iterable[str] | None = None,
    exclude: Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    level: float | None = None,
    null_value: float | Mapping[str, float] | None = None,
    keep: str | None = None,
    timeout: float | str | None = None,
    only: Mapping[str, Any] | str | Iterable[str] | None = None,
    retry_failed: bool = False,
    keep_going: bool = False,
    recompute_versions: bool = False,
    progress: bool | str = True,
    slurm: int | None = None,
    sbatch: str | Iterable[str] | None = None,
    listen: str | None = None,
    ticket: FilePath | None = None,
    setup: Callable[[], Any] | None = None,
    check: bool | float = True,
    response: str | int | None = None,
    outer: int | Mapping[str, Any] | None = None,
) -> Study:
    """Runs a simulation study, or continues it. Only the fits that the folder `out` lacks are computed.

    generate      A function that returns {"data": ..., "truth": ...}, a built-in generator's name, or a dict of either with
                  its parameters: {"generator": "linear", "slope": 2}. Data stand for a function that returns them.
    methods       By label: a function of the data, a built-in model's name, or a dict such as {"fit": f, "trim": 0.1}.
                  A function may name the parts of the data. Without methods, `generate` returns a replication's results.
                  A parameter such as "alpha": {"tune": "grid", "values": [1, 0.1]} is chosen by cross-validation, for which
                  the function takes `holdout` and returns a "prediction" of it.
    grid          A dict of crossed factors, or rows as a DataFrame or a list of dicts. Functions name factors as arguments.
    replications  Data sets for each scenario, by default 1, or a stopping rule. For rows, it may be a number for each or the
                  name of a column. A column called "replications" is taken without being named.
    seed          With the parameters' values and the replication, it decides every draw. The functions' text does not.
    workers       Fits at once; by default one for each core.
    prepare       A function that runs once for a scenario. Others get its value as `fixed`.
    summarise     A function of one scenario's and method's results that gives measures of your own.
    params        Parameters of the generator that are the same in every scenario.
    depends       Files, folders and globs to send along, for workers on machines that lack the working directory.
    common        Factors whose levels share their random draws.
    exclude       Rules that drop scenarios: [{"n": 10, "error": "t3"}].
    timeout       For each fit: seconds, or a duration such as "10m".
    only          A slice to run: {"n": [20, 50], "method": "robust"}.
    progress      True, False, "bar" or "lines".
    slurm         Workers to keep in Slurm's queue. This machine then runs no fit, unless `workers` is given.
    sbatch        Options of sbatch for each of those: "--time=4:00:00 --cpus-per-task=16".
    listen        The address at which workers on other machines may join: "HOST", "HOST:PORT" or "auto".
    ticket        The file to write for those workers. By default it is in `out`.
    setup         A function that each worker runs first, for a setting that lives inside a library. This session runs it too.
    check         Whether this session makes one fit of each method itself, and refuses the study if a worker gets another
                  result. A number is the seconds that the workers may spend on those fits, and True allows 30.
    response      The column or part of the data that cross-validation predicts, if that is not "y" or a tuple's second part.
    outer         For a nested cross-validation of one data set, its outer folds: a number, or a dict such as
                  {"folds": 5, "repeats": 2, "group": "id"}. Each fold is a replication.

    `level`, `null_value` and `keep` are the study file's keys. `retry_failed`, `keep_going` and `recompute_versions` are the
    options of `simgrid run`. An interrupt stops the run and keeps every finished fit.
    """
    program.find()
    folder = Path(os.path.abspath(os.path.expanduser(out)))
    if setup is not None and not callable(setup):
        raise StudyError("setup must be a function without arguments")
    if hasattr(outer, "split"):
        raise StudyError("outer must be a number of folds, or a dict such as {'folds': 5, 'repeats': 2, 'group': 'id'}")

    design, counts = grids.counts_apart(grid, replications)
    top_keys = {
        "seed": seed,
        "replications": None if counts else 1 if replications is None and outer is None else replications,
        "common": None if common is None else plain.listed(common),
        "exclude": None if exclude is None else plain.listed(exclude),
        "level": level,
        "null_value": null_value,
        "keep": keep,
        "outer": outer,
    }
    if response is not None:
        params = {**(params or {}), "response": str(response)}
    extras = Extras(setup, learning.read(folder))
    if methods is not None and not isinstance(methods, Mapping):
        methods = plain.listed(methods)
    patterns = plain.listed(depends or [])

    def compose() -> StudyFile:
        study = StudyFile(_name_of(folder), top_keys, patterns, extras)
        study.add_data(generate, prepare, params, design, is_whole_replication=methods is None)
        if counts:
            study.add_counts(counts)
        study.add_methods(methods, timeout)
        if summarise is not None:
            study.add_summary(summarise)
        study.refuse_unread_factors()
        return study

    run_options = {
        "workers": workers,
        "only": conditions.spell(only, "only"),
        "retry_failed": bool(retry_failed),
        "keep_going": bool(keep_going),
        "recompute_versions": bool(recompute_versions),
        "progress": _progress_of(progress),
        "slurm": slurm,
        "sbatch": sbatch if sbatch is None or isinstance(sbatch, str) else " ".join(sbatch),
        "listen": listen,
        "ticket": None if ticket is None else os.path.expanduser(ticket),
        "check": _seconds_of(check),
    }
    study = compose()
    while (revision := _run(study, folder, run_options)) is None:
        study = compose()
    return Study(folder, revision, study.scripts)


def _run(study: StudyFile, folder: Path, options: dict[str, Any]) -> str | None:
    """Returns the revision; or None if more has been learnt, with which it must run again. SessionLink.cs describes the files."""
    with tempfile.TemporaryDirectory(prefix="simgrid-") as scratch:
        exchange = Path(scratch)
        files = study_folder.StudyFolder(exchange, study)

        # The study is named after its folder, which may have been renamed.
        arguments = flags({**options, "out": folder, "session": exchange, "rename": study_folder.was_written_here(folder)})
        files.write()

        def attend() -> None:
            if (exchange / "calls.json").exists() and not (exchange / "checked").exists():
                checking.check(study, json.loads((exchange / "calls.json").read_bytes()))
                (exchange / "checked").touch()

        try:
            Command("run", files.file, *arguments, reword=files.in_own_words).run(attend)
        except StudyError as error:
            if not _learn(study, error, exchange / "needs.json"):
                raise
            return None
        return (exchange / "revision").read_text()


def _learn(study: StudyFile, error: StudyError, file: Path) -> bool:
    """Returns whether there was anything new."""
    needs = [(need["script"], need["name"]) for need in json.loads(file.read_bytes())] if file.exists() else []
    if isinstance(error, checking.Difference):
        needs.append((error.script, learning.HAS_DIFFERED))
    keys = {name: script.key for name, script in study.scripts.items()}
    return any([learning.add(study.extras.learnt, keys[script], name) for script, name in needs if script in keys])


def _seconds_of(check: Any) -> int:
    if isinstance(check, bool):
        return CHECK_SECONDS if check else 0
    if not isinstance(check, (int, float)) or not check >= 0:
        raise StudyError(f"check must be True, False or a number of seconds, not {check!r}")
    return math.ceil(min(check, 1e6))


def _name_of(folder: Path) -> str:
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", folder.name)[:LONGEST_NAME].lstrip(". ").strip() or "study"


def _progress_of(progress: bool | str) -> str:
    if progress is True:
        is_watched = "ipykernel" in sys.modules or sys.stderr.isatty()
        return "bar" if is_watched else "lines"
    if progress is False:
        return "none"
    if progress not in ("bar", "lines", "none"):
        raise StudyError(f"progress must be True, False, 'bar' or 'lines', not {progress!r}")
    return progress
