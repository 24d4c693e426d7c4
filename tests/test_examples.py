"""The integration guide's examples, against a real worker that reads real images."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.floor import Floor
from tests.support.needs import REPOSITORY, need_tool
from tests.support.schemas import valid_verdict
from tests.support.waiting import PATIENCE, wait_until
from thapal.demo.sorting import SAMPLES
from thapal.lexicon import bundled_lexicon

EXAMPLES = REPOSITORY / "examples"
GUIDE = REPOSITORY / "docs" / "integration.md"
IMAGES = ("jaffna.png", "blank.png")


@pytest.fixture(scope="module")
def reading_floor(broker, tmp_path_factory):
    with Floor(broker.url, tmp_path_factory.mktemp("floor")) as floor:
        floor.start(lexicon=bundled_lexicon("lk").source, scripted=False)
        yield floor
    floor.delete_queues()


def run(*command, seconds_to_gate=PATIENCE):
    environment = {**os.environ, "SECONDS_TO_GATE": str(seconds_to_gate)}
    done = subprocess.run(
        command, cwd=SAMPLES, env=environment, capture_output=True, text=True, timeout=2 * PATIENCE
    )
    assert done.returncode == 0, done.stderr
    return sorted(done.stdout.splitlines())


def test_the_guide_shows_the_example_as_it_is():
    (shown,) = re.findall(r"```python\n(.*?)```", GUIDE.read_text(), re.DOTALL)
    assert shown == (EXAMPLES / "sorter.py").read_text()


def test_the_python_sorter_prints_what_the_guide_says(reading_floor):
    floor = reading_floor
    lines = run(sys.executable, EXAMPLES / "sorter.py", floor.url, floor.region, *IMAGES)
    assert lines == ["blank.png: reject, blank", "jaffna.png: bin jaffna"]
    assert all(line in GUIDE.read_text() for line in lines)
    assert [m.json["line"] for m in floor.client.take(floor.accepted, floor.rejected, count=2)] == [
        "L3",
        "L3",
    ]


def test_the_python_sorter_rejects_a_piece_that_gets_no_verdict(floor):
    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon)
    lines = run(
        sys.executable, EXAMPLES / "sorter.py", floor.url, floor.region, IMAGES[0], seconds_to_gate=0.1
    )
    assert lines == ["jaffna.png: reject, no verdict in time"]


@pytest.mark.slow
def test_the_contract_holds_for_amqplib(reading_floor, tmp_path):
    floor, node, folder = (
        reading_floor,
        need_tool("node"),
        shutil.copytree(EXAMPLES / "node", tmp_path / "node"),
    )
    subprocess.run(
        [need_tool("npm"), "install", "--no-audit", "--no-fund"], cwd=folder, check=True, timeout=600
    )

    blank, jaffna = (
        valid_verdict(json.loads(line)["verdict"])
        for line in run(node, folder / "sorter.mjs", floor.url, floor.region, *IMAGES)
    )
    assert (jaffna["place"]["name"], jaffna["line"], blank["reason"]) == ("யாழ்ப்பாணம்", "L4", "blank")
    # JavaScript has one kind of number, and a deadline written in it must still count.
    floor.workers[0].wait_until(lambda: floor.workers[0].metric("thapal_line_verdicts_total", line="L4") == 2)
    assert floor.workers[0].metric("thapal_ignored_fields_total") == 0

    floor.send((SAMPLES / "jaffna.png").read_bytes(), jaffna["id"])  # a repeat
    floor.send((SAMPLES / "jaffna.png").read_bytes(), "last")
    with (output := tmp_path / "bins").open("w") as file:
        bins = subprocess.Popen([node, folder / "bins.mjs", floor.url, floor.region], stdout=file)
        try:
            wait_until(lambda: all(id in output.read_text() for id in ('"last"', blank["id"])))
        finally:
            bins.kill()
            bins.wait()
    pieces = [json.loads(line) for line in output.read_text().splitlines()]
    assert sorted((piece["id"], piece["key"], piece.get("imageBytes")) for piece in pieces) == sorted(
        [
            (jaffna["id"], f"accepted.{floor.region}.jaffna", None),
            ("last", f"accepted.{floor.region}.jaffna", None),
            (blank["id"], f"rejected.{floor.region}.blank", (SAMPLES / "blank.png").stat().st_size),
        ]
    )
