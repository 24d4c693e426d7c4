"""A country's post offices in columns, and the file that holds them. `tools/directory` builds the files."""

import hashlib
import io
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.cache import Arrays, cached, digest_of
from thapal.errors import LexiconError
from thapal.lexicon.names import Names
from thapal.lexicon.office_names import Kind
from thapal.lexicon.packed import PackedTexts

REGIONS = Path(__file__).parent.parent / "data" / "regions"
FORMAT = 1
INDIA, SRI_LANKA = "india", "sri-lanka"

# Estimates, in one unit: no post publishes its mail by office.
MAIL_BY_KIND = {Kind.UNKNOWN: 8.0, Kind.HEAD: 60.0, Kind.SUB: 8.0, Kind.BRANCH: 0.3, Kind.COUNTER: 2.0}


def mail_of_a_town(population: float) -> float:
    """In the unit of MAIL_BY_KIND. People in a large city get more mail each than people in a small town."""
    return float(60 * (population / 100_000) ** 1.3)


@dataclass(frozen=True, eq=False, repr=False)
class Directory:
    """In the columns of ids, -1 means none or not known."""

    name: Sequence[str]  # [row]
    postcode: Ints  # [row] index into `postcodes`
    kind: Ints  # [row] a Kind
    weight: Floats  # [row] how much mail it may expect
    city: Ints  # [row] index into `cities`
    district: Ints  # [row] index into `districts`
    state: Ints  # [row] index into `states`
    postcodes: Sequence[str]  # sorted, with any that hold letters last
    cities: Sequence[str]
    city_seat: Ints  # [city] the row of its main office
    city_population: Ints  # [city] 0 if not known
    districts: Sequence[str]
    states: Sequence[str]
    countries: Sequence[str]  # its own first
    names: Names  # those of the rows come first, in the order of the rows, in a country's directory

    def __len__(self) -> int:
        return len(self.name)

    def columns(self) -> dict[str, Any]:
        return {column.name: getattr(self, column.name) for column in fields(Directory)}


@cache
def bundled_directory(country: str) -> Directory:
    """Its columns and its names are mapped from the cache."""
    path = directory_path(country)
    content = path.read_bytes()

    def unpack() -> Arrays:
        arrays = _arrays_in(content, path)
        return vars(PackedTexts.of(_lines(arrays.pop("names.texts.txt")))) | arrays

    arrays = dict(cached("directory", digest_of(content), unpack))
    texts = PackedTexts(*(arrays.pop(part.name) for part in fields(PackedTexts)))
    return _directory_of(arrays, texts)


def directory_path(country: str) -> Path:
    return REGIONS / f"{country}.npz"


def directory_digest(country: str) -> str:
    """A hash of the content, which does not depend on how the file is compressed."""
    with np.load(directory_path(country)) as file:
        return bytes(file["digest"]).hex()


def load_directory(path: Path) -> Directory:
    arrays = _arrays_in(path.read_bytes(), path)
    texts = _lines(arrays.pop("names.texts.txt"))
    return _directory_of(arrays, texts)


def _arrays_in(content: bytes, path: Path) -> dict[str, Any]:
    with np.load(io.BytesIO(content)) as file:
        if (found := int(file["format"])) != FORMAT:
            raise LexiconError(f"{path} is in format {found}, and this version of Thapal reads {FORMAT}")
        return {key: file[key] for key in file.files if key not in ("format", "digest")}


def _directory_of(arrays: Arrays, texts: Sequence[str]) -> Directory:
    stored: dict[str, Any] = {
        key.removesuffix(".txt"): _lines(array) if key.endswith(".txt") else array
        for key, array in arrays.items()
    }
    names = Names(texts, *(stored.pop(f"names.{column}") for column in ("role", "id", "loose")))
    return Directory(name=texts[: len(stored["kind"])], names=names, **stored)


def save_directory(directory: Directory, path: Path) -> None:
    columns = directory.columns()
    names = columns.pop("names")
    if list(columns.pop("name")) != list(names.texts[: len(directory)]):
        raise ValueError("a directory's names must begin with those of its rows")
    columns |= {f"names.{column}": getattr(names, column) for column in ("texts", "role", "id", "loose")}
    arrays: dict[str, Any] = {}
    for key, column in columns.items():
        if isinstance(column, np.ndarray):
            arrays[key] = column
        else:
            arrays[f"{key}.txt"] = np.frombuffer("\n".join(column).encode(), np.uint8)
    digest = hashlib.sha256(b"".join(array.tobytes() for array in arrays.values())).digest()
    np.savez_compressed(path, format=FORMAT, digest=np.frombuffer(digest, np.uint8), **arrays)


def _lines(stored: Ints) -> list[str]:
    return stored.tobytes().decode().split("\n") if len(stored) else []
