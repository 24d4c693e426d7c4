"""The folder of data sets that the bundled models are made from."""

import csv
from dataclasses import dataclass, field
from pathlib import Path

from thapal.alphabets import alphabet_for
from thapal.errors import DataError
from thapal.labelled import Sample, open_labelled
from thapal.training import fontsource
from thapal.training.recipes.terms import DATA_SETS, FONTS_AND_TEXT, DataSet
from thapal.training.synthesis.fonts import Font, find_fonts
from thapal.training.synthesis.sources import Rendered
from thapal.training.synthesis.texts import Texts

# Never trained on, so that print can be measured on designs that no model has seen.
UNSEEN_DESIGNS = ("Catamaran", "Kavivanar", "Pavanam", "Tiro", "Mukta Mahee")
_FROM_NPM = {"devanagari": (fontsource.DEVANAGARI, ()), "sinhala": (fontsource.SINHALA, (200, 600))}
_VOCABULARIES = {"tamil": "tamil", "gurmukhi": "punjabi"}
_DICTIONARIES = {"devanagari": "hi_IN", "sinhala": "si_LK"}
HUNSPELL = Path("/usr/share/hunspell")


@dataclass(frozen=True)
class Library:
    folder: Path
    downloads: Path = Path("build/fonts")
    commercial: bool = False  # then a set that may not be used commercially is empty
    _used: dict[DataSet, None] = field(default_factory=dict, init=False, compare=False)

    @property
    def sources(self) -> list[str]:
        """What has been read so far, with its terms."""
        return [*map(str, self._used), FONTS_AND_TEXT]

    def labelled(self, name: str) -> list[Sample]:
        known = DATA_SETS.get(name)
        if self.commercial and not (known and known.commercial):
            return []
        if known:
            self._used[known] = None
        return open_labelled(self.folder / name)

    def lines(self, name: str) -> list[str]:
        try:
            return (self.folder / name).read_text("utf-8").splitlines()
        except OSError as error:
            raise DataError(f"cannot read {self.folder / name}: {error.strerror}") from error

    def column(self, name: str, heading: str) -> list[str]:
        return [row[heading] for row in csv.DictReader(self.lines(name)) if row[heading]]

    def fonts(self, script: str, *, unseen: bool = False) -> list[Font]:
        if script in _FROM_NPM:
            families, weights = _FROM_NPM[script]
            return find_fonts(
                fontsource.in_weights(fontsource.fetch(self.downloads, families, script), weights)
            )
        rows = csv.DictReader(self.lines("fonts/fonts.tsv"), delimiter="\t")
        return find_fonts(
            self.folder / "fonts" / row["file"]
            for row in rows
            if row["file"].startswith(script) and row["design_group"].startswith(UNSEEN_DESIGNS) == unseen
        )

    def families(self, names: list[str]) -> list[Font]:
        """Latin fonts, by their names in npm's @fontsource."""
        return find_fonts(fontsource.fetch(self.downloads, names))

    def latin_fonts(self) -> list[Font]:
        return self.families(fontsource.HANDWRITTEN + fontsource.PRINTED)

    def english_names(self) -> list[str]:
        lists = ("lk", "in-tn", "in-pb", "in-tn-villages")
        return [name for places in lists for name in self.column(f"places/{places}.csv", "name_en")]

    def words(self, script: str) -> list[str]:
        if script == "latin":
            return self.english_names()
        if script in _VOCABULARIES:
            return self.lines(f"vocabulary/{_VOCABULARIES[script]}.txt")
        if not (path := HUNSPELL / f"{_DICTIONARIES[script]}.dic").exists():
            raise DataError(f"{path} is missing. Install hunspell-{path.name[:2]}")
        return [line.split("/")[0] for line in path.read_text("utf-8").splitlines()[1:]]

    def rendered(self, script: str, penned: float) -> Rendered:
        """Words of the script, in its fonts."""
        fonts = self.latin_fonts() if script == "latin" else self.fonts(script)
        return Rendered(fonts, Texts.of(self.words(script), alphabet_for(script)), penned)
