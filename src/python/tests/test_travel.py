"""Scripts are written and loaded here without the program."""

from __future__ import annotations

import re
import sys
from typing import Any

import pytest
from sessions import cell, finish, start, write

from simgrid import StudyError
from simgrid.travel import script

KITCHEN = '''
    import abc, collections, dataclasses, enum, functools, typing
    import numpy as np, pandas as pd
    from numpy.random import normal

    T = typing.TypeVar("T")
    WORDS = {"pear", "plum", "fig", ("a", frozenset("xyz"))}
    FRAME = pd.DataFrame({"x": [1.0, 2.0], "word": ["a", "b"]})
    FRAME["z"] = [3.0, 4.0]
    LONG = [f"id{i % 7}" for i in range(2000)]
    Pair = collections.namedtuple("Pair", "low high")
    shared = np.random.default_rng()

    class Kind(enum.Enum):
        SMALL = 1
        LARGE = 2

    class Shape(abc.ABC, typing.Generic[T]):
        @abc.abstractmethod
        def area(self): ...

    @dataclasses.dataclass
    class Square(Shape):
        """DOC"""
        side: float
        marks: list = dataclasses.field(default_factory=list)

        def area(self):
            """DOC"""
            return self.side ** 2

        @property
        def double(self):
            """DOC"""
            return 2 * self.area()

    class Private(Square):
        def area(self):
            self.__kept = super().area()
            return self.__kept + 1

    @functools.lru_cache(maxsize=None)
    def fibonacci(k):
        """DOC"""
        return k if k < 2 else fibonacci(k - 1) + fibonacci(k - 2)

    def twice(function):
        @functools.wraps(function)
        def wrapper(x):
            return 2 * function(x)
        return wrapper

    @twice
    def shifted(x, by=3):
        """DOC"""
        return x + by  # COMMENT

    @np.vectorize
    def clipped(x):
        """DOC"""
        return max(x, 0)

    up, down = lambda x: x + 1, lambda x: x - 1

    def fit():
        """DOC"""
        normal(), shared.normal()
        return [len(WORDS), "fig" in {"fig", "lime", "kiwi"}, FRAME.z.sum(), len(LONG), Pair(1, 2).high, Kind(2).name,
                dataclasses.asdict(Square(3)), Private(2).double, fibonacci(20), shifted(1), up(0), down(0),
                list(clipped([-1, 1]))]
'''

PRINT_KEY = '''
    import hashlib
    from simgrid.travel import script
    print(hashlib.sha256(script.write("fit", {"fit": fit}, []).text.encode()).hexdigest())
'''


def text_of(names: dict[str, Any]) -> str:
    return str(script.write("methods['m']", {"fit": names["fit"]}, []).text)


def arrived(names: dict[str, Any]) -> Any:
    return cell(text_of(names))["_values"]["fit"]


@pytest.mark.parametrize("has_source", [True, False])
def test_functions_arrive_with_all_that_they_use(has_source: bool) -> None:
    names = cell(KITCHEN, has_source)
    assert arrived(names)() == names["fit"]()


def test_a_script_is_the_same_in_a_new_session_that_has_been_used_and_commented() -> None:
    edited = "\n\n" + KITCHEN.replace("DOC", "Other words.").replace("COMMENT", "more\n").replace("x + by", "(x\n+   by)")
    used = "\n    import copy; fit(); FRAME.values; copy.deepcopy(Square(1))\n"
    sessions = [start(KITCHEN + PRINT_KEY, 1), start(edited.replace("\n+   by", "\n    +   by") + used + PRINT_KEY, 2)]
    first, second = map(finish, sessions)
    assert len(first.strip()) == 64
    assert first == second


@pytest.mark.parametrize("has_source", [True, False])
def test_comments_and_docstrings_change_nothing(has_source: bool) -> None:
    plain = cell("def fit(x):\n    return [x * 2, None]\n", has_source)
    commented = cell('\n\ndef fit( x ):\n    """Doubles."""\n    # why\n\n    return [x*2, None]\n', has_source)
    assert text_of(plain) == text_of(commented)


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("before, after", [
    ("x + by", "x - by"), ("by=3", "by=4"), ('"plum"', '"plume"'), ("[3.0, 4.0]", "[3.0, 4.000000000000001]"), ("i % 7", "i % 8"),
    ("LARGE = 2", "LARGE = 3"), ("** 2", "** 2.0"), ("x - 1\n", "x - 2\n"), ("__kept + 1", "__kept + 2"), ("k < 2", "k < 3"),
])
def test_any_change_of_code_or_value_changes_the_script(before: str, after: str, has_source: bool) -> None:
    assert text_of(cell(KITCHEN, has_source)) != text_of(cell(KITCHEN.replace(before, after), has_source))


def test_the_code_in_the_session_travels_and_not_a_later_edit_of_its_file() -> None:
    names = cell("def fit():\n    return 1\n")
    write(names["fit"].__code__.co_filename, "def fit():\n    return 22\n")
    assert arrived(names)() == 1


def test_only_the_used_parts_of_a_local_module_travel() -> None:
    def script_with(used: int, unused: int) -> str:
        write("toolbox.py", f"import threading\nLOCK = threading.Lock()\nUSED = {used}\nUNUSED = {unused}\nget = lambda: USED\n")
        sys.modules.pop("toolbox", None)
        return text_of(cell("import toolbox\nfit = lambda: toolbox.get()\n"))

    first = script_with(1, 1)
    assert script_with(1, 22) == first
    assert script_with(333, 1) != first
    assert cell(first)["_values"]["fit"]() == 1


def test_of_settings_only_the_fields_that_are_read_travel_unless_the_code_may_reach_the_others() -> None:
    settings = "import types\nplain = {'sd': 2, 'secret': 3}\nspace = types.SimpleNamespace(**plain)\n"
    fit = arrived(cell(settings + "fit = lambda: plain['sd'] + space.sd"))
    assert (fit(), fit.__globals__["plain"], vars(fit.__globals__["space"])) == (4, {"sd": 2}, {"sd": 2})
    for more in ("len(plain)", "len(eval('pl' + 'ain'))"):
        assert arrived(cell(settings + f"fit = lambda: plain['sd'] + {more}"))() == 4


def test_a_compiled_helper_is_the_same_in_each_session_and_after_a_call() -> None:
    code = "import numba\ndouble = numba.njit(lambda x: 2 * x)\nfit = lambda: double(2)\n"
    used = cell(code)
    assert used["fit"]() == arrived(used)() == 4
    assert text_of(used) == text_of(cell(code))


def test_captured_generators_differ_from_each_other_whatever_their_seeds() -> None:
    names = cell("import numpy as np\na, b = [np.random.default_rng(1) for _ in 'ab']\nfit = lambda: (a.random(), b.random())")
    first, second = arrived(names)()
    assert first != second


@pytest.mark.parametrize("value, cause", [
    ("open(__import__('os').devnull)", "open file"),
    ("__import__('threading').Lock()", "lock"),
    ("__import__('sqlite3').connect(':memory:')", "Connection"),
    ("(x for x in [1])", "generator"),
    ("{'seeds': __import__('itertools').count()}", "iterator"),
])
def test_what_cannot_travel_is_refused_by_name(value: str, cause: str) -> None:
    names = cell(f"thing = {value}\ndef helper(): return thing\ndef fit(): return helper()\n")
    with pytest.raises(StudyError, match=re.escape("methods['m']: 'thing' (reached by fit -> helper -> thing)") + f".*{cause}"):
        text_of(names)


def test_only_compiled_code_needs_the_same_python(monkeypatch: pytest.MonkeyPatch) -> None:
    spelled = text_of(cell("fit = lambda: 1"))
    compiled = text_of(cell("fit = lambda: 1", has_source=False))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 99, 0))
        assert cell(spelled)["_values"]["fit"]() == 1
        with pytest.raises(ImportError, match=r"compiled for Python 3\.\d+.*Set SIMGRID_PYTHON"):
            cell(compiled)
