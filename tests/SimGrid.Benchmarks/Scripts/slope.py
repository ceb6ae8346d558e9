from __future__ import annotations

from typing import Any

import numpy as np


def generate(params: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    x = rng.normal(size=params["n"])
    return {"data": {"x": x, "y": 1 + 2 * x + rng.normal(size=params["n"])}, "truth": {"slope": 2}}


def fit(data: dict[str, Any], params: dict[str, Any]) -> dict[str, Any]:
    x = data["x"] - data["x"].mean()
    slope = np.sum(x * data["y"]) / np.sum(x**2)
    residuals = data["y"] - data["y"].mean() - slope * x
    return {"slope": {"estimate": slope, "se": np.sqrt(residuals.var(ddof=2) / np.sum(x**2))}}
