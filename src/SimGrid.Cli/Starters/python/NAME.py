"""SimGrid seeds random and NumPy for each call. With NumPy, declare an argument rng to get a Generator."""

from __future__ import annotations

import math
import random
from statistics import NormalDist, fmean
from typing import Any


def generate(params: dict[str, Any]) -> dict[str, Any]:
    """One data set, and the true value of each target. The data can be any object."""

    def noise() -> float:
        scale = math.sqrt(3 / random.gammavariate(1.5, 2)) if params["error"] == "t3" else 1
        return random.gauss(0, scale)

    x = [random.gauss(0, 1) for _ in range(params["n"])]
    y = [1 + params["slope"] * each + abs(each) * noise() for each in x]
    return {"data": {"x": x, "y": y}, "truth": {"slope": params["slope"]}}


def fit(data: dict[str, list[float]], params: dict[str, Any]) -> dict[str, Any]:
    """Least squares with the HC3 standard error. Declare scenario, truth or replication to get them too."""
    mean_x, mean_y = fmean(data["x"]), fmean(data["y"])
    pairs = [(x - mean_x, y - mean_y) for x, y in zip(data["x"], data["y"])]
    spread = sum(x * x for x, _ in pairs)
    slope = sum(x * y for x, y in pairs) / spread
    se = math.hypot(*(x * (y - slope * x) / (1 - 1 / len(pairs) - x * x / spread) for x, y in pairs)) / spread
    margin = NormalDist().inv_cdf((1 + params["level"]) / 2) * se
    p_value = 2 * NormalDist().cdf(-abs(slope / se))
    return {"slope": {"estimate": slope, "se": se, "lower": slope - margin, "upper": slope + margin, "p_value": p_value}}
