"""What random numbers follow from, and the revisions that edits make."""

from __future__ import annotations

import shutil
from typing import Any

import numpy
import pytest
from sessions import cell, command_line, write

import simgrid

FUNCTIONS = """
    import random
    import numpy

    def prepare(scale, rng):
        return rng.random()

    def generate(n, scale, beta, arm, fixed, rng):
        data = 1 * rng.random(n) * scale + 0 * sum(beta) * arm["shift"]
        return {"data": data, "truth": {"population": fixed}}

    def fit(data, weights, truth):
        boot = random.choice(list(data)) * weights[0] + numpy.random.normal()
        return {"first": data[0], "boot": boot, "population": truth["population"]}
    """


def run(text: str, out: str) -> simgrid.Study:
    names = cell(text)
    grid: dict[str, Any] = {"n": [3, 4], "arm": {"low": {"shift": 0}, "high": {"shift": 10}}}
    return simgrid.run_study(
        names["generate"], {"m": {"fit": names["fit"], "weights": (1, 0.5)}}, grid, 2, seed=5, out=out,
        prepare=names["prepare"], params={"scale": 2, "beta": numpy.array([1, 2])}, progress=False)


def test_the_same_functions_give_the_same_numbers_from_a_script_file_and_from_the_package_and_always_have() -> None:
    write("all.py", FUNCTIONS)
    study = write("study.yaml", """
        name: file
        seed: 5
        replications: 2
        data: { script: all.py, scale: 2, beta: [1, 2] }
        grid: { n: [3, 4], arm: { a: { shift: 0 }, b: { shift: 10 } } }
        methods: { other: { script: all.py, weights: [1, 0.5] } }
        """)
    done = command_line("run", study, "--out", "file")
    assert done.returncode == 0, done.stderr

    found = run(FUNCTIONS, "session").estimates()
    assert found["estimate"].tolist() == simgrid.read_study("file").estimates()["estimate"].tolist()
    assert found.query("target == 'population'")["estimate"].nunique() == 1

    # Never change these: users have published what the streams gave.
    golden = [1.018202877071613, 0.8861672236948941, 0.2555219153423003]
    assert found["estimate"][:3].tolist() == pytest.approx(golden, rel=1e-12)


def test_an_edit_keeps_the_draws_and_a_study_stays_on_its_revision() -> None:
    before = run(FUNCTIONS, "out")
    expected = before.estimates()
    checked = run(FUNCTIONS.replace("boot = ", "assert len(data)\n        boot = "), "out")
    assert checked.fits()["seconds"].tolist() != before.fits()["seconds"].tolist()
    assert checked.estimates().equals(expected)

    doubled = run(FUNCTIONS.replace("1 * rng", "2 * rng"), "out")
    is_data = expected["target"] == "first"
    assert doubled.estimates()["estimate"][is_data].equals(2 * expected["estimate"][is_data])
    assert before.estimates().equals(expected)
    assert simgrid.read_study("out", revision=1).estimates().equals(expected)
    assert simgrid.read_study("out").revision == 3
    assert before.revisions()["changes"].tolist()[:2] == ["", "method-m.py was edited"]
    assert before.report().path.name == "report-1.html"
    with pytest.raises(simgrid.StudyError, match="no revision 4"):
        simgrid.read_study("out", revision=4)

    shutil.rmtree("out")
    simgrid.run_study("linear", ["ols"], out="out", progress=False)
    with pytest.raises(simgrid.StudyError, match="no longer has revision"):
        before.estimates()


def test_a_missing_cell_leaves_an_argument_its_default_or_none() -> None:
    names = cell("""
        def generate(df, scale=7): return {"data": [df is None, scale]}
        def fit(data, df): return {"generator": data[0], "scale": data[1], "method": df is None}
        """)
    study = simgrid.run_study(names["generate"], names["fit"], [{"df": 3, "scale": 2}, {}], 1, progress=False)
    found = study.estimates().groupby("target", observed=True)["estimate"].agg(list)
    assert found.to_dict() == {"generator": [0, 1], "method": [0, 1], "scale": [2, 7]}
