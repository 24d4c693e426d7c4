"""Layout `address`: the scan is one whole address block."""

from collections.abc import Sequence
from typing import ClassVar

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.lexicon import Lexicon
from thapal.recognition.evidence import Evidence
from thapal.recognition.name_finder.finder import NameFinder
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import boxed_scrawl


class AddressLayout:
    # A block's wording always leaves a little doubt about which name is the town, even in clear print.
    usual_error_rate: ClassVar[float] = 0.01

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser]) -> None:
        self._names = NameFinder(lexicon, recognisers)

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        return Evidence(self._names.find(grey, trace), if_unknown="no listed town was found in the address")

    def warm_up(self) -> None:
        block = np.pad(boxed_scrawl(), 120, constant_values=255)
        self.read(cv2.circle(block, (500, 160), 50, (0,), 2), Trace())  # with a postmark
