"""The picture that `thapal explain` saves."""

from collections.abc import Iterator
from typing import assert_never

from PIL import Image

from thapal.explanation.addresses import reading_panels, weighing_panel
from thapal.explanation.lines import line_panels
from thapal.explanation.sheet import Panel, draw_sheet
from thapal.explanation.stages import cleaning_panels, engine_panels
from thapal.recognition.evidence import LinesRead
from thapal.recognition.recogniser import WordRead
from thapal.recognition.trace import Decoded, LinesFound, Step, Trace, Weighing
from thapal.verdict import Verdict


def explain(trace: Trace, verdict: Verdict) -> Image.Image:
    """Draws the steps of a reading, as far as the scan got."""
    return draw_sheet([panel for step in trace.steps for panel in _panels(step)], verdict)


def _panels(step: Step) -> Iterator[Panel]:
    match step:
        case Decoded(grey):
            yield Panel("Scan", f"{grey.shape[1]} × {grey.shape[0]} pixels", grey)
        case LinesFound():
            yield from line_panels(step)
        case LinesRead():
            yield from reading_panels(step)
        case Weighing(factors):
            yield weighing_panel(factors())
        case WordRead():
            yield from cleaning_panels(step.word)
            yield from engine_panels(step)
        case _:
            assert_never(step)
