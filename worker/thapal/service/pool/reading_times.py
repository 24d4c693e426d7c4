"""How long a scan is expected to take, learnt from the last few of its region and layout."""

FIRST_GUESS = 0.03  # an address block
_WEIGHT = 0.2
_LARGEST_STEP = 4  # one stalled reading must not make the next ones look hopeless


class ReadingTimes:
    def __init__(self) -> None:
        self._seconds: dict[tuple[str, str], float] = {}

    def expected(self, region: str, layout: str) -> float:
        return self._seconds.get((region, layout), FIRST_GUESS)

    def note(self, region: str, layout: str, seconds: float) -> None:
        before = self.expected(region, layout)
        self._seconds[region, layout] = before + _WEIGHT * (min(seconds, _LARGEST_STEP * before) - before)
