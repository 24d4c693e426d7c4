import subprocess
import sys

import pytest

from benchmarks.brokering import sizing
from tests.support.needs import REPOSITORY, missing
from thapal.demo.node import find_server


def test_sizing_gives_every_part_twice_its_cpu():
    costs = sizing.Costs(recognition=1.8, connection=0.2, broker=0.5, load=0.1)
    paced = sizing.Costs(recognition=2.5, connection=1, broker=2, load=1)
    one, *_, many = sizing.networks(costs, paced, scan_bytes=8000)
    assert one == ["1", "10 to 14", "1", "1", "0.1", "0.1"]
    assert many == ["250", "2,500 to 3,500", "10 to 14", "1 to 2", "10.0 to 14.0", "20.0 to 28.0"]


@pytest.mark.slow
def test_a_short_run_prints_every_table():
    if not find_server():
        missing("rabbitmq-server")
    command = [sys.executable, "-m", "benchmarks.broker", "--seconds", "0.5", "--rounds", "1"]
    output = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, timeout=1500)
    assert output.returncode == 0, output.stderr
    assert output.stdout.count("\n| --- |") == 4
    assert "| Measured | Names | Address blocks | Whole pieces |" in output.stdout
    assert output.stdout.count("\n| Whole pieces | ") == len(sizing.NETWORKS)


@pytest.mark.slow
def test_a_short_run_under_strain_reloads_the_national_directory():
    if not find_server():
        missing("rabbitmq-server")
    command = [sys.executable, "-m", "benchmarks.overload", "--seconds", "2"]
    output = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, timeout=1500)
    assert output.returncode == 0, output.stderr
    assert output.stdout.count("\n| --- |") == 2
    assert "\n| Through a reload" in output.stdout
