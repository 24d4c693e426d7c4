import json
import os
import subprocess

import pytest

from tests.support.waiting import PATIENCE, wait_until
from thapal.demo.node import free_port
from thapal.service import log_writer
from thapal.service.log_writer import LogWriter


@pytest.mark.parametrize("blocking", [True, False])
def test_lines_that_nobody_reads_are_dropped_whole_and_counted_in_the_log(blocking, monkeypatch):
    monkeypatch.setattr(log_writer, "MAX_WAITING_BYTES", 1000)
    reading, writing = os.pipe()
    os.set_blocking(writing, blocking)
    writer = LogWriter(writing, lambda count: json.dumps({"dropped": count}))
    for number in range(5000):
        writer.msg(json.dumps({"number": number, "text": "x" * 200}))
    assert writer.dropped > 4000

    with subprocess.Popen(["cat"], stdin=reading, stdout=subprocess.PIPE) as reader:
        writer.flush(0.05)
        os.close(reading)
        lines, accounted = [], 0
        while accounted < 5000:
            lines.append(json.loads(reader.stdout.readline()))
            accounted += lines[-1].get("dropped", 1)
        assert writer.flush(PATIENCE)
        os.close(writing)
    assert accounted == 5000
    assert sum(line.get("dropped", 0) for line in lines) == writer.dropped


@pytest.mark.parametrize("closed", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_a_worker_sorts_and_stops_although_nobody_reads_its_log(floor, closed):
    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon)
    reading, writing = os.pipe()
    worker = floor.launch("--metrics-port", port := free_port(), stderr=writing)
    worker.port = port
    os.close(writing)
    if closed:
        os.close(reading)
    else:
        floor.callback(os.close, reading)
    ids = [f"{number:0250}" for number in range(5 if closed else 3000)]
    for id in ids:
        floor.send(b"Jaffna", id)
    assert set(floor.verdicts(ids)) == set(ids)
    wait_until(lambda: worker.metric("thapal_log_lines_dropped_total") > 0)
    assert worker.get("/healthz")[0] == 200
    assert worker.stop() == 0
