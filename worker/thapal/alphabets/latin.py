"""Latin letters, a to z. Case and diacritics are folded, so Jaffna and JAFFNA are one spelling."""

import re
import string
import unicodedata

LETTER = re.compile(r"[A-Za-zÀ-ÖØ-öø-\u024f\u1e00-\u1eff\uff21-\uff3a\uff41-\uff5a]")

UNITS = tuple(string.ascii_lowercase)

# Letters that Unicode does not split into a base and a diacritic.
_PLAIN = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "ł": "l", "þ": "th"}
)
_DIACRITIC = re.compile(r"[\u02b9-\u036f]")  # with the modifier letters that stand for apostrophes


def repair(text: str) -> str:
    return text


def to_units(text: str) -> list[str]:
    folded = unicodedata.normalize("NFKD", text).casefold()
    return list(_DIACRITIC.sub("", folded).translate(_PLAIN))
