import os
import subprocess
import sys

import pytest

from tests.support.samples import SAMPLES


def python(*arguments, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, *arguments], stdout=stdout, stderr=subprocess.PIPE, env=os.environ | environment
    )


def test_a_full_disk_is_named():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = python("-m", "thapal", "--help", stdout=full)
    assert (done.returncode, done.stderr) == (1, b"Error: cannot write the output: No space left on device\n")


def test_tamil_is_escaped_on_a_latin_1_terminal():
    done = python(
        "-m", "thapal", "read", SAMPLES / "jaffna.png", "--region", "lk", PYTHONIOENCODING="latin-1"
    )
    assert rb"\u0baf" in done.stdout and done.stdout.endswith(b"-> Jaffna\n")


def test_a_word_that_is_not_utf_8_is_named():
    done = python("-m", "thapal", "search", SAMPLES, "--text", b"M\xfcnster")
    assert done.returncode == 2
    assert rb"'M\udcfcnster' is not UTF-8" in done.stderr and b"Traceback" not in done.stderr


INTERRUPTED = """
import runpy, signal, sys, time, ctypes

def plainly():
    signal.raise_signal(signal.SIGINT)

def disguised():
    try:
        plainly()
    except KeyboardInterrupt as error:
        raise ImportError("initialization failed") from error

def in_a_callback():
    ctypes.CFUNCTYPE(None)(plainly)()
    for _ in range(3000):  # until the interrupt is sent again
        time.sleep(0.01)

class Interrupter:
    def find_spec(self, name, *_):
        if name == "{module}":
            {how}()

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
sys.argv = ["thapal", "read", "--help"]
runpy.run_module("thapal", run_name="__main__")
"""


@pytest.mark.parametrize("how", ["plainly", "disguised", "in_a_callback"])
@pytest.mark.parametrize("module", ["thapal.verdict", "thapal.cli.read"])
def test_ctrl_c_while_a_command_loads_prints_no_traceback(module, how):
    done = python("-c", INTERRUPTED.format(module=module, how=how))
    assert done.returncode != 0
    assert (done.stdout, done.stderr.strip()) == (b"", b"Aborted!")
