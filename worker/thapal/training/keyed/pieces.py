"""The keyed pieces in what a user gives, and which days of them are held out."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from thapal.errors import DataError
from thapal.labelled import Sample, open_labelled
from thapal.limits import LAYOUTS
from thapal.replay import is_recording
from thapal.training.own.keyed import keyed_pieces, layout_of

HELD_SHARE = 0.2
MOST_TAUGHT, MOST_HELD = 10_000, 3000  # the latest; a taught piece takes about 150 kB of memory


class KeyedPiece(NamedTuple):
    sample: Sample
    layout: str

    @property
    def day(self) -> str:
        return self.sample.fields.get("day", "")

    @property
    def region(self) -> str:
        return self.sample.fields.get("region", "")

    @property
    def is_audited(self) -> bool:
        """Then the line accepted it. The others it rejected."""
        return self.sample.fields.get("source") == "audited"


class DaySplit(NamedTuple):
    taught: Sequence[KeyedPiece]
    held: Sequence[KeyedPiece]
    by_day: bool


def pieces_in(
    data: Sequence[Path], labels: Sequence[Path], layout: str | None, left_out: Counter[str]
) -> list[KeyedPiece]:
    """`layout` is for all of them, in place of their own."""
    recordings = [path for path in data if is_recording(path)]
    sets = [_opened(path, layout) for path in dict.fromkeys(data) if path not in recordings]
    if recordings or labels:
        sets.append(keyed_pieces(recordings, labels, left_out, for_scoring=True))
    pieces = [KeyedPiece(sample, layout or layout_of(sample)) for samples in sets for sample in samples]
    if odd := next((piece for piece in pieces if piece.layout not in LAYOUTS), None):
        raise DataError(f"{odd.sample.file} has the layout {odd.layout!r}. Choose from {', '.join(LAYOUTS)}")
    return pieces


def hold_out(pieces: Sequence[KeyedPiece], left_out: Counter[str]) -> DaySplit:
    """The last days, as the model will read later mail than it learnt from. With no two days, every fifth."""
    ordered = sorted(pieces, key=lambda piece: piece.day)
    firsts = [at for at in range(1, len(ordered)) if ordered[at].day != ordered[at - 1].day]
    if possible := [at for at in firsts if 2 * at >= len(ordered)]:
        cut = min(possible, key=lambda at: abs(1 - at / len(ordered) - HELD_SHARE))
        taught, held = ordered[:cut], ordered[cut:]
    else:
        every = round(1 / HELD_SHARE)
        taught, held = [p for at, p in enumerate(ordered, 1) if at % every], ordered[every - 1 :: every]
    if spare := max(len(taught) - MOST_TAUGHT, 0) + max(len(held) - MOST_HELD, 0):
        left_out[f"only the latest {MOST_TAUGHT:,} are learnt from, and {MOST_HELD:,} held out"] += spare
    return DaySplit(taught[-MOST_TAUGHT:], held[-MOST_HELD:], bool(possible))


def _opened(path: Path, layout: str | None) -> list[Sample]:
    try:
        return open_labelled(path, for_scoring=True)
    except DataError as error:
        # A set of cut-out names needs no postcodes, so a fault in those must not stop it.
        try:
            samples = open_labelled(path)
        except DataError:
            raise error from None
        if any((layout or layout_of(sample)) != "name" for sample in samples):
            raise
        return samples
