"""Runs a program so that neither it nor anything it starts can outlive this process."""

import os
import signal
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

# Ends the whole group when the command ends, or when its parent does, even by SIGKILL.
_TETHER = '("$@" </dev/null; kill -9 0) & read _; kill -9 0'


class Tethered:
    def __init__(self, command: Sequence[str | Path], environment: Mapping[str, str], output: Path) -> None:
        self._output = output
        with output.open("ab") as log:
            self._shell = subprocess.Popen(
                ["sh", "-c", _TETHER, "sh", *command],
                env=environment,
                cwd=output.parent,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def running(self) -> bool:
        return self._shell.poll() is None

    def last_words(self) -> str:
        return self._output.read_text(errors="replace")[-2000:]

    def kill(self) -> None:
        if self.running:
            os.killpg(self._shell.pid, signal.SIGKILL)
        self._shell.communicate()
