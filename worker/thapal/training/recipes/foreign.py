"""Writing in the other scripts, which a model must never take for a name of its own.

None of it is from a set whose terms are narrow, so that those terms stay with their own script's model.
"""

from thapal.alphabets import SCRIPTS, alphabet_for
from thapal.training.material import hold_out
from thapal.training.own.composers import composed
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.real import Real
from thapal.training.synthesis.sources import Foreign, Source

FONTS_A_SCRIPT = 10  # knowing a script on sight takes fewer than reading it
WRITERS = 0.3  # of a set's, for the same reason
SHORT_NAME = 13  # letters
LOOK_ALIKES = ({"tamil", "sinhala"}, {"gurmukhi", "devanagari"})


def other_scripts(library: Library, own: str) -> Source:
    def share(script: str) -> float:
        return 2 if script == "latin" or {script, own} in LOOK_ALIKES else 0.7

    return Foreign(Mixture([(_writing(library, other), share(other)) for other in SCRIPTS if other != own]))


def _writing(library: Library, script: str) -> Source:
    printed = library.rendered(script, 0.5)
    fonts = printed.fonts[:: max(1, len(printed.fonts) // FONTS_A_SCRIPT)]
    parts: list[tuple[Source, float]] = [(composed((), fonts, printed.texts, 0.3), 2), (printed, 1)]
    if script == "latin":
        _, words = hold_out(library.labelled("latin-places-train.zip"), WRITERS)
        short = (word for word in words if len(word.text) <= SHORT_NAME)
        parts.append((Real.of(short, alphabet_for("latin")), 1))
    return Mixture(parts)
