"""A recording's pieces, labelled with what people keyed for them."""

import time
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from thapal.alphabets import normalise
from thapal.errors import DataError
from thapal.labelled import Sample, Truth
from thapal.labelled.truth import COLUMNS
from thapal.replay import Recording
from thapal.tables import Headings, parse_table, read_bytes

_HEADINGS = Headings(
    synonyms={
        "id": ("piece", "piece id", "message id"),
        "text": ("label", "keyed", "name", "town", "city"),
        "writer": ("writer id", "sender"),
    },
    required=("id", "text"),
)
_SCORING_HEADINGS = Headings({**COLUMNS, **_HEADINGS.synonyms}, required=("id",), plain_list=False)


@dataclass(frozen=True, eq=False)
class _Images:
    """A store in memory."""

    files: dict[str, bytes]

    def names(self) -> Collection[str]:
        return self.files.keys()

    def read(self, name: str, max_bytes: int) -> bytes:
        return self.files[name]


def layout_of(sample: Sample) -> str:
    return sample.fields.get("layout") or "name"


def keyed_pieces(
    recordings: Sequence[Path], labels: Sequence[Path], left_out: Counter[str], *, for_scoring: bool = False
) -> list[Sample]:
    """Each with its layout, day and region. Counts in `left_out`, by reason, the labels that cannot be used.

    For scoring, a label may be a postcode or a route in place of a text.
    """
    if not labels:
        raise DataError(
            f"{recordings[0]} is a recording. Give what people keyed for its pieces with --labels FILE, "
            "a table with the columns id and text"
        )
    if not recordings:
        raise DataError("--labels is for the pieces of a recording, and no recording was given")
    if not (rows := _rows(labels, for_scoring)):
        raise DataError(f"{labels[0]} labels no piece: it needs the column id, and text or postcode")
    store, samples, unusable = _Images({}), dict[str, Sample](), set[str]()
    for recording in map(Recording, recordings):
        for piece in recording:
            if piece.id not in rows:
                continue
            if store.files.setdefault(piece.id, piece.image) != piece.image:  # or it is a redelivery
                unusable.add(piece.id)
            truth, cells = rows[piece.id]
            cells = {
                **cells,
                "layout": str(piece.headers.get("layout", "name")),
                "day": time.strftime("%Y-%m-%d", time.localtime(piece.received_unix_ms / 1000)),
                "region": recording.region,
            }
            samples[piece.id] = Sample(
                piece.id, truth.text, cells.get("writer") or None, cells, store, "", truth
            )
    if not samples:
        raise DataError(f"no id in {labels[0]} is that of a piece in {recordings[0]}. Are they of one day?")
    left_out.update("different pieces have its id" for _ in unusable)
    left_out.update("no recorded piece has its id" for id in rows if id not in samples)
    return [sample for id, sample in samples.items() if id not in unusable]


def _rows(labels: Sequence[Path], for_scoring: bool) -> dict[str, tuple[Truth, Mapping[str, str]]]:
    rows: dict[str, tuple[Truth, Mapping[str, str]]] = {}
    for path in labels:
        for row in parse_table(read_bytes(path), str(path), _SCORING_HEADINGS if for_scoring else _HEADINGS):
            id = row.cells["id"]
            try:
                if row.overflows:
                    raise ValueError("there are more cells than headings")
                truth = Truth.of(row.cells) if for_scoring else Truth(normalise(row.cells["text"]))
                if truth and (earlier := rows.setdefault(id, (truth, row.cells))[0]) != truth:
                    raise ValueError(f"{id} is labelled both {str(earlier)!r} and {str(truth)!r}")
            except ValueError as error:
                raise DataError(f"{path}, line {row.line}: {error}") from error
    return rows
