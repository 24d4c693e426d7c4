"""Tells a misread character from one that really is another, so that only what is written is taught.

A keyed code is often not the written one: the sender erred, or the operator chose the town. On one piece,
that looks just like a misreading. Over many it does not: misreadings repeat, as when every fourth 1 is read
as 7, and they are as common in the first digits of a code as in the last.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from thapal.training.keyed.stretches import Heard, StretchKind, TaughtStretch

PLAIN_PEAK = 0.8
LEAST_READ = {
    StretchKind.CODE: 0.6,
    StretchKind.NAME: 0.6,
    StretchKind.COMMON: 0.8,
}  # of a stretch's characters
FOR_EACH_MISSING = 7  # characters; so no digit of a code may be missing
LEADING_DIGITS = 3  # they give the route, so they are the keyed ones on nearly every piece
LEAST_DOUBT = 0.02  # that a written character is not the keyed one
OTHER_CHARACTERS = 9  # that it may then be
UNSURE_MISREADING = 0.02  # the share presumed for any misreading that the network was unsure of
# That a character is misread, against its being another, before it is taught.
ODDS_IF_UNSURE, ODDS_IF_PLAIN = 5.0, 25.0
FEW = 20  # characters; added to each count, so that a handful of pieces shows no habit


class Habits:
    """How the network misreads this mail."""

    def __init__(self, stretches: Iterable[TaughtStretch]) -> None:
        self._meant: Counter[str] = Counter()
        self._misread: Counter[tuple[str, str]] = Counter()
        digits: Counter[int] = Counter()
        differing: Counter[int] = Counter()
        for stretch in stretches:
            for position, one in enumerate(stretch.characters):
                if stretch.kind is not StretchKind.CODE or position < LEADING_DIGITS:
                    self._meant[one.meant] += 1
                    self._misread[one.meant, one.heard] += 1
                if stretch.kind is StretchKind.CODE:
                    digits[position] += 1
                    differing[position] += one.heard != one.meant
        rates = {position: differing[position] / count for position, count in digits.items()}
        usual = sum(rates.get(position, 0) for position in range(LEADING_DIGITS)) / LEADING_DIGITS
        self._doubts = {at: rate - usual for at, rate in rates.items() if at >= LEADING_DIGITS}

    def trusted(self, stretches: Iterable[TaughtStretch]) -> Iterator[TaughtStretch]:
        """Of a code that ends in other digits, the digits before those."""
        for stretch in stretches:
            characters = stretch.characters
            if not _is_mostly_read(stretch):
                continue
            doubted = next((at for at in range(len(characters)) if not self._is_written(stretch, at)), None)
            if doubted is None:
                yield stretch
            elif (
                stretch.kind is StretchKind.CODE
                and doubted >= LEADING_DIGITS
                and _part_cleanly(stretch, doubted)
            ):
                span = stretch.span._replace(end=characters[doubted - 1].end)
                yield TaughtStretch(span, stretch.text[:doubted], stretch.kind, characters[:doubted])

    def _is_written(self, stretch: TaughtStretch, position: int) -> bool:
        one = stretch.characters[position]
        if one.heard == one.meant:
            return True
        doubt = max(self._doubts.get(position, 0) if stretch.kind is StretchKind.CODE else 0, LEAST_DOUBT)
        if one.peak > PLAIN_PEAK:
            return self._share(one) > ODDS_IF_PLAIN * doubt / OTHER_CHARACTERS
        return self._share(one) + UNSURE_MISREADING > ODDS_IF_UNSURE * doubt / OTHER_CHARACTERS

    def _share(self, one: Heard) -> float:
        """Of that character, how many others were misread in the same way."""
        return max(self._misread[one.meant, one.heard] - 1, 0) / (self._meant[one.meant] + FEW)


def _is_mostly_read(stretch: TaughtStretch) -> bool:
    """A short word or number fits a longer text if characters may be missing. Twins do run together."""
    characters = stretch.characters
    missing = sum(not one.heard and one.meant * 2 not in stretch.text for one in characters)
    read = sum(one.heard == one.meant for one in characters)
    return missing <= len(characters) // FOR_EACH_MISSING and read >= LEAST_READ[stretch.kind] * len(
        characters
    )


def _part_cleanly(stretch: TaughtStretch, position: int) -> bool:
    """Unless each was read as one character, it is not known where the two meet."""
    return all(len(one.heard) == 1 for one in stretch.characters[position - 1 : position + 1])
