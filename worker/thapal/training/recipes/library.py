"""The folder of data sets that the bundled models are made from."""

import csv
from dataclasses import dataclass
from pathlib import Path

from thapal.alphabets import alphabet_for
from thapal.errors import DataError
from thapal.labelled import Sample, open_labelled
from thapal.training import latin_fonts
from thapal.training.synthesis.fonts import Font, find_fonts
from thapal.training.synthesis.sources import Rendered
from thapal.training.synthesis.texts import Texts

# Never trained on, so that print can be measured on designs that no model has seen.
UNSEEN_DESIGNS = ("Catamaran", "Kavivanar", "Pavanam", "Tiro", "Mukta Mahee")


@dataclass(frozen=True)
class Library:
    folder: Path
    downloads: Path = Path("build/fonts")

    def labelled(self, name: str) -> list[Sample]:
        return open_labelled(self.folder / name)

    def lines(self, name: str) -> list[str]:
        try:
            return (self.folder / name).read_text("utf-8").splitlines()
        except OSError as error:
            raise DataError(f"cannot read {self.folder / name}: {error.strerror}") from error

    def column(self, name: str, heading: str) -> list[str]:
        return [row[heading] for row in csv.DictReader(self.lines(name)) if row[heading]]

    def fonts(self, script: str, *, unseen: bool = False) -> list[Font]:
        rows = csv.DictReader(self.lines("fonts/fonts.tsv"), delimiter="\t")
        return find_fonts(
            self.folder / "fonts" / row["file"]
            for row in rows
            if row["file"].startswith(script) and row["design_group"].startswith(UNSEEN_DESIGNS) == unseen
        )

    def families(self, names: list[str]) -> list[Font]:
        """Latin fonts, by their names in npm's @fontsource."""
        return find_fonts(latin_fonts.fetch(self.downloads, names))

    def latin_fonts(self) -> list[Font]:
        return self.families(latin_fonts.HANDWRITTEN + latin_fonts.PRINTED)

    def english_names(self) -> list[str]:
        lists = ("lk", "in-tn", "in-pb", "in-tn-villages")
        return [name for places in lists for name in self.column(f"places/{places}.csv", "name_en")]

    def rendered(self, script: str, penned: float) -> Rendered:
        """Words of the script, in its fonts."""
        if script == "latin":
            fonts, lines = self.latin_fonts(), self.english_names()
        else:
            language = "punjabi" if script == "gurmukhi" else script
            fonts, lines = self.fonts(script), self.lines(f"vocabulary/{language}.txt")
        return Rendered(fonts, Texts.of(lines, alphabet_for(script)), penned)
