"""The whole way, with real recognition."""

import subprocess
import sys

import pytest

from tests.support.schemas import valid_verdict
from thapal.alphabets import normalise
from thapal.labelled import open_labelled


@pytest.mark.shared
@pytest.mark.parametrize("engine", ["fused", pytest.param("mqdf", marks=pytest.mark.slow)])
def test_real_handwritten_words_each_come_back_once_and_96_percent_right(floor, shared_data, engine):
    folder = shared_data / "tamil-words"
    words = {word.file: word for word in open_labelled(folder) if word.fields["kind"] == "regular"}
    worker = floor.start("--engine", engine, lexicon=folder / "lexicon.csv", scripted=False)
    for id, word in words.items():
        floor.send(word.read(), id)

    verdicts = [valid_verdict(m.json) for m in floor.client.take(floor.accepted, floor.rejected, count=205)]

    assert worker.stop() == 0
    assert sorted(verdict["id"] for verdict in verdicts) == sorted(words)
    assert [floor.client.depth(queue) for queue in (floor.scans, floor.accepted, floor.rejected)] == [0, 0, 0]
    right = [
        v
        for v in verdicts
        if v["candidates"] and normalise(v["candidates"][0]["name"]) == words[v["id"]].text
    ]
    assert len(right) / len(words) >= 0.96


def test_the_connection_process_imports_nothing_of_recognition():
    program = (
        "import sys, thapal.cli.work, thapal.settings;"
        "thapal.settings.Settings(region='lk', engine='fused');"
        "print(*{'numba', 'cv2', 'onnxruntime', 'torch', 'PIL'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""
