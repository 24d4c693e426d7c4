"""Pairs each image of a set with its text, from a table of labels or from the folder it lies in."""

import posixpath
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from thapal.alphabets import normalise
from thapal.errors import DataError
from thapal.labelled.stores import ImageStore, leads_outside, store_at
from thapal.labelled.truth import COLUMNS, Truth
from thapal.limits import MAX_BYTES
from thapal.tables import Headings, Row, parse_table

_LABEL_FILES = ("labels.tsv", "labels.csv", "labels.xlsx", "labels.txt")  # the first found is used
_MAX_LABELS_BYTES = 256 * 1024 * 1024  # some millions of rows
_IMAGE_SUFFIX = re.compile(r"\.(png|jpe?g|tiff?|jp2|j2k|bmp|webp|gif|p[bgp]m)$", re.IGNORECASE)
_HEADINGS = Headings(
    synonyms={
        "file": ("file name", "image", "image name", "path", "image path", "file path"),
        "text": COLUMNS["text"],
        "writer": ("writer id", "author"),
    },
    required=("file", "text"),
)
_SCORING_HEADINGS = Headings({**_HEADINGS.synonyms, **COLUMNS}, required=("file",), plain_list=False)


@dataclass(frozen=True, slots=True)
class Sample:
    file: str  # relative to the labels
    text: str  # normalised
    writer: str | None
    fields: Mapping[str, str] = field(compare=False)  # every column of its row
    _store: ImageStore = field(repr=False)
    _folder: str = field(default="", repr=False)  # of the labels, within the store
    truth: Truth = field(default=Truth(), compare=False)  # its text alone, unless opened for scoring

    def read(self) -> bytes:
        return self._store.read(self._folder + self.file, MAX_BYTES)


def open_labelled(path: Path | str, *, for_scoring: bool = False) -> list[Sample]:
    """The samples of a folder or zip that has a `labels.tsv`, or a folder of images for each name.

    For scoring, a sample may have a postcode or a route in place of its text.
    """
    path = Path(path)
    if path.name.lower() in _LABEL_FILES and path.is_file():
        path = path.parent
    store = store_at(path)
    names = store.names()
    labels = _labels_among(names, path)
    if labels:
        samples = _from_labels(store, names, labels, f"{path}/{labels}", for_scoring)
    else:
        samples = _from_folders(store, names)
    if not samples:
        raise DataError(
            f"{path} holds no labelled images: it needs a labels.tsv with the columns file and text, "
            "or a folder of images for each name"
        )
    return samples


def is_image_name(name: str) -> bool:
    """Whether a path within a set is that of an image, and not hidden."""
    hidden = any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
    return not hidden and _IMAGE_SUFFIX.search(name) is not None


def _labels_among(names: Collection[str], path: Path) -> str | None:
    """The labels at the top, or one level down, where zipping a folder puts them."""
    found = [
        (name.count("/"), _LABEL_FILES.index(file), name)
        for name in names
        if (file := name.rpartition("/")[2].lower()) in _LABEL_FILES and name.count("/") <= 1
    ]
    if not found:
        return None
    depth, _, labels = min(found)
    folders = sorted({posixpath.dirname(name) for *_, name in found})
    if depth and len(folders) > 1:
        raise DataError(f"{path} holds several labelled sets ({', '.join(folders)}); choose one")
    return labels


def _from_labels(
    store: ImageStore, names: Collection[str], labels: str, source: str, scoring: bool
) -> list[Sample]:
    folder = labels[: labels.rfind("/") + 1]
    samples: dict[str, Sample] = {}
    for row in parse_table(
        store.read(labels, _MAX_LABELS_BYTES), source, _SCORING_HEADINGS if scoring else _HEADINGS
    ):
        try:
            truth = Truth.of(row.cells) if scoring else Truth(normalise(row.cells["text"]))
        except ValueError as error:
            raise DataError(f"{source}, line {row.line}: {error}") from error
        if not truth:
            continue  # not keyed yet, or a note under the table
        file = _file_of(row, folder, names, source)
        sample = Sample(file, truth.text, row.cells.get("writer") or None, row.cells, store, folder, truth)
        if (earlier := samples.setdefault(file, sample).truth) != truth:
            both = (
                f"both {str(earlier)!r} and {str(truth)!r}" if earlier.text != truth.text else "in two ways"
            )
            raise DataError(f"{source}, line {row.line}: {file} is labelled {both}")
    return list(samples.values())


def _file_of(row: Row, folder: str, names: Collection[str], source: str) -> str:
    file = posixpath.normpath(row.cells["file"].replace("\\", "/"))
    if row.overflows:
        fault = "there are more cells than headings"
    elif leads_outside(file):
        fault = f"{file} is outside the set; give paths relative to the labels"
    else:
        # macOS stores names decomposed, and people type them composed.
        for form in (file, unicodedata.normalize("NFD", file), unicodedata.normalize("NFC", file)):
            if folder + form in names:
                return form
        fault = f"the set has no file {row.cells['file']!r}"
    raise DataError(f"{source}, line {row.line}: {fault}")


def _from_folders(store: ImageStore, names: Collection[str]) -> list[Sample]:
    samples = []
    for name in sorted(names):
        parts = name.split("/")
        if len(parts) > 1 and is_image_name(name):
            text = normalise(parts[-2])
            fields = {"file": name, "text": text}
            samples.append(Sample(name, text, None, fields, store, truth=Truth.of(fields)))
    return samples
