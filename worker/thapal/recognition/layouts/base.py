"""What every layout is."""

from collections.abc import Sequence
from typing import ClassVar, Protocol

from thapal.arrays import Grey
from thapal.engines.lines import LineNetworks
from thapal.lexicon import Lexicon
from thapal.recognition.evidence import Evidence
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace


class Layout(Protocol):
    usual_error_rate: ClassVar[float]  # unless the user gives `max_error_rate`

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None: ...

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        """Raises `UnreadableScan` if there is nothing to read."""

    def warm_up(self) -> None:
        """Takes made-up scans down each of its paths, so that every compiled loop is loaded."""
