"""The shapes that real studies have."""

from __future__ import annotations

import itertools
from typing import Any

import numpy
import pandas
import pytest
from sessions import start

import simgrid


def test_one_function_may_do_a_whole_replication() -> None:
    def single_run(effect: float, rng: Any) -> Any:
        return {"mu": rng.normal(effect, 0.01), "truth": {"mu": effect}}

    study = simgrid.run_study(single_run, grid={"effect": [0, 5]}, replications=2)
    found = study.estimates()
    assert list(found["truth"]) == list(found["estimate"].round()) == [0, 0, 5, 5]
    for opened in (study, simgrid.read_study(study.folder)):
        assert opened.replay({"effect": 5}, replication=2) == {"mu": found["estimate"][3], "truth": {"mu": 5}}
    with pytest.raises(simgrid.StudyError, match="identical data"):
        simgrid.run_study(lambda: {"u": numpy.random.default_rng(1).random(50)}, replications=40, out="seeded")


def test_a_method_may_name_the_parts_of_the_data_and_take_factors_as_keywords() -> None:
    methods = {
        "parts": lambda y, x, n, w=0: y - x + w + n,
        "beside": lambda data, n, y: len(data) + y,
        "dict": {"fit": lambda d, p: d["x"] + p["k"], "k": 5},
        "keywords": lambda data, **factors: factors["n"],
    }
    found = simgrid.run_study(lambda n: {"x": 1, "y": 10, "w": 1000}, methods, {"n": [3]}).estimates()
    assert list(found["estimate"]) == [1012, 13, 6, 3]
    in_order = {"pair": lambda a, b: b - a, "whole": lambda pair, unused: len(pair)}
    assert list(simgrid.run_study(lambda: (1, 5), in_order, out="pair").estimates()["estimate"]) == [4, 2]
    with pytest.raises(simgrid.StudyError, match="nothing gives the argument 'z'"):
        simgrid.run_study(lambda: {"x": 1, "y": 2}, {"m": lambda x, y, z: 0}, out="lacking")


@pytest.mark.parametrize("column, replications", [("replications", None), ("reps", "reps"), (None, [3, 1])])
def test_replications_may_be_a_column_of_the_design(column: str | None, replications: Any) -> None:
    design = pandas.DataFrame({"n": [1, 2], **({column: [3, 1]} if column else {})})
    study = simgrid.run_study(lambda n, rng: rng.random(), grid=design, replications=replications)
    assert list(study.fits()["n"]) == [1, 1, 1, 2]


def test_a_design_of_a_hundred_thousand_rows_runs() -> None:
    design = pandas.DataFrame(itertools.product(range(100), numpy.arange(100) / 7, "abcdefghij"), columns=["a", "b", "c"])
    found = simgrid.run_study(lambda a, b, c: {"v": a + b}, grid=design, only={"a": 99, "c": "j"}).estimates()
    assert list(found["estimate"]) == list(99 + numpy.arange(100) / 7)


def test_a_data_set_can_be_had_again_and_a_generator_replayed() -> None:
    study = simgrid.run_study(lambda n, rng: {"data": rng.random(n - 3)}, {"m": lambda data: data[0]}, {"n": [2, 5]}, 2)
    data = simgrid.data_set(study.folder, {"n": 5}, 2)
    assert data[0] == study.estimates()["estimate"][1]
    assert list(study.replay({"n": 5}, replication=2, generate=lambda rng: -rng.random(2))) == list(-data)
    with pytest.raises(ValueError, match="negative dimensions"):
        study.replay({"n": 2}, replication=1)

    built_in = simgrid.run_study("linear", {"m": lambda data: {"first": data["y"][0]}}, out="linear")
    assert built_in.data_set()["y"][0] == built_in.estimates()["estimate"][0]


def test_two_sessions_on_one_folder_never_get_each_others_results() -> None:
    code = "import simgrid\nprint('got', int(simgrid.run_study(lambda: {}, replications=9).estimates()['estimate'][0]))"
    said = [session.communicate()[0] for session in [start(code.format(shift)) for shift in (1, 2)]]
    has_ended = ["\ngot" in each for each in said]
    assert any(has_ended)
    assert [each.endswith(f"got {shift}\n") for shift, each in enumerate(said, 1)] == has_ended
