"""What the package raises and warns of."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType

PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


class SimGridError(Exception):
    """The program is missing, or it could not do what was asked."""


class StudyError(SimGridError, ValueError):
    """Bad input. The message names the place and the cause."""


class StudyWarning(UserWarning):
    """Input that is allowed, but may not mean what was intended."""


def warn(message: str) -> None:
    """The warning points at the user's own call."""
    depth = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
        frame = frame.f_back
        depth += 1
    warnings.warn(message, StudyWarning, stacklevel=depth)
