"""Whom each data set is by, and what it may be used for."""

from typing import NamedTuple


class DataSet(NamedTuple):
    credit: str
    terms: str
    commercial: bool  # whether its terms are known to allow commercial use

    def __str__(self) -> str:
        return f"{self.credit}. {self.terms}"


_KAGGLE = DataSet("Kaggle's Handwriting Recognition names", "Reported as CC0", True)

DATA_SETS = {
    "tamil-glyphs-hpl-train.zip": DataSet("hpl-tamil-iso-char (HP Labs India, 2006)", "Research only", False),
    "tamil-glyphs-uthcd.zip": DataSet("uTHCD (Shaffi and Hajamohideen, 2021)", "No licence found", False),
    "latin-places-train.zip": DataSet("DHSD (Riaz and others, 2024)", "CC BY 4.0", True),
    "latin-lines-train.zip": DataSet("Copiste d'un jour (BAnQ, 2024)", "Non-commercial", False),
    "latin-lines-dev.zip": DataSet("Copiste d'un jour (BAnQ, 2024)", "Non-commercial", False),
    "latin-capitals-train.zip": _KAGGLE,
    "latin-capitals-auto-train.zip": _KAGGLE,
    "latin-medicines-train.zip": DataSet(
        "Doctor's Handwritten Prescription BD (Mia and others, 2024)", "No terms found", False
    ),
    "latin-letters-train.zip": DataSet("The repository Bishwaprotapi/Hand-Written", "MIT", True),
    "digits-mnist-train.zip": DataSet("MNIST (LeCun, Cortes and Burges)", "Reported as CC BY-SA 3.0", True),
    "digits-usps-train.zip": DataSet("USPS digits (Le Cun and others, 1990)", "No terms stated", False),
    "gurmukhi-glyphs.zip": DataSet("Omniglot (Lake and others, 2015)", "MIT", True),
    "devanagari-words.zip": DataSet("Hindi words from MNIT Jaipur (2019)", "Original terms unknown", False),
    "devanagari-syllables.zip": DataSet("CALAM syllables", "Original terms unknown", False),
    "devanagari-letters.zip": DataSet("DHCD (Acharya, Pant and Gyawali)", "Reported as CC BY 4.0", True),
    "sinhala-letters-train.zip": DataSet("Sinhala letters (Sathira L. Amal)", "Reported as CC BY 4.0", True),
}
FONTS_AND_TEXT = "Open fonts, and open lists of words and place names"
