"""The median regret of SimGrid's EGO, Optuna's TPE and random search after 30 evaluations, over ten seeds.

Regret is the best loss that was found, less the known minimum. A real learner has none, so the best of all runs stands for it.
"""

from __future__ import annotations

import importlib
import math
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy
from sklearn import datasets, ensemble, model_selection, pipeline, preprocessing, svm

import simgrid

EVALUATIONS, SEEDS = 30, 10
WINE = datasets.load_wine(return_X_y=True)
DIABETES = datasets.load_diabetes(return_X_y=True)


def forrester(x: float) -> float:
    return (6 * x - 2) ** 2 * math.sin(12 * x - 4)


def branin(a: float, b: float) -> float:
    return (b - 5.1 / (4 * math.pi**2) * a**2 + 5 / math.pi * a - 6) ** 2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(a) + 10


def hartmann(weights: list[list[float]], centres: list[list[int]], x: list[float]) -> float:
    distances = (numpy.array(weights) * (numpy.array(x) - numpy.array(centres) / 1e4) ** 2).sum(axis=1)
    return float(-numpy.dot([1, 1.2, 3, 3.2], numpy.exp(-distances)))


def hartmann3(a: float, b: float, c: float) -> float:
    centres = [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]]
    return hartmann([[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]], centres, [a, b, c])


def rosenbrock4(a: float, b: float, c: float, d: float) -> float:
    return sum(100 * (after - before**2) ** 2 + (1 - before) ** 2 for before, after in [(a, b), (b, c), (c, d)])


def hartmann6(a: float, b: float, c: float, d: float, e: float, f: float) -> float:
    weights = [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]]
    centres = [
        [1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991], [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381]]
    return hartmann(weights, centres, [a, b, c, d, e, f])


def loss_of(model: Any, data: Any, scoring: str) -> float:
    folds = model_selection.KFold(3, shuffle=True, random_state=0)
    return -float(model_selection.cross_val_score(model, *data, cv=folds, scoring=scoring).mean())


def support_vectors(**settings: Any) -> float:
    model = pipeline.make_pipeline(preprocessing.StandardScaler(), svm.SVR(max_iter=20_000, **settings))
    return loss_of(model, DIABETES, "neg_mean_squared_error")


def boosting(**settings: Any) -> float:
    return loss_of(ensemble.GradientBoostingClassifier(n_estimators=15, random_state=0, **settings), WINE, "neg_log_loss")


def between(lower: float, upper: float, **keys: Any) -> dict[str, Any]:
    return {"lower": lower, "upper": upper, **keys}


PROBLEMS: list[tuple[Callable[..., float], float | None, dict[str, dict[str, Any]]]] = [
    (forrester, -6.020740055767083, {"x": between(0, 1)}),
    (branin, 0.397887357729738, {"a": between(-5, 10), "b": between(0, 15)}),
    (hartmann3, -3.86278, {name: between(0, 1) for name in "abc"}),
    (rosenbrock4, 0, {name: between(-2, 2) for name in "abcd"}),
    (hartmann6, -3.32237, {name: between(0, 1) for name in "abcdef"}),
    (support_vectors, None, {
        "C": between(0.1, 1000, scale="log"), "gamma": between(1e-4, 1, scale="log"), "epsilon": between(0, 50),
        "kernel": {"values": ["poly", "rbf", "sigmoid"]}}),
    (boosting, None, {
        "learning_rate": between(0.01, 1, scale="log"), "max_depth": between(1, 6, integer=True), "subsample": between(0.3, 1),
        "min_samples_leaf": between(1, 40, integer=True, scale="log"), "max_features": {"values": [None, "sqrt", 1]}}),
]


def by_simgrid(loss: Callable[..., float], space: dict[str, dict[str, Any]], out: str) -> dict[str, list[float]]:
    def fit(data: Any, params: dict[str, Any]) -> Any:
        return {"fit": {"loss": loss(**params)}}

    shared = {"score": "loss", "max_evaluations": EVALUATIONS}
    searches: dict[str, dict[str, Any]] = {
        "ego": {"tune": "ego"}, "ego by 4": {"tune": "ego", "batch": 4}, "random": {"tune": "random"}}
    methods: dict[str, dict[str, Any]] = {
        label: {"fit": fit, **{name: {**search, **shared, **keys} for name, keys in space.items()}}
        for label, search in searches.items()}
    study = simgrid.run_study(lambda rng: rng.random(), methods, replications=SEEDS, out=out, progress=False, check=False)
    best = study.tuning().groupby(["method", "replication"]).score.min()
    return {label: list(best[label]) for label in searches}


def by_optuna(loss: Callable[..., float], space: dict[str, dict[str, Any]], seed: int) -> float:
    def suggest(trial: Any, name: str, keys: dict[str, Any]) -> Any:
        if "values" in keys:
            return trial.suggest_categorical(name, keys["values"])
        kind = trial.suggest_int if keys.get("integer") else trial.suggest_float
        return kind(name, keys["lower"], keys["upper"], log=keys.get("scale") == "log")

    optuna = importlib.import_module("optuna")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    with warnings.catch_warnings(action="ignore"):
        study.optimize(lambda trial: loss(**{name: suggest(trial, name, keys) for name, keys in space.items()}), EVALUATIONS)
    return float(study.best_value)


def main(folder: str) -> None:
    print(f"{'problem':16}{'parameters':>11}" + "".join(f"{label:>11}" for label in ("ego", "ego by 4", "random", "TPE")))
    for loss, least, space in PROBLEMS:
        found = by_simgrid(loss, space, f"{folder}/{loss.__name__}")
        found["TPE"] = [by_optuna(loss, space, seed) for seed in range(SEEDS)]
        best = float(numpy.min(list(found.values()))) if least is None else least
        regrets = "".join(f"{numpy.median(losses) - best:11.2g}" for losses in found.values())
        print(f"{loss.__name__:16}{len(space):11}{regrets}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
