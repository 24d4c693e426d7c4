"""The network in a script's model that reads a whole line of an address, with its digits and word breaks."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import cv2
import numpy as np
import onnxruntime

from thapal.alphabets import Alphabet
from thapal.alphabets.scripts import MODULES
from thapal.arrays import Floats
from thapal.engines.lines.classes import CLASSES, FRAME_WIDTH, LETTERS
from thapal.engines.sessions import open_session
from thapal.image.page.contrast import strip_darkness
from thapal.image.page.strips import Strip
from thapal.model import Model

STRIPS = "strips"  # the part, and its geometry: `rows`, `spread` and `stretch`
GAP = 8  # blank pixels at each end of a strip


def class_count(alphabet: Alphabet) -> int:
    """Its units, its own digits, and then the Latin line network's classes from the digits on."""
    return len(alphabet) + len(MODULES[alphabet.script].OWN_DIGITS) + CLASSES - LETTERS


@dataclass(frozen=True)
class ScriptNetwork:
    model: Model

    def read(self, strip: Strip) -> Floats:
        """The probability of each class (column) in each frame (row)."""
        shape = self.model.geometry[STRIPS]
        darkness = strip_darkness(
            strip.grey(int(shape["rows"]), shape["spread"], strip.stretch * shape["stretch"])
        )
        right = GAP - darkness.shape[1] % FRAME_WIDTH
        padded = cv2.copyMakeBorder(darkness, 0, 0, GAP, right, cv2.BORDER_CONSTANT)
        (chances,) = self._session.run(None, {"line": padded[None, None]})
        return np.asarray(chances[1:-1], np.float64)

    @cached_property
    def _session(self) -> onnxruntime.InferenceSession:
        return open_session(self.model, STRIPS)


@lru_cache(maxsize=8)  # regions share a session
def script_network(model: Model) -> ScriptNetwork:
    return ScriptNetwork(model)
