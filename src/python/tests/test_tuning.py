"""Tuning, against scikit-learn and plain loops on the same folds."""

from __future__ import annotations

import collections
import functools
import warnings
from typing import Any

import numpy
import pandas
import pytest
from scipy import sparse
from sklearn import datasets, metrics, model_selection
from sklearn.linear_model import Lasso, LogisticRegression, Ridge, lasso_path
from sklearn.tree import DecisionTreeClassifier

import simgrid

run = functools.partial(simgrid.run_study, workers=2, progress=False)
CS = [10, 0.001, 0.1]


def grid(values: Any, **keys: Any) -> dict[str, Any]:
    return {"tune": "grid", "values": values, **keys}


def mean_scores(study: Any, method: str) -> Any:
    rows = study.tuning().query("method == @method")
    return rows.groupby("step").score.mean().to_numpy(), int(rows[rows.chosen].step.iloc[0]) - 1


@pytest.mark.parametrize("classes", [2, 3])
def test_scores_and_choices_of_classes_are_those_of_grid_search(classes: int) -> None:
    X, codes = datasets.make_classification(103, 6, n_informative=4, n_classes=classes, flip_y=0.2, random_state=1)
    y = numpy.array(["yes", "Maybe", "no"])[codes]
    groups = numpy.random.default_rng(1).integers(0, 17, 103)

    def logit(data: Any, holdout: Any, C: float, by: str) -> Any:
        model = LogisticRegression(C=C).fit(data["X"], data["y"])
        return {"C": C} if holdout is None else {"prediction": getattr(model, by)(holdout["X"])}

    shuffled = model_selection.StratifiedKFold(4, shuffle=True, random_state=2)
    cases = {
        "auc": ("auc", "roc_auc_ovr", "predict_proba", shuffled),
        "log_loss": ("log_loss", "neg_log_loss", "predict_proba", model_selection.GroupKFold(3)),
        "error": ("error", "accuracy", "predict", list(shuffled.split(X, y))),
        "own": (metrics.balanced_accuracy_score, "balanced_accuracy", "predict", shuffled),
    }
    methods = {
        label: {"fit": logit, "by": by, "C": grid(CS, score=score, folds=folds, group="id" if label == "log_loss" else None)}
        for label, (score, _, by, folds) in cases.items()}
    study = run(lambda: {"X": X, "y": y, "id": groups}, methods)
    for label, (_, scoring, _, folds) in cases.items():
        search = model_selection.GridSearchCV(LogisticRegression(), {"C": CS}, scoring=scoring, cv=folds)
        expected = search.fit(X, y, groups=groups if label == "log_loss" else None).cv_results_["mean_test_score"]
        scores, chosen = mean_scores(study, label)
        assert scores == pytest.approx({"log_loss": -expected, "error": 1 - expected}.get(label, expected), rel=1e-9)
        assert chosen == search.best_index_


def test_a_fold_has_the_shape_and_the_index_of_the_data() -> None:
    Named = collections.namedtuple("Named", "X y")

    def generate(shape: str) -> Any:
        y = numpy.arange(12.0)
        X = numpy.c_[y, -y]
        return {
            "frame": pandas.DataFrame({"x": y, "y": y}, index=y.astype(int) + 100),
            "dict": {"X": sparse.csc_matrix(X), "y": pandas.Series(y), "more": {"cube": X[:, :, None], "beta": [1, 2]}},
            "tuple": (X, list(y)),
            "named": Named(X, y),
        }[shape]

    def fit(data: Any, holdout: Any, shape: str, k: int) -> Any:
        if holdout is None:
            return {"k": k}
        assert type(data) is type(holdout)
        if shape == "frame":
            assert list(holdout) == ["x"] and (data.index == data.y + 100).all()
            return {"prediction": holdout.index - 100 + k}
        if shape == "dict":
            assert "y" not in holdout and holdout["X"].format == "csc" and holdout["more"]["beta"] == [1, 2]
            assert (data["y"].index == data["more"]["cube"][:, 0, 0]).all()
            return {"prediction": holdout["X"].toarray()[:, 0] + k}
        assert holdout[1] is None and list(data[1]) == list(data[0][:, 0]) and len(data[1]) == 8
        return {"prediction": holdout[0][:, 0] + k}

    study = run(generate, {"m": {"fit": fit, "k": grid([0, 2], folds=3)}}, grid={"shape": ["frame", "dict", "tuple", "named"]})
    assert list(study.tuning().score) == [0, 0, 0, 4, 4, 4] * 4


def test_no_fold_sees_what_another_left_and_its_warnings_are_kept() -> None:
    X, y = datasets.make_regression(30, 60, noise=5, random_state=1)
    folds = model_selection.KFold(3)

    def made_with(model: Any, seen: list[int]) -> Any:
        def fit(data: Any, holdout: Any, alpha: float) -> Any:
            seen.append(1)
            model.set_params(alpha=alpha).fit(*data)
            if holdout is not None:
                warnings.warn("in a fold")
            return {"seen": len(seen), "prediction": None if holdout is None else model.predict(holdout[0])}
        return fit

    model = Lasso(warm_start=True, tol=0.01)
    study = run(lambda: (X, y), {"m": {"fit": made_with(model, []), "alpha": grid([0.1, 1, 5], folds=folds)}})
    search = model_selection.GridSearchCV(model, {"alpha": [0.1, 1, 5]}, scoring="neg_mean_squared_error", cv=folds).fit(X, y)
    assert mean_scores(study, "m")[0] == pytest.approx(-search.cv_results_["mean_test_score"])
    assert list(study.estimates().estimate) == [1]
    assert "in tuning: UserWarning: in a fold" in study.fits().warnings[0]


def test_values_of_any_type_arrive_as_they_are() -> None:
    def fit(data: Any, size: Any, link: Any) -> Any:
        return {"fit": {"loss": (type(size) is not float) + (link(1) != 2)}}

    sizes = [1, 1.0, None, (2, 3), "sqrt"]
    study = run(lambda: 0, {"m": {"fit": fit, "size": grid(sizes, score="loss"), "link": grid([abs, lambda x: 2 * x])}})
    rows = study.tuning()
    assert list(rows.query("parameter == 'size'").score) == [2, 1, 2, 2, 2, 1, 0, 1, 1, 1]
    assert list(study.estimates().target) == ["fit/link", "fit/size"]
    assert list(study.estimates().category) == list(rows[rows.chosen].category)


def test_a_path_gives_the_scores_of_single_fits_or_is_refused_if_its_order_is_lost() -> None:
    X, y = datasets.make_regression(40, 5, noise=30, random_state=1)

    def fit(data: Any, holdout: Any, alpha: Any) -> Any:
        _, betas, _ = lasso_path(*data, alphas=numpy.atleast_1d(alpha), tol=1e-12)
        return {"alpha": alpha} if holdout is None else {"prediction": holdout[0] @ betas}

    alphas = numpy.geomspace(50, 0.1, 7)
    methods = {
        "path": {"fit": fit, "alpha": grid(alphas, folds=4, path=True)},
        "own": {"fit": fit, "alpha": grid(alphas, folds=4, path=True, score=metrics.mean_squared_error)},
        "single": {"fit": fit, "alpha": grid(alphas, folds=4)},
        "rising": {"fit": fit, "alpha": grid(alphas[::-1], folds=4, path=True)},
    }
    study = run(lambda: (X, y), methods)
    for label in ("path", "own"):
        assert mean_scores(study, label)[0] == pytest.approx(mean_scores(study, "single")[0])
    assert "from the largest to the smallest" in study.fits().set_index("method").message["rising"]


def test_an_own_figure_is_never_taken_for_the_cross_validated_score() -> None:
    def fit(data: Any, k: int) -> Any:
        return {"fit": {"auc": k / 10, "merit": k}}

    wrong: list[tuple[dict[str, Any], str]] = [
        ({"score": "auc"}, "fit/auc"), ({"score": "merit"}, "better: high"), ({"score": max}, "better: high")]
    for keys, refusal in wrong:
        with pytest.raises(simgrid.StudyError, match=refusal):
            run(lambda: 0, {"m": {"fit": fit, "k": grid([1, 2], **keys)}})
    ways = [{"score": "fit/auc"}, {"score": "auc", "better": "high"}, {"score": "merit", "better": "low"}]
    study = run(lambda: 0, {f"{at}": {"fit": fit, "k": grid([1, 2], **keys)} for at, keys in enumerate(ways)})
    assert list(study.tuning().query("chosen").candidate) == [2, 2, 1]


def test_a_search_keeps_to_its_ends_and_to_whole_numbers() -> None:
    def fit(data: Any, k: int, weight: float) -> Any:
        return {"fit": {"loss": (len(range(k)) - 13) ** 2 / 100 + (weight - 3) ** 2}}

    weight = {"tune": "ego", "lower": 0, "upper": 1, "score": "loss"}
    k = {"tune": "ego", "lower": 1, "upper": 40}
    real = {"fit": fit, "k": k, "weight": weight}
    study = run(lambda: 0, {"whole": {**real, "k": {**k, "integer": True}}, "real": real})
    assert list(study.tuning().query("chosen").candidate) == [13, 1]
    assert "weight at the upper edge" in study.fits().warnings[0]
    assert "integer: true" in study.fits().message[1]


def test_nested_cross_validation_is_the_plain_loop_and_keeps_the_ids_of_rows() -> None:
    X, codes = datasets.make_classification(90, 4, flip_y=0.3, random_state=3)
    frame = pandas.DataFrame(X, columns=list("abcd"), index=[f"row {at}" for at in range(90)])
    frame["sick"] = numpy.array(["yes", "no"])[codes]
    inner = model_selection.KFold(3)

    def tree(data: Any, holdout: Any, max_depth: Any) -> Any:
        model = DecisionTreeClassifier(max_depth=max_depth, min_samples_leaf=8, random_state=0)
        return {"prediction": model.fit(data[list("abcd")], data.sick).predict_proba(holdout)}

    methods = {"tree": {"fit": tree, "max_depth": grid([1, 3, None], score="auc", folds=inner)}}
    study = run(frame, methods, response="sick", outer={"folds": 3, "repeats": 2})
    found = study.estimates().query("target == 'prediction'")
    assert sorted(found.element) == sorted([*frame.index] * 2)
    scores = study.metrics().query("target == 'prediction'").pivot(index="replication", columns="metric", values="value")
    for replication, rows in found.groupby("replication"):
        test, train = frame.loc[rows.element], frame.drop(rows.element)
        learner = DecisionTreeClassifier(min_samples_leaf=8, random_state=0)
        search = model_selection.GridSearchCV(learner, {"max_depth": [1, 3, None]}, scoring="roc_auc", cv=inner)
        p = search.fit(train[list("abcd")], train.sick).predict_proba(test[list("abcd")])[:, 1]
        assert list(rows.estimate) == pytest.approx(p)
        y = test.sick == "yes"
        expected = [metrics.roc_auc_score(y, p), metrics.log_loss(y, p), metrics.brier_score_loss(y, p)]
        assert list(scores.loc[replication, ["auc", "log_loss", "brier"]]) == pytest.approx(expected)


def test_forward_folds_are_those_of_a_time_series_split_whatever_the_order_of_rows() -> None:
    X, y = datasets.make_regression(47, 3, noise=20, random_state=1)
    frame = pandas.DataFrame(X).assign(y=y, day=pandas.date_range("2020-01-01", periods=47)).sample(frac=1, random_state=1)

    def ridge(data: Any, holdout: Any, alpha: float) -> Any:
        model = Ridge(alpha).fit(data[[0, 1, 2]], data.y)
        return {"alpha": alpha} if holdout is None else {"prediction": model.predict(holdout[[0, 1, 2]])}

    study = run(frame, {"m": {"fit": ridge, "alpha": grid([1, 9], order="day", folds=4, score="mae")}})
    folds = model_selection.TimeSeriesSplit(4)
    search = model_selection.GridSearchCV(Ridge(), {"alpha": [1, 9]}, scoring="neg_mean_absolute_error", cv=folds).fit(X, y)
    assert mean_scores(study, "m")[0] == pytest.approx(-search.cv_results_["mean_test_score"])


def test_a_built_in_model_takes_functions_for_its_folds_and_its_score() -> None:
    keys = {"folds": model_selection.KFold(3), "score": lambda y, predicted: len(y) + numpy.mean(y - predicted), "better": "low"}
    study = run({"generator": "linear", "n": 30, "sigma": 1e-9}, {"m": {"model": "ols", "level": grid([0.9], **keys)}})
    assert list(study.tuning().score) == pytest.approx([10] * 3)


def test_predictions_go_by_their_index_and_an_untuned_method_keeps_nothing_between_outer_folds() -> None:
    seen: list[int] = []

    def sorting(data: Any, holdout: Any, k: int = 0) -> Any:
        seen.append(1)
        return {"prediction": holdout[0].x.sort_values() + len(seen) + k}

    def largest(y_pred: Any, y_true: Any) -> Any:
        return max(numpy.asarray(y_pred) - y_true)

    y = numpy.arange(12.0)[::-1]
    folds = [-1, -1, 0, 0, 1, 1]
    methods = {"plain": sorting, "tuned": {"fit": sorting, "k": grid([0, 1], folds=folds, score=largest, better="low")}}
    study = run((pandas.DataFrame({"x": y}, index=list("abcdefghijkl")), y), methods, outer=2)
    assert list(study.tuning().score) == [1, 1, 2, 2] * 2
    assert list(study.estimates().estimate) == list(study.estimates().truth + 1)
    assert len(study.data_set(replication=2)[1]) == 6


def test_equal_scores_go_to_the_first_value_and_numbered_classes_get_an_error_rate() -> None:
    def fit(data: Any, holdout: Any, way: int) -> Any:
        return {"way": way} if holdout is None else {"prediction": holdout["wrong"][:, way]}

    errors = numpy.array([[0.1, 0.3], [0.2, 0.2], [0.3, 0.1]])
    study = run({"wrong": errors, "y": numpy.zeros(3)}, {"m": {"fit": fit, "way": grid([0, 1], folds=[0, 1, 2], score="mae")}})
    assert set(study.tuning().query("chosen").candidate) == {0}
    labels = {"m": {"fit": fit, "way": 0}}
    study = run({"wrong": numpy.c_[[0, 1, 2, 2]], "y": numpy.array([0, 1, 2, 1])}, labels, outer=2, out="classes")
    assert list(study.summary(metric="error").value) == [0.25]
