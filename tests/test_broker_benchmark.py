import subprocess
import sys

import pytest

from benchmarks.brokering import sizing
from tests.support.needs import REPOSITORY, missing
from thapal.demo.node import find_server


def test_sizing_gives_every_part_twice_its_cpu():
    costs = sizing.Costs(recognition=1.8, connection=0.2, broker=0.5, load=0.1)
    assert [lines for _, lines, _ in sizing.limits(costs, unread_rate=2800)] == ["17", "178", "100", "285"]
    assert sizing.networks(costs, scan_bytes=8000)[3] == ["250", "3,500", "14", "2", "3.50", "28.0"]


@pytest.mark.slow
def test_a_short_run_prints_every_table():
    if not find_server():
        missing("rabbitmq-server")
    command = [sys.executable, "-m", "benchmarks.broker", "--seconds", "0.5", "--rounds", "1"]
    output = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, timeout=1500)
    assert output.returncode == 0, output.stderr
    assert output.stdout.count("\n| --- |") == 4
    assert output.stdout.count("| Publish to verdict at ") == 2
