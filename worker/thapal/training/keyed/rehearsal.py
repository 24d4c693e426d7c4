"""Lines of all the kinds that a line model must go on reading, written with nothing but the package."""

import re

from thapal.lexicon.directory import INDIA, bundled_directory
from thapal.training.lines.wording import Fragments
from thapal.training.lines.writers import (
    Boxed,
    ForeignLines,
    Source,
    Together,
    WrittenLines,
    bars,
    struck,
    upside_down,
    with_underline,
)
from thapal.training.own.composers import bundled_font
from thapal.training.own.recipe import region_names
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.latin_hands import InFont, by_copybook

_WRITABLE = re.compile(r"[A-Za-z ]{3,18}")


def lines_to_rehearse() -> Source:
    india, font = bundled_directory(INDIA), bundled_font("latin")
    offices, areas = (list(filter(_WRITABLE.fullmatch, names)) for names in (india.name, india.districts))
    wording = Fragments(offices, areas, india.postcodes)
    written = Mixture(
        [
            (WrittenLines(wording.fragment, by_copybook), 5),
            (WrittenLines(wording.fragment, InFont(font, 1.0), 0.6), 1),
        ]
    )
    code = WrittenLines(wording.code, by_copybook)
    printed = WrittenLines(wording.fragment, InFont(font), 0.4, printed=True)
    foreign = ForeignLines([(region_names(script), bundled_font(script)) for script in ("tamil", "gurmukhi")])
    return Mixture(
        [
            (written, 50),
            (code, 10),
            (printed, 15),
            (Boxed(wording, [by_copybook]), 4),
            (with_underline(written), 3),
            (Together([struck(Mixture([(code, 1), (written, 1)])), code]), 4),
            (Together([foreign, code]), 5),
            (foreign, 4),
            (upside_down(Mixture([(written, 2), (printed, 1)])), 4),
            (bars, 0.5),
        ]
    )
