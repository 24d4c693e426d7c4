"""A labelled set that grows a sheet at a time: a folder a name, and a `labels.tsv` with the writers."""

import csv
import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import cv2

from thapal.arrays import Grey
from thapal.errors import DataError
from thapal.lexicon import Lexicon
from thapal.sheets.boxes import writing_in
from thapal.sheets.key import fingerprint
from thapal.sheets.layout import BOXES
from thapal.sheets.registration import register

HEADINGS = ["file", "text", "writer", "page", "scan"]
_UNSAFE_IN_A_FOLDER = re.compile(r'[<>:"/\\|?*]|^\.|[. ]$')
_LONGEST_FOLDER = 60  # letters, of up to four bytes


@dataclass
class Harvest:
    """What one sheet gave."""

    writer: int
    page: int
    cut: int = 0
    empty: int = 0
    unlisted: list[int] = field(default_factory=list)  # filled boxes whose names the lexicon lacks, from 1
    seen_before: bool = False  # in another scan: a rescan, or a photocopy that someone else filled in


class Collection:
    def __init__(self, folder: Path, lexicon: Lexicon) -> None:
        self._folder, self._labels = folder, folder / "labels.tsv"
        self._names: dict[bytes, set[str]] = defaultdict(set)
        for place in lexicon.places:
            for name in place.names:
                self._names[fingerprint(name)].add(name)
        self._files: set[str] = set()
        self._unfinished = False  # whether an editor left the last row of the labels without its line end
        self._scans: dict[tuple[str, str], set[str]] = defaultdict(set)
        for file, _, writer, page, scan in self._rows():
            self._files.add(file)
            self._scans[writer, page].add(scan)

    def add(self, scan: Grey) -> Harvest:
        """Cuts one filled sheet. The same scan again adds nothing."""
        sheet = register(scan)
        key, digest = sheet.key(), hashlib.blake2b(scan.tobytes(), digest_size=4).hexdigest()
        scans = self._scans[str(key.writer), str(key.page)]
        harvest = Harvest(key.writer, key.page, seen_before=bool(scans) and digest not in scans)
        for number, (box, mark) in enumerate(zip(BOXES, key.fingerprints, strict=False), 1):
            names = self._names.get(mark, set())
            if (writing := writing_in(sheet, box)) is None:
                harvest.empty += 1
            elif len(names) != 1:
                harvest.unlisted.append(number)
            else:
                (name,) = names
                file = f"{_folder_of(name)}/w{key.writer}-{digest}-{number}.png"
                self._save(writing, [file, name, str(key.writer), str(key.page), digest])
                scans.add(digest)
                harvest.cut += 1
        return harvest

    def _save(self, writing: Grey, row: list[str]) -> None:
        path = self._folder / row[0]
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(cv2.imencode(".png", writing)[1].tobytes())
            if row[0] not in self._files:
                with self._labels.open("a", encoding="utf-8", newline="") as file:
                    rows = [row] if file.tell() else [HEADINGS, row]
                    file.write("\n" if self._unfinished else "")
                    csv.writer(file, delimiter="\t", lineterminator="\n").writerows(rows)
                self._files.add(row[0])
                self._unfinished = False
        except OSError as error:
            raise DataError(f"cannot write {error.filename or path}: {error.strerror}") from error

    def _rows(self) -> list[list[str]]:
        if not self._labels.exists():
            return []
        try:
            text = self._labels.read_text("utf-8-sig", "replace")
        except OSError as error:
            raise DataError(f"cannot use {self._labels}: {error.strerror}") from error
        rows = list(csv.reader(text.splitlines(), delimiter="\t"))
        if rows and rows[0] != HEADINGS:
            raise DataError(
                f"{self._labels} belongs to another labelled set. Choose another folder for --out"
            )
        self._unfinished = bool(text) and not text.endswith("\n")
        return [row for row in rows[1:] if len(row) == len(HEADINGS)]


def _folder_of(name: str) -> str:
    return _UNSAFE_IN_A_FOLDER.sub("_", name[:_LONGEST_FOLDER])
