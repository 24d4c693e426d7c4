"""onnxruntime is never really loaded here: the program ends at the moment when it would be."""

import os
import subprocess
import sys

import pytest

WATCH = """
import os, sys
def watch(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime":
        print(os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)
        os._exit(0)
sys.addaudithook(watch)
"""


def switch_when_onnxruntime_loads(program, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    command = [sys.executable, "-c", WATCH + program]
    return subprocess.check_output(command, env=environment | variables, text=True).strip()


def test_the_library_switches_telemetry_off_before_onnxruntime_loads():
    assert switch_when_onnxruntime_loads("from thapal import Reader; Reader('lk')") == "1"


@pytest.mark.parametrize(("given", "used"), [("0", "0"), ("", "1")])
def test_only_a_value_that_the_user_gave_is_kept(given, used):
    assert switch_when_onnxruntime_loads("import thapal, onnxruntime", ORT_DISABLE_TELEMETRY=given) == used
