"""Writes the study file, its scripts and copies of the files that they depend on into a temporary folder.

The program copies them to OUT/study once it holds the lock on OUT.
"""

from __future__ import annotations

import json
import os
import re
import shutil
from pathlib import Path

from . import learning, yaml_text
from .errors import StudyError
from .study_file import StudyFile

HEADING = "# Written by simgrid.run_study, which writes it anew at each call."
FILE_NAME = "study.yaml"

# The argument of run_study that a key at the top of the file came from, where it has another name.
ARGUMENTS = {"data": "generate", "summary": "summarise", "name": "out"}


def was_written_here(results: Path) -> bool:
    """False for a new folder. One that has other files where the study's go is refused."""
    folder = results / "study"
    if (folder / FILE_NAME).is_file() and (folder / FILE_NAME).read_bytes().startswith(HEADING.encode()):
        return True
    if folder.is_dir() and any(not file.name.startswith(".") for file in folder.iterdir()):
        raise StudyError(f"out: {folder} holds files that run_study did not write; choose another folder")
    return False


class StudyFolder:
    def __init__(self, exchange: Path, study: StudyFile) -> None:
        self.file = exchange / "study" / FILE_NAME
        self._exchange = exchange
        self._study = study
        self._lines = [yaml_text.Line(HEADING, ()), *yaml_text.lines_of(study.document)]

    def write(self) -> None:
        scripts = self._study.scripts
        texts = {FILE_NAME: "".join(f"{line.text}\n" for line in self._lines), **{name: scripts[name].text for name in scripts}}
        if learnt := self._study.extras.learnt:
            texts[learning.FILE_NAME] = json.dumps({each.key: learnt.get(each.key, []) for each in scripts.values()})
        if taken := self._study.copies.intersection([*texts, learning.FILE_NAME]):
            raise StudyError(f"depends: the name {min(taken)} is that of a file which run_study writes; rename yours")

        for name, text in texts.items():
            self._place_of(name).write_bytes(text.encode())
        for name in self._study.copies:
            shutil.copyfile(name, self._place_of(name))
        context = learning.session_context(space for each in scripts.values() for space in each.packer.spaces.values())
        (self._exchange / "session.json").write_text(json.dumps(context))

    def in_own_words(self, message: str) -> str:
        """Turns a line of the study file into the argument that it came from."""
        def argument(place: re.Match[str]) -> str:
            first, *rest = self._lines[int(place[1]) - 1].path or ["the study"]
            return ARGUMENTS.get(first, first) + "".join(f"[{key!r}]" for key in rest if key != "script")

        message = re.sub(re.escape(str(self.file)) + r":(\d+)", argument, message)
        return message.replace(str(self.file), "the study").replace(f"{self.file.parent}{os.sep}", "")

    def _place_of(self, name: str) -> Path:
        path = self.file.parent / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path
