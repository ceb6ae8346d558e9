"""The folder OUT/study, which holds the study file, its scripts and copies of the files that they depend on."""

from __future__ import annotations

import re
from pathlib import Path

from . import yaml_text
from .errors import StudyError
from .study_file import GENERATOR_SCRIPT, METHOD_SCRIPT, SUMMARY_SCRIPT, StudyFile

HEADING = "# Written by simgrid.run_study, which writes it anew at each call."
FILE_NAME = "study.yaml"

# The argument of run_study that a key at the top of the file came from, where it has another name.
ARGUMENTS = {"data": "generate", "summary": "summarise", "name": "out"}


class StudyFolder:
    def __init__(self, results: Path, study: StudyFile) -> None:
        self.folder = results / "study"
        self.file = self.folder / FILE_NAME
        self.was_ours = self.file.is_file() and self.file.read_bytes().startswith(HEADING.encode())
        self._study = study
        self._lines = [yaml_text.Line(HEADING, ()), *yaml_text.lines_of(study.document)]
        self._before: dict[Path, bytes | None] = {}

    def write(self) -> None:
        texts = {FILE_NAME: "".join(f"{line.text}\n" for line in self._lines), **self._study.scripts}
        if not self.was_ours and self.folder.is_dir() and any(not file.name.startswith(".") for file in self.folder.iterdir()):
            raise StudyError(f"out: {self.folder} holds files that run_study did not write; choose another folder")
        if taken := self._study.copies.intersection(texts):
            raise StudyError(f"depends: the name {min(taken)} is that of a file which run_study writes; rename yours")

        for pattern in (GENERATOR_SCRIPT, SUMMARY_SCRIPT, METHOD_SCRIPT.format("*")):
            for stale in [file for file in self.folder.glob(pattern) if file.name not in texts]:
                self._replace(stale, None)
        for name, text in texts.items():
            self._replace(self.folder / name, text.encode())
        for name in self._study.copies:
            self._replace(self.folder / name, Path(name).read_bytes())

    def put_back(self) -> None:
        """After a study was refused. The folder's summary is read from here, so it must stay that of the stored study."""
        for path, content in self._before.items():
            _store(path, content)

    def in_own_words(self, message: str) -> str:
        """Turns a line of the study file into the argument that it came from."""
        def argument(place: re.Match[str]) -> str:
            first, *rest = self._lines[int(place[1]) - 1].path or ["the study"]
            return ARGUMENTS.get(first, first) + "".join(f"[{key!r}]" for key in rest if key != "script")

        return re.sub(re.escape(str(self.file)) + r":(\d+)", argument, message)

    def _replace(self, path: Path, content: bytes | None) -> None:
        before = path.read_bytes() if path.is_file() else None
        if before != content:
            self._before.setdefault(path, before)
            _store(path, content)


def _store(path: Path, content: bytes | None) -> None:
    """Whole or not at all."""
    if content is None:
        path.unlink(missing_ok=True)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.new")
    scratch.write_bytes(content)
    scratch.replace(path)
