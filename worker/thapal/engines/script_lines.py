"""The network in a script's model that reads a whole line of an address, with its digits and word breaks."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import onnxruntime

from thapal.alphabets import Alphabet
from thapal.alphabets.scripts import MODULES
from thapal.arrays import Floats
from thapal.engines.lines import frames_of
from thapal.engines.lines.classes import CLASSES, LETTERS
from thapal.engines.sessions import open_session
from thapal.image.page.contrast import strip_darkness
from thapal.image.page.strips import Strip
from thapal.model import Model

STRIPS = "strips"  # the part, and its geometry: `rows`, `spread` and `stretch`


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
        return frames_of(self._session, darkness)

    @cached_property
    def _session(self) -> onnxruntime.InferenceSession:
        return open_session(self.model, STRIPS)


@lru_cache(maxsize=8)  # regions share a session
def script_network(model: Model) -> ScriptNetwork:
    return ScriptNetwork(model)
