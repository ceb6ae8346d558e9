"""Three classifiers, scored on new rows whose true probabilities are known."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier

TEST_ROWS = 2000
CLASSIFIERS = {
    "logistic": LogisticRegression,
    "forest": lambda: RandomForestClassifier(n_estimators=50, min_samples_leaf=5),
    "neighbours": lambda: KNeighborsClassifier(n_neighbors=15),
}


def probability(x: Any, boundary: str) -> Any:
    odds = 1.5 * x[:, 0] - x[:, 1] if boundary == "linear" else 2 * x[:, 0] * x[:, 1] + x[:, 2] ** 2 - 1
    return 1 / (1 + np.exp(-odds))


def generate(params: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    x = rng.normal(size=(params["n"], params["features"]))
    y = rng.random(params["n"]) < probability(x, params["boundary"])
    new = rng.normal(size=(TEST_ROWS, params["features"]))
    return {"data": (x, y), "holdout": new, "truth": {"prediction": probability(new, params["boundary"])}}


def fit(data: tuple[Any, Any], params: dict[str, Any], holdout: Any, truth: dict[str, Any]) -> dict[str, Any]:
    model = CLASSIFIERS[params["classifier"]]().fit(*data)
    predicted = model.predict_proba(holdout)[:, 1]
    chance_of_right = np.where(predicted > 0.5, truth["prediction"], 1 - truth["prediction"])
    return {"prediction": predicted, "accuracy": chance_of_right.mean()}
