import json
import os
import subprocess
import sys

import pytest

from tests.support.waiting import PATIENCE, wait_until
from thapal.replay import RecordingWriter
from thapal.verdict import Destination, Reason, Verdict

RECORDED_AT = 1_797_867_000_000


class Running:
    """A `thapal` command in the background."""

    def __init__(self, floor, arguments, url):
        self._log = floor.folder / f"{arguments[0]}.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "thapal", *map(str, arguments), "--region", floor.region, "--json"],
                env={**os.environ, "THAPAL_AMQP_URL": url or floor.url},
                stdout=subprocess.PIPE,
                stderr=log,
            )
        floor.callback(self.process.communicate)
        floor.callback(self.process.kill)

    @property
    def said(self):
        return self._log.read_text()

    def wait_to_say(self, words):
        wait_until(lambda: self.process.poll() is not None or words in self.said, f"it to say {words}")
        assert words in self.said

    def result(self, status=0):
        output = self.process.communicate(timeout=PATIENCE)[0]
        assert self.process.returncode == status, self.said
        assert "Traceback" not in self.said
        return json.loads(output) if output else None


@pytest.fixture
def begin(floor):
    return lambda *arguments, url=None: Running(floor, arguments, url)


@pytest.fixture
def record(tmp_path):
    """Writes a recording of (milliseconds, image, route or reason, headers), with the ids old-0 onwards."""

    def write(*pieces):
        writer = RecordingWriter(tmp_path / "mail.jsonl", "lk")
        for number, (at, image, result, headers) in enumerate(pieces):
            if isinstance(result, Reason):
                verdict = Verdict(region="lk", reason=result)
            else:
                place = Destination(image.decode().split()[-1], None, "40000", None, result, result.lower())
                verdict = Verdict(region="lk", place=place)
            if "allowance" in headers:
                headers = {"deadline_unix_ms": RECORDED_AT + at + headers["allowance"]}
            writer.add_piece(RECORDED_AT + at, headers, image, verdict.to_dict(f"old-{number}"))
        writer.close()
        return writer.path

    return write
