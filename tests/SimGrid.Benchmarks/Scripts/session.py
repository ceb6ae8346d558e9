"""Uses the Python package once, and prints the seconds that it took, with the loading of the package and of pandas."""

import importlib
import sys
import time
from typing import Any


def draw(n: int, rng: Any) -> dict[str, Any]:
    return {"data": rng.exponential(size=n), "truth": {"mu": 1}}


def average(data: Any) -> dict[str, float]:
    return {"mu": data.mean()}


task, out = sys.argv[1:]
start = time.perf_counter()
simgrid = importlib.import_module("simgrid")
if task == "run":
    simgrid.run_study(draw, {"mean": average}, {"n": [10, 50]}, 100, out=out, progress=False)
else:
    assert len(simgrid.read_study(out).estimates()) >= 1e6
print(time.perf_counter() - start)
