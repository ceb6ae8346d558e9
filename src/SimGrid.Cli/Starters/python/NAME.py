"""SimGrid seeds random and numpy.random before each call, so do not seed them here."""

from __future__ import annotations

import math
import random
from statistics import NormalDist, fmean
from typing import Any


def generate(params: dict[str, Any]) -> dict[str, Any]:
    """One data set, and the true value of each target."""

    def noise() -> float:
        scale = math.sqrt(3 / random.gammavariate(1.5, 2)) if params["error"] == "t3" else 1
        return random.gauss(0, scale)

    x = [random.gauss(0, 1) for _ in range(params["n"])]
    y = [1 + params["slope"] * each + abs(each) * noise() for each in x]
    return {"data": {"x": x, "y": y}, "truth": {"slope": params["slope"]}}


def fit(data: Any, params: dict[str, Any]) -> dict[str, Any]:
    """Least squares with the HC3 standard error. data is a pandas DataFrame, or without pandas a dict of lists."""
    mean_x, mean_y = fmean(data["x"]), fmean(data["y"])
    pairs = [(x - mean_x, y - mean_y) for x, y in zip(data["x"], data["y"])]
    spread = sum(x * x for x, _ in pairs)
    slope = sum(x * y for x, y in pairs) / spread
    se = math.hypot(*(x * (y - slope * x) / (1 - 1 / len(pairs) - x * x / spread) for x, y in pairs)) / spread
    margin = NormalDist().inv_cdf((1 + params["level"]) / 2) * se
    return {"slope": {"estimate": slope, "se": se, "lower": slope - margin, "upper": slope + margin}}
