"""The command `simgrid`, which hands its arguments to the program."""

from __future__ import annotations

import os
import signal
import subprocess
import sys

from . import program
from .errors import SimGridError

CANNOT_RUN = 3


def main() -> int:
    try:
        path = program.find()
    except SimGridError as error:
        print(error, file=sys.stderr)
        return CANNOT_RUN

    command = [path, *sys.argv[1:]]
    if os.name == "posix":
        # Python ignores it, and the program would inherit that.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execve(path, command, program.environment(path))

    # Ctrl-C reaches the program too, which then needs time to stop cleanly.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command, env=program.environment(path))


if __name__ == "__main__":
    sys.exit(main())
