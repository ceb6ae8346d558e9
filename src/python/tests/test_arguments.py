"""Each argument of run_study has an assertion here that fails if the argument is ignored."""

from __future__ import annotations

import inspect
import os
import re
import string
import time
from pathlib import Path
from typing import Any

import pytest
from sessions import write

import simgrid

AS_IT_IS = {"m": lambda data: {"u": data}}


def uniform(rng: Any) -> Any:
    return rng.random()


def slowly(data: float) -> float:
    time.sleep(0.2)
    return data


def test_every_argument_is_named_in_this_file() -> None:
    assert set(inspect.signature(simgrid.run_study).parameters) <= set(re.findall(r"(\w+)=", Path(__file__).read_text()))


def test_the_arguments_that_describe_a_study_reach_it() -> None:
    def fit(data: float, level: float) -> Any:
        return {"u": {"estimate": data, "lower": 105, "upper": 115}, "level": level, "set_up": hasattr(string, "is_set_up")}

    write("sent.txt", "")
    study = simgrid.run_study(
        generate=lambda a, b, shift, fixed, rng: {"data": rng.random() + shift + fixed, "truth": {"u": 110}},
        methods={"m": fit}, grid={"a": [1, 2], "b": [1, 2, 3]}, replications=2, out="chosen", prepare=lambda: 100,
        params={"shift": 10}, summarise=lambda results: {"rows": len(results)}, depends="sent.txt", common="a", exclude={"b": 3},
        level=0.8, null_value={"u": 110}, only={"b": [2, 3]}, setup=lambda: setattr(string, "is_set_up", True))
    found = dict(list(study.estimates().groupby("target", observed=True)))
    assert found["u"][["a", "b", "replication"]].values.tolist() == [[1, 2, 1], [1, 2, 2], [2, 2, 1], [2, 2, 2]]
    assert set(found["u"]["estimate"] // 1) == {110}
    assert list(found["u"]["estimate"][:2]) == list(found["u"]["estimate"][2:])
    assert (set(found["level"]["estimate"]), set(found["set_up"]["estimate"])) == ({0.8}, {1})
    assert set(study.summary(metric="rows")["value"]) == {2}
    assert set(study.summary(target="u", metric="power")["value"]) == {0}
    assert Path("chosen/study/sent.txt").exists()


def test_seed_keep_and_timeout_reach_it() -> None:
    assert not simgrid.run_study(uniform, AS_IT_IS, seed=2).estimates().equals(simgrid.run_study(uniform, AS_IT_IS).estimates())
    assert len(simgrid.run_study(uniform, {"m": lambda data: {"u": 1001 * [data]}}, keep="all", out="all").estimates()) == 1001
    slow = simgrid.run_study(uniform, {"m": lambda data: time.sleep(60)}, timeout=0.2, out="slow")
    assert list(slow.fits()["status"]) == ["timeout"]


def test_the_arguments_that_steer_a_run_reach_it(capsys: pytest.CaptureFixture[str]) -> None:
    first, second = os.path.abspath("first"), os.path.abspath("second")

    def run(**options: Any) -> simgrid.Study:
        methods = {"m": lambda data: {"u": os.path.exists(second) / os.path.exists(first)}}
        return simgrid.run_study(uniform, methods, replications=25, **options)

    assert list(run(keep_going=True).fits()["status"]) == 25 * ["failed"]
    write(first, "")
    assert list(run(retry_failed=True).fits()["status"]) == 25 * ["ok"]
    write(second, "")
    with pytest.raises(simgrid.StudyError, match="now differs from the stored one.*recompute_versions=True"):
        run()
    assert set(run(check=False).estimates()["estimate"]) == {0}
    assert set(run(recompute_versions=True).estimates()["estimate"]) == {1}

    with pytest.raises(simgrid.StudyError, match="workers"):
        run(workers=10**6)
    simgrid.run_study(uniform, {"m": slowly}, replications=4, out="shown", progress="bar")
    assert "\r" in capsys.readouterr().err


def test_the_options_of_a_cluster_reach_the_program(tmp_path: Path) -> None:
    ticket = tmp_path / "it's a ticket"
    study = simgrid.run_study("linear", ["ols"], replications=3, out=tmp_path / "out", listen="127.0.0.1", ticket=ticket)
    assert len(study.fits()) == 3
    assert '"address": "127.0.0.1:' in ticket.read_text()
    with pytest.raises(simgrid.StudyError, match="leave out '--array=1-4'"):
        simgrid.run_study("linear", ["ols"], out=tmp_path / "other", slurm=2, sbatch=["--time=1", "--array=1-4"])


def test_response_and_outer_reach_it() -> None:
    def known(data: Any, holdout: Any) -> Any:
        return {"prediction": holdout["x"]}

    found = simgrid.run_study(lambda: {"x": [0, 1, 2, 3], "z": [0, 2, 4, 6]}, known, response="z", outer=2).estimates()
    assert list(found["truth"]) == list(2 * found["estimate"]) == [2 * int(row) for row in found["element"]]
    assert list(found["replication"]) == [1, 1, 2, 2]
