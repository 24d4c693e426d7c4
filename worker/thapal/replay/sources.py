"""What a replay sends: the pieces of a recording or of a labelled set, each with its place in time."""

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from thapal.errors import DataError
from thapal.labelled import Sample, Truth, open_labelled
from thapal.labelled.truth import truths_by_id
from thapal.replay.recording import RecordedPiece, Recording, is_recording
from thapal.verdict import Verdict

SORTER_RATE = 14.0  # pieces a second: the pace of a source that has none of its own
_DISORDER_MS = 10_000  # a recording is in order of verdicts, which trail arrivals by less than this
_KEPT_BYTES = 128 * 2**20  # a source that is smaller is read only once, however often it is repeated
_LONGEST_ALLOWANCE_MS = 10**12  # a sorter may write "never" as the largest integer, which cannot be shifted


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    id: str  # in the source; it is never sent
    image: bytes
    at: float  # seconds from the first piece
    headers: Mapping[str, object]
    allowance_ms: float | None = None  # from its arrival to its deadline
    truth: Truth | None = None
    recorded: Verdict | None = None

    @property
    def label(self) -> str | None:
        return str(self.truth) if self.truth else None


@dataclass(frozen=True)
class Source:
    name: str
    count: int
    seconds: float  # from its first piece to the first of a second lap
    items: Callable[[], Iterator[Item]]
    labelled: bool = False
    notes: tuple[str, ...] = ()

    def repeated(self) -> Iterator[Item]:
        """For ever. Labels and recorded verdicts are on the first lap only, so each is judged once."""
        kept: list[Item] = []
        size = 0
        for item in itertools.islice(self.items(), self.count):  # a recording may still be growing
            if (size := size + len(item.image)) <= _KEPT_BYTES:
                kept.append(item)
            yield item
        for lap in itertools.count(1):
            for item in kept if size <= _KEPT_BYTES else itertools.islice(self.items(), self.count):
                yield replace(item, at=item.at + lap * self.seconds, truth=None, recorded=None)


def open_source(path: Path, region: str, labels: Path | None = None) -> Source:
    """`labels` is a table that says, by id, what is right for a recording's pieces."""
    if is_recording(path) or ".jsonl" in path.suffixes:
        return _recorded(Recording(path), region, truths_by_id(labels) if labels else {})
    if labels:
        raise DataError(f"{path} is not a recording, and only a recording takes --labels")
    try:
        samples = open_labelled(path, for_scoring=True)
    except DataError as error:
        if path.is_file() and path.suffix.lower() != ".zip" and not path.stem.lower().startswith("labels"):
            raise DataError(
                f"{path} is neither a recording from `thapal record`, nor a labelled folder or zip"
            ) from error
        raise
    return Source(str(path), len(samples), len(samples) / SORTER_RATE, partial(_labelled, samples), True)


def _labelled(samples: Iterable[Sample]) -> Iterator[Item]:
    for number, sample in enumerate(samples):
        cells = {"layout": sample.fields.get("layout"), "postcode": sample.fields.get("hint")}
        headers = {name: cell for name, cell in cells.items() if cell}
        yield Item(
            id=sample.file, image=sample.read(), at=number / SORTER_RATE, headers=headers, truth=sample.truth
        )


def _recorded(recording: Recording, region: str, truths: Mapping[str, Truth]) -> Source:
    # Read through first, so that damage is found before anything is sent.
    times, labelled = [], 0
    for piece in recording:
        times.append(piece.received_unix_ms)
        labelled += piece.id in truths
    if not times:
        raise DataError(f"{recording.path} holds no pieces; record while mail is flowing")
    if truths and not labelled:
        raise DataError(f"no piece of {recording.path} has an id that the labels list")
    first, span = min(times), (max(times) - min(times)) / 1000
    notes = {
        "The recording was cut short; every whole piece of it is used.": not recording.complete,
        f"The recorder missed {recording.missed:,} pieces, so the real load was higher.": recording.missed,
        f"The recording is of the region {recording.region}.": recording.region != region,
        f"Only {labelled:,} of its {len(times):,} pieces have a label.": 0 < labelled < len(times),
    }

    def items() -> Iterator[Item]:
        pieces = _by_arrival(itertools.islice(recording, len(times)))
        return (_item(piece, first, truths.get(piece.id)) for piece in pieces)

    pause = span / (len(times) - 1) if span else 1 / SORTER_RATE
    true_notes = tuple(note for note, applies in notes.items() if applies)
    return Source(str(recording.path), len(times), span + pause, items, bool(labelled), true_notes)


def _by_arrival(pieces: Iterable[RecordedPiece]) -> Iterator[RecordedPiece]:
    waiting: list[tuple[float, int, RecordedPiece]] = []
    size = 0
    for number, piece in enumerate(pieces):
        heapq.heappush(waiting, (piece.received_unix_ms, number, piece))
        size += len(piece.image)
        while waiting and (waiting[0][0] < piece.received_unix_ms - _DISORDER_MS or size > _KEPT_BYTES):
            earliest = heapq.heappop(waiting)[2]
            size -= len(earliest.image)
            yield earliest
    yield from (piece for *_, piece in sorted(waiting))


def _item(piece: RecordedPiece, first_unix_ms: float, truth: Truth | None) -> Item:
    deadline = piece.headers.get("deadline_unix_ms")
    left = (
        min(deadline - piece.received_unix_ms, _LONGEST_ALLOWANCE_MS) if isinstance(deadline, int) else None
    )
    return Item(
        id=piece.id,
        image=piece.image,
        at=(piece.received_unix_ms - first_unix_ms) / 1000,
        # Only these: a `CC` header from an edited file would have the broker route copies elsewhere.
        headers={name: piece.headers.get(name) for name in ("line", "postcode", "layout")},
        allowance_ms=left,
        truth=truth,
        recorded=piece.verdict,
    )
