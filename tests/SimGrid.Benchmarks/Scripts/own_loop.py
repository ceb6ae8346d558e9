"""The user's own loop:  python3 own_loop.py N REPLICATIONS WORKERS, where 0 workers is a bare loop with one generator."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from slope import fit, generate


def replicate(n: int, seed: Any) -> dict[str, Any]:
    return fit(generate({"n": n}, np.random.default_rng(seed))["data"], {})


if __name__ == "__main__":
    n, replications, workers = map(int, sys.argv[1:])
    if workers == 0:
        rng = np.random.default_rng(1)
        results = [replicate(n, rng) for _ in range(replications)]
    else:
        results = Parallel(n_jobs=workers)(delayed(replicate)(n, seed) for seed in range(replications))
