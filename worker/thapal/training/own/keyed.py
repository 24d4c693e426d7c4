"""A recording's pieces, labelled with what people keyed for them."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from thapal.alphabets import normalise
from thapal.errors import DataError
from thapal.labelled import Sample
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


@dataclass(frozen=True, eq=False)
class _Images:
    """A store in memory."""

    files: Mapping[str, bytes]

    def names(self) -> Collection[str]:
        return self.files.keys()

    def read(self, name: str, max_bytes: int) -> bytes:
        return self.files[name]


def keyed_pieces(recordings: Sequence[Path], labels: Sequence[Path], left_out: Counter[str]) -> list[Sample]:
    """Counts in `left_out`, by reason, the labels that cannot be used."""
    rows = _rows(labels)
    images: dict[str, bytes] = {}
    unusable: dict[str, str] = {}
    for path in recordings:
        for piece in Recording(path):
            if piece.id not in rows:
                continue
            if piece.headers.get("layout") == "address":
                unusable[piece.id] = "a whole address, and its label does not say where the name stands"
            elif images.setdefault(piece.id, piece.image) != piece.image:  # or it is a redelivery
                unusable[piece.id] = "different pieces have its id"
    if not images and not unusable:
        raise DataError(f"no id in {labels[0]} is that of a piece in {recordings[0]}. Are they of one day?")
    left_out.update(unusable.values())
    left_out.update("no recorded piece has its id" for id in rows if id not in images and id not in unusable)
    store = _Images(images)
    return [
        Sample(id, rows[id]["text"], rows[id].get("writer") or None, rows[id], store)
        for id in images
        if id not in unusable
    ]


def _rows(labels: Sequence[Path]) -> dict[str, dict[str, str]]:
    rows: dict[str, dict[str, str]] = {}
    for path in labels:
        for row in parse_table(read_bytes(path), str(path), _HEADINGS):
            id, text = row.cells["id"], normalise(row.cells["text"])
            if row.overflows:
                raise DataError(f"{path}, line {row.line}: there are more cells than headings")
            if text and (earlier := rows.setdefault(id, {**row.cells, "text": text})["text"]) != text:
                raise DataError(f"{path}, line {row.line}: {id} is labelled both {earlier!r} and {text!r}")
    return rows
