"""Fits a built-in model to one data set."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy
import pandas

from . import plotting
from .errors import StudyError
from .model_data import ModelData
from .running import run_study

MOST_PRINTED_ELEMENTS = 10
INTERVAL = ["estimate", "se", "lower", "upper"]


def fit_model(
    model: str,
    data: pandas.DataFrame,
    response: str,
    covariates: str | Iterable[str] = (),
    *,
    region: str | None = None,
    time: str | None = None,
    exposure: str | None = None,
    trials: str | None = None,
    graph: Any = None,
    seed: int = 1,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool | str = True,
    slurm: int | None = None,
    sbatch: str | Iterable[str] | None = None,
    **parameters: Any,
) -> Fit:
    """Fits a built-in model to a DataFrame or a GeoDataFrame, as a study of one fit. Rows without a response are predicted.

    `response`, `covariates`, `region`, `time`, `exposure` and `trials` name columns. Without `region`, each row of data that have
    a graph is a region. A response with `exposure` is a Poisson count and one with `trials` is binomial, unless you give
    `family`. `graph` is a dict of neighbours, an adjacency matrix, polygons, or a DataFrame with the columns `from` and `to`.
    Without it, polygons that touch are neighbours. The arguments from `seed` on are those of `run_study`, and any others are the
    model's parameters.
    """
    if not isinstance(data, pandas.DataFrame):
        raise StudyError(f"data must be a DataFrame or a GeoDataFrame, not a {type(data).__name__}")
    given = {"response": response, "region": region, "time": time, "exposure": exposure, "trials": trials}
    roles = {role: column for role, column in given.items() if column is not None}
    names = [covariates] if isinstance(covariates, str) else list(covariates)
    if exposure is not None or trials is not None:
        parameters.setdefault("family", "binomial" if exposure is None else "poisson")

    # A monotone surface needs many rows, so for that model a polygon is no region.
    table = ModelData(data, roles, names, graph, rows_are_regions=model != "monotone")
    running = {"seed": seed, "workers": workers, "progress": progress, "slurm": slurm, "sbatch": sbatch}
    return Fit(model, parameters, table, running, out)


class Fit:
    """What `fit_model` returns. It holds the fit's `estimates`, its `figures`, its `warnings` and its `study`."""

    def __init__(
        self,
        model: str,
        parameters: Mapping[str, Any],
        data: ModelData,
        running: Mapping[str, Any],
        out: str | PathLike[str] | None = None,
        holdout: pandas.DataFrame | None = None,
    ) -> None:
        self.model, self.parameters, self._data, self._running = model, parameters, data, running
        if out is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="fit-")
            out = self._scratch.name
        rows = data.rows(data.frame, "data")
        is_known = rows["response"].notna().to_numpy()
        held = rows[~is_known] if holdout is None else holdout
        parts = {"data": rows[is_known], "holdout": held if len(held) else None, "graph": data.graph}

        def generate() -> Any:
            return parts

        methods = {model: {"model": model, **parameters}}
        self.study = run_study(generate, methods, out=out, keep="all", response="response", check=False, **running)
        outcome = self.study.fits().iloc[0]
        if outcome["status"] != "ok":
            raise StudyError(f"the fit failed: {outcome['message']}")
        self.warnings: list[str] = [] if pandas.isna(outcome["warnings"]) else outcome["warnings"].splitlines()
        self.figures: dict[str, float] = dict(self.study.metrics().query("target == 'fit'")[["metric", "value"]].to_numpy())
        self.estimates = self.study.estimates()[["target", "element", *INTERVAL]].astype({"target": object, "element": object})
        if holdout is None:
            self.estimates.loc[self.estimates["target"] == "prediction", "element"] = data.frame.index[~is_known].astype(str)

    def __repr__(self) -> str:
        shown = pandas.concat(_collapsed(rows) for _, rows in self.estimates.groupby("target", sort=False))
        is_short = shown.groupby("target")["target"].transform("size") <= MOST_PRINTED_ELEMENTS
        spread = shown[~is_short].groupby("target", sort=False)["estimate"].agg(["size", "min", "median", "max"])
        return "\n\n".join(filter(None, [
            f"A fit of {self.model} to {self._data.frame[self._data.roles['response']].count()} rows",
            is_short.any() and shown[is_short].to_string(index=False),
            len(spread) and f"The estimates of longer targets:\n{spread.to_string()}",
            ", ".join(f"{name} {value:.4g}" for name, value in self.figures.items()),
            "\n".join(f"Warning: {warning}" for warning in self.warnings),
        ]))

    def coef(self, target: str | None = None) -> pandas.Series | pandas.DataFrame:
        """A target's estimates by name; by default the regression coefficients."""
        if target is None and (self.estimates["target"] == "beta").any():
            target = "beta"
        if target is not None:
            return self._target(target).set_index("element")["estimate"].rename(target)

        terms = [name for name in self.estimates["target"].unique() if name.split("/")[0] in ("intercept", "slope", "effect")]
        if not terms:
            raise StudyError(f"this model has no coefficients; give a target, such as {self.estimates['target'].iloc[0]!r}")
        return pandas.DataFrame({name.split("/", 1)[-1]: self.coef(name) for name in terms})

    def predict(self, newdata: pandas.DataFrame | None = None) -> pandas.DataFrame:
        """An estimate and an interval for each row, by default of the data. It fits the model again.

        Without `region`, `newdata` must have the rows of the data, in their order. For `network-regression` it gives the
        regions' fitted means, and takes no `newdata`.
        """
        if self.model == "network-regression":
            if newdata is not None:
                raise StudyError("this model has one row for each region; to predict a region, fit it with a missing response")
            ids = self._data.rows(self._data.frame, "data")["region"].astype(str)
            return self._target("mean").set_index("element").loc[ids, INTERVAL].set_axis(self._data.frame.index)

        frame = self._data.frame if newdata is None else newdata
        if self._data.is_by_row and len(frame) != len(self._data.frame):
            raise StudyError(
                "newdata must have a row for each region, as the data do; to predict other rows, give fit_model a region")
        unknown = frame.copy()
        unknown[self._data.roles["response"]] = numpy.nan
        again = Fit(self.model, self.parameters, self._data, self._running, holdout=self._data.rows(unknown, "newdata"))
        return again._target("prediction")[INTERVAL].set_axis(frame.index)

    def plot(self, target: str | None = None, ax: Any = None) -> Any:
        """Draws a target with matplotlib as a map, a surface, a curve or dots, and returns the axes. By default the first."""
        first = next(name for name in self.estimates["target"] if name != "prediction")
        return plotting.plot(self._data, self.parameters, self._target(target or first), ax)

    def _target(self, target: str) -> pandas.DataFrame:
        found = self.estimates[self.estimates["target"] == target]
        if found.empty:
            raise StudyError(f"the fit has no target {target!r}; it has {', '.join(self.estimates['target'].unique())}")
        return found


def _collapsed(rows: pandas.DataFrame) -> pandas.DataFrame:
    """One row for a long target whose elements are all the same, such as a constant slope."""
    numbers = rows[INTERVAL].to_numpy(dtype=float)
    is_constant = len(rows) > MOST_PRINTED_ELEMENTS and numpy.allclose(numbers, numbers[0], rtol=1e-10, atol=0, equal_nan=True)
    return rows.iloc[:1].assign(element="all") if is_constant else rows
