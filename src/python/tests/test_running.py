"""Whole studies, through the program."""

from __future__ import annotations

import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy
import pytest
from sessions import cell, command_line, exported, finish, start, write

import simgrid
from simgrid.depends import files_of

STUDY = """
    import os, signal, time
    import numpy
    import simgrid

    # A background job inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    spread = 1 / 3
    slow = os.path.abspath("slow")
    rng = numpy.random.default_rng()

    def shrunk(x):
        return HELPER

    def generate(n):
        return {"data": rng.normal(0, spread, n), "truth": {"mu": 0}}

    def slowly(data):
        time.sleep(0.4 * os.path.exists(slow))
        return {"mu": numpy.median(numpy.random.choice(data, len(data)))}

    methods = {"resampled": slowly, "shrunk": lambda data: {"mu": shrunk(data)}}
    simgrid.run_study(generate, methods, {"n": [10, 30]}, 25, seed=7, out="OUT", workers=2)
    """


def study_text(out: str = "results", helper: str = "0.8 * numpy.mean(x)") -> str:
    return STUDY.replace("HELPER", helper).replace("OUT", out)


def start_slowly(out: str) -> subprocess.Popen[str]:
    """Returns once some fits are done."""
    write("slow", "")
    session = start(study_text(out))
    assert session.stdout is not None
    while "/100 fits" not in (line := session.stdout.readline()) or line.startswith("0%"):
        assert line, "the session ended"
    return session


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
def test_a_study_has_the_same_bytes_through_the_package_on_the_command_line_and_after_an_interrupt_and_a_kill() -> None:
    finish(start(study_text()))
    expected = exported("results")
    assert len(expected.splitlines()) == 101

    assert command_line("run", "results/study/study.yaml", "--out", "by hand").returncode == 0
    assert exported("by hand") == expected

    interrupted = start_slowly("broken")
    interrupted.send_signal(signal.SIGINT)
    assert "Interrupted with" in interrupted.communicate()[0]
    killed = start_slowly("broken")
    killed.kill()
    killed.communicate()
    Path("slow").unlink()

    # The program outlives its session by the time that it takes to save its fits.
    while "running" in command_line("status", "broken").stdout.splitlines()[0]:
        time.sleep(0.1)
    assert "100 done, 0 failed. " in finish(start(study_text("broken")))
    assert exported("broken") == expected

    respaced = study_text(helper="0.8*numpy.mean( x )  # a fifth")
    assert "100 done, 0 failed, 0 new, 0 outdated" in finish(start(respaced, hash_seed=1))
    assert "50 done, 0 failed, 0 new, 50 outdated" in finish(start(study_text(helper="0.9 * numpy.mean(x)")))


def test_grids_parameters_and_built_in_models_give_typed_tables_and_fits_replay_in_the_session() -> None:
    names = cell("""
        import numpy, pandas

        def generate(n, label):
            frame = pandas.DataFrame({"x": numpy.random.normal(size=n), "y": numpy.random.normal(size=n)})
            return {"data": frame, "truth": {"level": 0}}

        def noisy(data, k, n):
            if n == 8 and k == 2:
                raise ValueError("too few")
            return {"level": data["y"].mean() * k + numpy.random.uniform(), "saved": {"n": n}}

        def summarise(results):
            return {"rows": len(results)}
        """)
    study = simgrid.run_study(
        names["generate"], {"noisy": {"fit": names["noisy"], "grid": {"k": [1, 2]}}, "ols": "ols"},
        {"n": [20, 8], "label": ['1: "é"']}, 3, summarise=names["summarise"], keep_going=True)

    found = study.estimates()
    levels = found[found["method"] == "noisy[k=1]"]
    assert list(levels["n"]) == [20, 20, 20, 8, 8, 8]
    assert set(found["label"]) == {'1: "é"'}
    assert (study.fits()["status"] == "failed").sum() == 3
    assert study.saved()["object"][0] == {"n": 20}
    assert "ols" in set(study.metrics()["method"])
    means = study.summary().query("method == 'noisy[k=1]' and metric == 'mean'")
    assert means["value"].iloc[0] == pytest.approx(levels["estimate"][:3].mean())
    study.report()
    assert Path("results/study/report.html").stat().st_size > 0

    state = numpy.random.get_state()[1].copy()
    for opened in (study, simgrid.read_study("results/study")):
        assert opened.replay({"n": 8}, "noisy[k=1]", 2)["level"] == levels["estimate"].iloc[4]
    assert study.replay({"n": 8}, "noisy[k=1]", 2, fit=lambda data, label: label) == '1: "é"'
    with pytest.raises(ValueError, match="too few"):
        study.replay({"n": 8}, "noisy[k=2]", 1)
    assert (numpy.random.get_state()[1] == state).all()


@pytest.mark.parametrize(("changes", "message"), [
    ({"grid": {"N": [5]}}, "'n'"),
    ({"grid": {"n": [5], "sd": [1, 2]}}, "'sd'"),
    ({"replications": -1}, "^replications: "),
    ({"methods": {"a": "osl"}}, "ols"),
])
def test_mistakes_are_told_in_the_words_of_the_call(changes: dict[str, Any], message: str) -> None:
    names = cell("""
        def generate(n): return {"data": [1.0] * n, "truth": {"mu": 0}}
        def first(data): return {"mu": data[0]}
        """)
    with pytest.raises(simgrid.StudyError, match=message):
        simgrid.run_study(**{"generate": names["generate"], "methods": names["first"], "grid": {"n": [5]}, **changes})


def test_a_missing_program_gives_a_message_that_says_how_to_get_it(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("SIMGRID_PROGRAM", "/no/such")
    with pytest.raises(simgrid.SimGridError, match="(?s)/no/such.*pip install"):
        simgrid.run_study("linear", ["ols"])


def test_depends_expands_folders_and_globs_as_a_study_file_does() -> None:
    for name in ["lib/a.txt", "lib/é b/c.txt", "lib/a.txt~", "lib/.env", "lib/old/ledger.sqlite", "lib/d.csv"]:
        write(name, "")
    for pattern, files in [("lib", 3), ("lib/**/*.txt", 2), ("./lib/d.csv", 1)]:
        assert len(files_of(pattern, "depends")) == files
    with pytest.raises(simgrid.StudyError, match="depends: 'lib/.*R' matches no file"):
        simgrid.run_study("linear", ["ols"], depends="lib/*.R")
