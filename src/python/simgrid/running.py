"""run_study: writes a study for the session's functions, and has the program run it."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import pandas

from . import conditions, plain, program
from .commands import Command, flags
from .errors import StudyError
from .study import FilePath, Study
from .study_file import StudyFile
from .study_folder import StudyFolder

Function = Callable[..., Any]
Component = Union[Function, str, Mapping[str, Any]]

LONGEST_NAME = 80


def run_study(
    generate: Component,
    methods: Mapping[str, Component] | Iterable[Function | str] | Function,
    grid: Mapping[str, Any] | pandas.DataFrame | Iterable[Mapping[str, Any]] | None = None,
    replications: int | Mapping[str, Any] = 1,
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
) -> Study:
    """Runs a simulation study, or continues it. Only the fits that the folder `out` lacks are computed.

    generate      A function that returns {"data": ..., "truth": ...}, a built-in generator's name, or a dict of either with
                  its parameters: {"generator": "linear", "slope": 2}.
    methods       By label: a function of the data, a built-in model's name, or a dict such as {"fit": f, "trim": 0.1}.
    grid          A dict of crossed factors, or rows as a DataFrame or a list of dicts. Functions name factors as arguments.
    replications  Data sets for each scenario, or a stopping rule.
    seed          With the parameters' values and the replication, it decides every draw. The functions' text does not.
    workers       Fits at once; by default one for each core.
    prepare       A function that runs once for a scenario. Others get its value as `fixed`.
    summarise     A function of one scenario's and method's results that gives measures of your own.
    params        Parameters of the generator that are the same in every scenario.
    depends       Files, folders and globs that the functions read.
    common        Factors whose levels share their random draws.
    exclude       Rules that drop scenarios: [{"n": 10, "error": "t3"}].
    timeout       For each fit: seconds, or a duration such as "10m".
    only          A slice to run: {"n": [20, 50], "method": "robust"}.
    progress      True, False, "bar" or "lines".
    slurm         Workers to keep in Slurm's queue. This machine then runs no fit, unless `workers` is given.
    sbatch        Options of sbatch for each of those: "--time=4:00:00 --cpus-per-task=16".
    listen        The address at which workers on other machines may join: "HOST", "HOST:PORT" or "auto".
    ticket        The file to write for those workers. By default it is in `out`.

    `level`, `null_value` and `keep` are the study file's keys. `retry_failed`, `keep_going` and `recompute_versions` are the
    options of `simgrid run`. An interrupt stops the run and keeps every finished fit.
    """
    program.find()
    folder = Path(os.path.abspath(os.path.expanduser(out)))
    settings = {
        "seed": seed,
        "replications": replications,
        "common": None if common is None else plain.listed(common),
        "exclude": None if exclude is None else plain.listed(exclude),
        "level": level,
        "null_value": null_value,
        "keep": keep,
    }
    study = StudyFile(_name_of(folder), settings, depends)
    study.add_data(generate, prepare, params, grid)
    study.add_methods(methods, timeout)
    if summarise is not None:
        study.add_summary(summarise)
    study.refuse_unread_factors()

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
    }
    _run(study, folder, run_options)
    return Study(folder, json.loads(_manifest_of(folder))["revision_id"], study.methods)


def _run(study: StudyFile, folder: Path, options: dict[str, Any]) -> None:
    files = StudyFolder(folder, study)
    stored = _manifest_of(folder)

    # The study is named after its folder, which may have been renamed.
    arguments = flags({**options, "out": folder, "rename": files.was_ours})
    try:
        files.write()
        Command("run", files.file, *arguments, reword=files.in_own_words).run()
    except BaseException:
        if stored and _manifest_of(folder) == stored:
            files.put_back()
        raise


def _manifest_of(folder: Path) -> bytes:
    """Empty if the folder has none yet."""
    file = folder / "manifest.json"
    return file.read_bytes() if file.is_file() else b""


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
