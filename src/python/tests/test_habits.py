"""Studies are built at random from these stocks, and the plain call in the session is the oracle."""

from __future__ import annotations

import importlib.util
import random
import shutil
import warnings
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest
import sklearn
from sessions import cell, write

import simgrid

HEADING = """
import collections, datetime, decimal, enum, fractions, functools, glob, os, pathlib, shutil, types, zlib
import numpy as np, pandas as pd
from sklearn.linear_model import Ridge

class Kind(enum.Enum):
    LARGE = 2

Pair = collections.namedtuple("Pair", "low high")

def stamp(value):
    text = value(2) if isinstance(value, types.FunctionType) else value
    return zlib.crc32(f"{type(value).__name__} {text!r}".encode()) % 1000003
"""

VALUES = [
    "1", "1.0", "-0.0", "1e22", "2**53 + 1", "True", "None", "float('nan')", "-float('inf')", "'007'", "'1/3'", "'no'", "''",
    "'é \\x22'", "1j", "(1, 2)", "[1, 2.0]", "[]", "{}", "[None, True]", "{'b': 1, 'a': (2,)}", "{1: 2}", "{3}", "b'a'",
    "range(3)",
    "np.float32(0.1)", "np.int64(3)", "np.array([1.0, 2.0])", "np.eye(2)", "np.arange(5000)", "datetime.date(2020, 2, 29)",
    "pd.Timestamp('2020-01-01')", "datetime.timedelta(1)", "fractions.Fraction(1, 3)", "decimal.Decimal('0.1')",
    "pathlib.PurePath('a')", "Ridge(alpha=2.0)", "Kind.LARGE", "Pair(1, 2)", "abs", "(lambda x: x + 1)",
]

# Each makes VALUE reachable in the session under a NAME of its own, and then reaches it.
WAYS = {
    "plain": ("NAME = VALUE", "NAME"),
    "evaluated": ("NAME = VALUE", "eval('NAME')"),
    "looked_up": ("NAME = VALUE", "globals().get('NAME', 0)"),
    "queried": ("NAME = stamp(VALUE)", "int(pd.DataFrame({'x': [1]}).eval('x + @NAME')[0])"),
    "closure": ("NAME = (lambda held: lambda: held)(VALUE)", "NAME()"),
    "default": ("NAME = lambda held=VALUE: held", "NAME()"),
    "partial": ("NAME = functools.partial(lambda held: held, VALUE)", "NAME()"),
    "key": ("NAME = {'own': VALUE, 'other': 1}", "NAME['own']"),
    "field": ("NAME = types.SimpleNamespace(own=VALUE)", "NAME.own"),
    "cached": ("NAME = functools.lru_cache(lambda: VALUE)", "NAME()"),
    "variable": ("os.environ['NAME'] = str(stamp(VALUE))", "os.getenv('NAME')"),
    "relative": ("pathlib.Path('NAME.txt').write_text(str(stamp(VALUE)))", "pathlib.Path('NAME.txt').read_text()"),
    "absolute": ("NAME = pathlib.Path.cwd(); np.save('NAME', stamp(VALUE))", "int(np.load(NAME / 'NAME.npy'))"),
    "listed": ("shutil.rmtree('NAME', True); os.makedirs('NAME/%d' % stamp(VALUE))", "glob.glob('NAME/*')"),
    "constant": ("NAME = VALUE", "given"),
    "level": ("NAME = VALUE", "given"),
}

SHAPES = [
    "{'v': X}", "{'v': {'estimate': X, 'se': 1}}", "pd.Series({'v': X})", "pd.DataFrame({'term': ['v'], 'estimate': [X]})",
    "{'v': np.ma.masked_less([X, -1], 0).sum()}", "{'v': datetime.timedelta(seconds=X)}", "{'v': np.uint32(X)}",
    "pd.DataFrame({'term': 'v', 'part': ['se', 'estimate'], 'value': [1, X]})",
]
if importlib.util.find_spec("polars"):
    SHAPES.append("__import__('polars').DataFrame({'term': ['v'], 'estimate': [X]})")


def build_methods(chooser: random.Random, first_shape: int) -> tuple[dict[str, Any], dict[str, Any], list[int]]:
    """The session's names, a method for each way, and what their plain calls give."""
    code = HEADING
    for place, (way, (making, reaching)) in enumerate(WAYS.items()):
        arguments = "data, given" if reaching == "given" else "data"
        result = SHAPES[(first_shape + place) % len(SHAPES)].replace("X", f"stamp({reaching})")
        lines = [making, f"fit_{way} = lambda {arguments}: {result}", f"plain_{way} = lambda given: stamp({reaching})", ""]
        code += "\n".join(lines).replace("NAME", f"held_{way}").replace("VALUE", chooser.choice(VALUES))
    names = cell(code)
    methods = {way: names[f"fit_{way}"] for way in WAYS}
    methods["constant"] = {"fit": methods["constant"], "given": names["held_constant"]}
    methods["level"] = {"fit": methods["level"], "grid": {"given": [names["held_level"]]}}
    return names, methods, [names[f"plain_{way}"](names.get(f"held_{way}")) for way in WAYS]


def nothing() -> int:
    return 0


def values_of(methods: Any, **options: Any) -> list[float]:
    return list(simgrid.run_study(nothing, methods, workers=1, progress=False, **options).estimates()["estimate"])


@pytest.mark.parametrize("seed", [1, 2])
def test_each_way_of_reaching_a_value_gives_what_the_plain_call_gives_also_after_it_has_changed(seed: int) -> None:
    chooser = random.Random(seed)
    for _ in range(2):
        names, methods, expected = build_methods(chooser, seed)
        assert values_of(methods, check=seed == 1) == expected

    before = simgrid.read_study("results/study")
    names["unrelated"] = names["held_key"]["other"] = 2
    values_of(methods, check=seed == 1)
    assert simgrid.read_study("results/study").fits().equals(before.fits())
    assert simgrid.read_study("results/study").revision == before.revision


@pytest.mark.parametrize("spelling", ["crossed", "named", "rows", "constants"])
def test_each_level_and_constant_reaches_the_generator_and_a_method_as_the_very_object(spelling: str) -> None:
    names = cell(HEADING + f"values = [{', '.join(VALUES)}]\n" + (
        "generate = lambda **given: [stamp(given[name]) for name in sorted(given)]\n"
        "fit = lambda data, **given: {'v': [*data, *generate(**given)]}\n"))
    values = names["values"]
    named = {f"k{place:02}": value for place, value in enumerate(values)}
    grid = {"crossed": {"k": values}, "named": {"k": named}, "rows": [{"k": value} for value in values]}.get(spelling)
    study = simgrid.run_study(names["generate"], {"m": names["fit"]}, grid, params=None if grid else named)
    stamps = list(map(names["stamp"], values))
    assert list(study.estimates()["estimate"]) == (list(numpy.repeat(stamps, 2)) if grid else 2 * stamps)


def test_what_is_looked_for_in_a_later_scenario_is_found_also_when_the_session_gains_it_after_a_run() -> None:
    names = cell("""
        TRIM, SIZE, name = None, 2.0, "SIZE"

        class Base: pass
        class First(Base): pass

        late = lambda work: lambda data: {"v": work() if data > 1 else 0}
        methods = {
            "none": late(lambda: globals().get("TR" + "IM".upper()) is None), "evaluated": late(lambda: eval("TRIM is None")),
            "kind": late(lambda: isinstance(eval(name), float)), "returned": late(lambda: eval(name)),
            "gained": late(lambda: globals().get("gained".upper(), 7)), "subclasses": late(lambda: len(Base.__subclasses__()))}
        """)
    for gains in ("", "GAINED = 8\nclass Second(Base): pass"):
        exec(gains, names)
        study = simgrid.run_study(lambda n: n, names["methods"], {"n": [1, 2]}, workers=1)
        assert list(study.estimates()["estimate"]) == [method(n)["v"] for n in (1, 2) for method in names["methods"].values()]


def test_the_settings_of_the_session_travel() -> None:
    names = cell("""
        import warnings, numpy as np, pandas as pd, sklearn

        def raises(work):
            try:
                work()
            except Exception:
                return 1
            return 0

        def fit(data):
            return {
                "filter": raises(lambda: warnings.warn("", FutureWarning)), "numpy": raises(lambda: np.ones(1) / 0),
                "sklearn": sklearn.get_config()["assume_finite"], "pandas": pd.get_option("mode.chained_assignment") == "raise"}
        """)
    with warnings.catch_warnings(), numpy.errstate(divide="raise"), sklearn.config_context(assume_finite=True):
        warnings.simplefilter("error", FutureWarning)
        with pandas.option_context("mode.chained_assignment", "raise"):
            assert values_of(names["fit"], check=False) == [1, 1, 1, 1]


def test_a_patched_library_stops_the_study_until_setup_patches_it_and_replay_tells_of_it(monkeypatch: pytest.MonkeyPatch) -> None:
    names = cell("import string\ndef fit(data): return {'size': len(string.digits)}\ndef setup(): string.digits = '01'\n")
    monkeypatch.setattr("string.digits", "01")
    with pytest.raises(simgrid.StudyError, match=r"(?s)methods\['fit'\] gives.*'size' is 2 here and 10.*setup"):
        values_of(names["fit"])
    with pytest.raises(simgrid.StudyError):
        simgrid.read_study("results/study")

    with pytest.warns(simgrid.StudyWarning, match="differs from the stored one: 'size' is 2 here"):
        simgrid.run_study(nothing, names["fit"], check=False).replay()
    assert values_of(names["fit"], setup=names["setup"]) == [2]


def test_the_check_passes_over_timings_and_leaves_the_session_as_it_was(capsys: pytest.CaptureFixture[str]) -> None:
    names = cell("""
        import time, numba, numpy as np
        from sklearn.tree import ExtraTreeRegressor

        model = ExtraTreeRegressor()
        draw = numba.njit(lambda: np.random.random())

        def fit(data):
            print("said")
            return {"clock": time.time(), "drawn": draw() + model.fit(np.eye(3), np.random.rand(3)).predict(np.eye(3))[0]}
        """)
    state = numpy.random.get_state()[1].copy()
    first = values_of(names["fit"])
    assert not hasattr(names["model"], "tree_")
    assert (numpy.random.get_state()[1] == state).all()
    assert capsys.readouterr().out == ""

    names["fit"](0)
    assert values_of(names["fit"])[1] == first[1]
    assert "1 outdated: fit: the session's model changed" in capsys.readouterr().err


def test_a_folder_from_elsewhere_runs_no_code_and_unpickles_nothing_unless_it_is_trusted() -> None:
    mark = write("mark", "")
    names = cell(f"def summarise(results):\n    open({str(mark)!r}, 'w').close()\n    return {{'rows': len(results)}}\n")
    simgrid.run_study(lambda: {"v": 1, "saved": 2}, replications=3, summarise=names["summarise"], out="theirs")
    Path("theirs").rename("received")
    mark.unlink()
    received = simgrid.read_study("received")
    assert list(received.summary(metric="rows")["value"]) == [3]
    with pytest.raises(simgrid.StudyError, match="trust=True"):
        received.saved()
    assert received.saved(trust=True)["object"][0] == 2

    shutil.rmtree("received/measures")
    received.report()
    assert not mark.exists()
    assert list(simgrid.read_study("received", trust=True).summary(metric="rows")["value"]) == [3]
    assert mark.exists()
