"""The network learns what it is taught, where it is taught, and keeps the rest."""

from itertools import islice

import numpy as np
import pytest

from tests.support.needs import need_module
from tests.support.print import printed
from thapal.engines.lines import READER, bundled_line_model
from thapal.recognition.lines.transcript import LineSpan, Transcript
from thapal.training.keyed.batches import batches
from thapal.training.keyed.lessons import Lesson
from thapal.training.keyed.lines import KEPT_ROWS, KeptLine
from thapal.training.keyed.stretches import StretchKind, TaughtStretch

STEPS = 30


def line_of(text):
    grey = printed(text, 28, 20)
    top = (len(grey) - KEPT_ROWS) // 2
    return KeptLine(np.ascontiguousarray(grey[top : top + KEPT_ROWS]), None, [])


@pytest.mark.slow
def test_a_strange_form_of_a_digit_is_learnt_and_read_in_other_codes():
    torch = need_module("torch")
    from thapal.training.keyed.fitting import Learner
    from thapal.training.keyed.rehearsal import lines_to_rehearse

    def read(text):
        with torch.no_grad():
            scores = learner.network(torch.from_numpy(line_of(text).darkness)[None, None] / 255)
        return Transcript(scores[0].T.softmax(1).numpy()).text.replace(" ", "")

    rng, source = np.random.default_rng(0), lines_to_rehearse()
    codes = ("411023", "610158", "182941", "731516", "201317", "919140")
    lessons = [
        Lesson(0, line_of(c.replace("1", "%")), [TaughtStretch(LineSpan(0, 1), c, StretchKind.CODE)])
        for c in codes
    ]
    learner = Learner(bundled_line_model(READER).part(READER))
    assert read("56%2%8") != "561218"
    for step, batch in enumerate(islice(batches(lessons, [source(rng) for _ in range(60)], rng), STEPS)):
        learner.learn(batch, (step + 0.5) / STEPS)
    assert (read("56%2%8"), read("Madurai 625007")) == ("561218", "madurai625007")
