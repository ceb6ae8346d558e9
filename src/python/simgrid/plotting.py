"""Draws one target of a fit."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from typing import Any

import numpy
import pandas

from .errors import StudyError
from .model_data import ModelData


def plot(data: ModelData, parameters: Mapping[str, Any], found: pandas.DataFrame, ax: Any) -> Any:
    ax = ax or importlib.import_module("matplotlib.pyplot").subplots()[1]
    name = found["target"].iloc[0]
    ax.set_title(name)
    if name.startswith("surface/"):
        plot_surface(data, parameters, found, ax)
    elif data.shapes is not None and set(found["element"]) == set(data.shapes.index.astype(str)):
        values = found.set_index("element")["estimate"][data.shapes.index.astype(str)]
        data.shapes.to_frame("geometry").plot(values.to_numpy(), legend=True, ax=ax)
    else:
        ax.hlines(found["element"], found["lower"], found["upper"])
        ax.plot(found["estimate"], found["element"], "o")
    return ax


def plot_surface(data: ModelData, parameters: Mapping[str, Any], found: pandas.DataFrame, ax: Any) -> None:
    rows = data.rows(data.frame, "data")
    if "region" in rows:
        rows = rows[("surface/" + rows["region"].astype(str)) == found["target"].iloc[0]]
    covariates = rows[[str(name) for name in data.covariates]]
    axes = covariates.shape[1]
    if axes > 2 or covariates.select_dtypes("number").shape[1] < axes:
        raise StudyError("a surface is drawn for one or two numeric covariates; use predict() to see a slice of this one")

    side = round(len(found) ** (1 / axes))
    ends = numpy.resize(parameters.get("covariate_range", covariates.agg(["min", "max"]).T), (axes, 2))
    ticks = [low + (numpy.arange(side) + 0.5) / side * (high - low) for low, high in ends]
    ax.set_xlabel(data.covariates[0])
    if axes == 2:
        ax.figure.colorbar(ax.pcolormesh(*ticks, found["estimate"].to_numpy().reshape(side, side)), ax=ax)
        ax.set_ylabel(data.covariates[1])
        return

    is_gaussian = parameters.get("family", "gaussian") == "gaussian"
    ax.plot(ticks[0], found["estimate"])
    ax.fill_between(ticks[0], found["lower"], found["upper"], alpha=0.3)
    ax.set_ylabel(data.roles["response"] if is_gaussian else "linear predictor")
    if is_gaussian:
        ax.plot(covariates.iloc[:, 0], rows["response"], ".", color="grey")
