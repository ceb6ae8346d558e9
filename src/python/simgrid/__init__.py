"""Runs statistical simulation studies of a session's own functions, and reads their results.

    study = simgrid.run_study(generate, {"mean": mean, "median": median}, grid={"n": [20, 50]}, replications=1000)
    study.summary()
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from .errors import SimGridError, StudyError, StudyWarning

if TYPE_CHECKING:
    from .fitting import Fit, fit_model
    from .report import Report
    from .running import run_study
    from .study import Study, data_set, read_study

__version__ = "0.2.0"
__all__ = [
    "Fit", "Report", "SimGridError", "Study", "StudyError", "StudyWarning", "data_set", "fit_model", "read_study", "run_study",
]

# These are imported when first used, so that the command `simgrid` does not wait for pandas.
_MODULES = {
    "Fit": "fitting", "Report": "report", "Study": "study", "data_set": "study", "fit_model": "fitting", "read_study": "study",
    "run_study": "running",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'simgrid' has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
