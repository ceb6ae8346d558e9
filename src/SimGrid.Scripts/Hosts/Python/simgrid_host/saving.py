"""The object that a fit returns as `saved`."""

from __future__ import annotations

import importlib
import io
import pickle
import sys
import types
from typing import Any

from . import SCRIPT_MODULE, file_of


class _Import:
    def __init__(self, name: str) -> None:
        self.name = name

    def __reduce__(self) -> Any:
        return importlib.import_module, (self.name,)


class _Pickler(pickle.Pickler):
    """Names the script's own classes by the script's file, so that they load from the study's folder."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, (type, types.FunctionType)) and str(value.__module__).startswith(SCRIPT_MODULE):
            if value.__qualname__.isidentifier():
                file = file_of(sys.modules[value.__module__]).replace("\\", "/").rsplit("/", 1)[-1]
                return getattr, (_Import(file[:-len(".py")]), value.__qualname__)
        return NotImplemented


def dump(value: Any) -> bytes:
    stream = io.BytesIO()
    try:
        _Pickler(stream, protocol=4).dump(value)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise ValueError(f"'saved' cannot be pickled: {error}") from None
    return stream.getvalue()
