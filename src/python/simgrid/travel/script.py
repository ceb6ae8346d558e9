"""Writes the script: the text of the functions, a pickle of all else, and the entry points that the program calls."""

from __future__ import annotations

import base64
import re
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import sources
from .packing import Packer

HEADING = """\
# Written by simgrid.run_study, from functions of a Python session. Its bytes are in the key of each fit.
import base64
import io
import pickle
import sys"""

VERSION_CHECK = """\
if (sys.implementation.name, *sys.version_info[:2]) != {needed!r}:
    raise ImportError(
        "this script holds code that was compiled for Python {version}, and cannot be loaded by Python "
        + sys.version.split()[0] + ". Set SIMGRID_PYTHON to a Python {version}, or call run_study again from this one")"""

# The host knows `__travelled__`: see simgrid_host/travelled.py.
LOADING = '''\
class _Unpickler(pickle.Unpickler):
    def persistent_load(self, holder):
        return next(each for each in globals()[holder].__code__.co_consts if hasattr(each, "co_code"))


__travelled__ = _Unpickler(io.BytesIO(base64.b64decode("""
{pickle}"""))).load()
_values = __travelled__["values"]'''

WORD = re.compile(r"[\w.]{1,100}")


class Script(NamedTuple):
    text: str

    # Knows the session's functions, classes, variables and random generators that the script has copies of.
    packer: Packer


def write(
    owner: str, values: dict[str, Any], entry_points: list[str], lists_words: bool = False, learnt: Iterable[str] = (),
) -> Script:
    """The entry points find the values in the dict `_values`.

    With `lists_words` a comment has the words that are in the pickle, since the program looks in a summary's text for the
    names of the truths that it needs.
    """
    packer = Packer(owner)
    packed = base64.encodebytes(packer.pack(values, learnt)).decode()
    parts = [HEADING]
    if packer.needs_this_python:
        needed = (sys.implementation.name, *sys.version_info[:2])
        parts.append(VERSION_CHECK.format(needed=needed, version="{}.{}".format(*sys.version_info)))
    parts += [text.replace(sources.HOLDER, holder.name, 1) for text, holder in packer.holders.items()]
    parts += entry_points
    if lists_words:
        parts.append("# Words in the values: " + " ".join(sorted(filter(WORD.fullmatch, packer.mentions))))
    parts.append(LOADING.format(pickle=packed))
    return Script("\n\n\n".join(parts) + "\n", packer)
