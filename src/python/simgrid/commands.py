"""Runs one command of the program, shows what it says, and turns its exit code into an exception."""

from __future__ import annotations

import codecs
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from typing import IO, Any

from . import program
from .errors import SimGridError, StudyError

DONE, FAILED_FITS, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

# On Windows a wait without a limit cannot be interrupted.
SECONDS_A_WAIT = 0.1
MOST_LAST_WORDS = 2000
ERROR = "error: "


def flags(options: Mapping[str, Any]) -> list[str]:
    """`retry_failed=True` is `--retry-failed`. A list repeats its flag, and None and False give none."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        for item in value if isinstance(value, list) else [value]:
            if item is True:
                words.append(flag)
            elif item is not None and item is not False:
                words += [flag, str(item)]
    return words


def show(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()


class Command:
    def __init__(self, *arguments: Any, reword: Callable[[str], str] = str) -> None:
        self._arguments = [str(argument) for argument in arguments]
        self._reword = reword
        self._pieces: queue.Queue[bytes] = queue.Queue()
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
        self._has_ended = False
        self._last_words = ""

        # An error comes last. It is raised, and so not shown.
        self._error = ""

    def run(self, attend: Callable[[], None]) -> None:
        """Shows what it says as it goes, and calls `attend` meanwhile.

        An interrupt has it stop cleanly, and a second one at once. So does an error of `attend`.
        """
        with self._start() as process:
            try:
                self._listen(show, attend)
            except (KeyboardInterrupt, StudyError) as cause:
                _close_input(process)
                self._listen(show if isinstance(cause, KeyboardInterrupt) else len)
                raise
            finally:
                self._end(process)
        self._check(process.returncode)
        show(self._error)

    def ask(self) -> str:
        """Returns what it said."""
        said: list[str] = []
        with self._start() as process:
            try:
                self._listen(said.append)
            finally:
                self._end(process)
        self._check(process.returncode)
        return "".join(said) + self._error

    def _start(self) -> subprocess.Popen[bytes]:
        path = program.find()
        variables = {**program.environment(path), "SIMGRID_PYTHON": sys.executable, "SIMGRID_SESSION": "python"}

        # In a group of its own, so that it hears of an interrupt once, from here. It stops too if this process dies.
        apart = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)
        try:
            process = subprocess.Popen(
                [path, *self._arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, bufsize=0,
                env=variables, start_new_session=os.name == "posix", creationflags=apart)
        except OSError as error:
            raise SimGridError(f"{path} could not be started: {error}. {program.HOW_TO_GET_IT}") from None
        threading.Thread(target=self._read, args=[process.stdout], daemon=True).start()
        return process

    def _read(self, stream: IO[bytes]) -> None:
        try:
            while piece := stream.read(1 << 16):
                self._pieces.put(piece)
        except (OSError, ValueError):
            # The command was cut short, and its pipe closed.
            pass
        self._pieces.put(b"")

    def _listen(self, tell: Callable[[str], Any], attend: Callable[[], None] = lambda: None) -> None:
        """A notebook shows output under the right cell only if this thread writes it."""
        while not self._has_ended:
            attend()
            try:
                piece = self._pieces.get(timeout=SECONDS_A_WAIT)
            except queue.Empty:
                continue
            self._has_ended = not piece
            text = self._reword(self._decoder.decode(piece).replace("\r\n", "\n"))
            start = 0 if self._error else f"\n{text}".find(f"\n{ERROR}")
            if start >= 0:
                self._error += text[start:]
                text = text[:start]
            self._last_words = (self._last_words + text)[-MOST_LAST_WORDS:]
            tell(text)

    def _end(self, process: subprocess.Popen[bytes]) -> None:
        if not self._has_ended:
            process.kill()
        process.wait()

    def _check(self, code: int) -> None:
        if code in (DONE, FAILED_FITS):
            return
        if code == INTERRUPTED:
            raise KeyboardInterrupt
        lines = (self._error or self._last_words).strip().split("\n")
        message = "\n".join(line.rpartition("\r")[2].removeprefix(ERROR) for line in lines)
        if code == BAD_INPUT:
            raise StudyError(message)
        raise SimGridError(f"simgrid {self._arguments[0]} ended with code {code}:\n{message}")


def _close_input(process: subprocess.Popen[bytes]) -> None:
    if process.stdin is not None:
        process.stdin.close()
