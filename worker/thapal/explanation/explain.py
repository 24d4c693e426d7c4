"""The picture that `thapal explain` saves."""

from collections.abc import Sequence
from contextlib import suppress

from PIL import Image

from thapal.errors import UnreadableScan
from thapal.explanation.sheet import Panel, draw_sheet
from thapal.explanation.stages import cleaning_panels, engine_panels
from thapal.image.decode import decode
from thapal.image.page.pictures import pictures
from thapal.image.word import prepare
from thapal.recognition.recogniser import Recogniser
from thapal.verdict import Verdict


def explain(image: bytes, verdict: Verdict, recognisers: Sequence[Recogniser], layout: str) -> Image.Image:
    """Draws the stages as far as the scan got, in the script that gave the verdict."""
    recogniser = next(r for r in recognisers if r.model.version == verdict.model)
    panels: list[Panel] = []
    with suppress(UnreadableScan):
        grey = decode(image)
        panels.append(Panel("Scan", f"{grey.shape[1]} × {grey.shape[0]} pixels", grey))
        if layout == "address":
            found = pictures(grey, headline=recogniser.headline)
            panels += [Panel(title, "", picture) for title, picture in found.items()]
            if verdict.box is None:
                return draw_sheet(panels, verdict)
            left, top, width, height = verdict.box
            grey = grey[top : top + height, left : left + width]
        word = prepare(grey, headline=recogniser.headline)
        panels += cleaning_panels(word)
        panels += engine_panels(word, recogniser)
    return draw_sheet(panels, verdict)
