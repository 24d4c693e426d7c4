import os
import subprocess
import sys

import pytest

PROGRAM = """
import resource, signal, sys
from thapal.compiled import kernel, watching

@kernel
def double(number):
    return 2 * number

if "full" in sys.argv:
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
with watching() as watch:
    print(double(21), watch.kernels - watch.compiled)
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    return lambda *arguments: subprocess.run(
        [sys.executable, tmp_path / "program.py", *arguments], capture_output=True, text=True, env=environment
    )


def test_a_cache_that_cannot_be_written_is_named_and_done_without(run):
    done = run("full")
    assert done.stdout == "42 0\n"
    assert "cannot be cached (File too large)" in done.stderr


@pytest.mark.slow
def test_a_damaged_cache_is_written_afresh(run, tmp_path):
    run()
    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert [run().stdout for _ in range(2)] == ["42 0\n", "42 1\n"]
