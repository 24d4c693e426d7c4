import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import thapal

pytestmark = pytest.mark.slow
SAMPLES = Path(thapal.__file__).parent / "data" / "samples"
AFTER_WARMING_UP = """
import sys
from pathlib import Path
from thapal import Reader
import onnxruntime
from thapal.compiled import watching
from thapal.limits import LAYOUTS

reader = Reader(sys.argv[1])
with watching() as warming:
    reader.warm_up()
onnxruntime.InferenceSession = None
with watching() as reading:
    for name in ("batticaloa.jpg", "blank.png", "mail/address-boxed.jpg", "mail/piece-label.jpg"):
        for layout in LAYOUTS:
            reader.read(Path(sys.argv[2], name), layout=layout)
print(warming.kernels > 0, reading.kernels)
"""


@pytest.mark.parametrize("region", ["in", "lk"])
def test_no_kernel_or_network_is_left_to_load_after_warming_up(region):
    output = subprocess.check_output([sys.executable, "-c", AFTER_WARMING_UP, region, SAMPLES], text=True)
    assert output == "True 0\n"


def test_the_first_read_says_why_it_waits_and_compiles_only_what_its_scan_needs(tmp_path):
    command = [sys.executable, "-m", "thapal", "read", "--region", "lk", "--json", "/dev/stdin"]
    environment, scan = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, (SAMPLES / "blank.png").read_bytes()
    first, later = (subprocess.run(command, input=scan, capture_output=True, env=environment) for _ in "12")
    assert (first.stderr.count(b"Compiling"), later.stderr) == (1, b"")
    assert [json.loads(run.stdout)["reason"] for run in (first, later)] == ["blank", "blank"]
    assert list(tmp_path.rglob("paper.*")) and not list(tmp_path.rglob("spotting.*"))
