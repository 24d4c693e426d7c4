"""Names in the scripts of India and Sri Lanka, and which of GeoNames' could stand in an address."""

import re
import unicodedata
from collections.abc import Iterable

from thapal.alphabets import script_of

# GeoNames does not say which language a name is in, and has titles of encyclopaedia pages among its names.
_IN_NO_ADDRESS = re.compile(
    "[्ः]$|[ऎऒॆॊ]|ळ्ळ"  # Sanskrit, and letter-for-letter copies from southern scripts
    "|(?:म(?:ण्|ं)डल|ज़?िला|तालुका| शहर|गुफा\\S*|ਜ਼?ਿਲ੍?ਹ?ਾ|ਗੁਫਾਵਾਂ|மாவட்டம்|வங்காளம்|පෞරාණික නගරය|යුගය|බලකොටු?ව)$"
    "|^(?:ਕਿਲ੍ਹਾ|[ා-ෟ])"  # a fort, and a sign typed before its letter
)
_VIRAMA = "\u094d"


def sound_names(names: Iterable[str]) -> list[str]:
    """Of one place's names, those that are not junk."""
    names = [name for name in names if script_of(name) not in (None, "latin") and _is_one_script(name)]
    spoilt = {name for name in names for other in names if _is_spoilt_copy(name, other)}
    return [name for name in names if name not in spoilt and not _IN_NO_ADDRESS.search(name)]


def respelt(names: Iterable[str], spellings: list[str], script: str) -> list[str]:
    """With these in place of its names in that script."""
    return [*(name for name in names if script_of(name) != script), *spellings]


def _is_one_script(name: str) -> bool:
    return len({script_of(char) for char in name if char not in " .\u200d"}) == 1


def _is_spoilt_copy(name: str, other: str) -> bool:
    if script_of(name) == "sinhala":  # it has lost its signs above and below, as if they were accents
        return name != other and name == _without(other, ("Mn",))
    # A program that goes by the English spelling joins letters that Hindi keeps apart: मह्रोनी for महरौनी.
    signs = ("Mn", "Mc")
    return name.count(_VIRAMA) > other.count(_VIRAMA) and _without(name, signs) == _without(other, signs)


def _without(name: str, categories: tuple[str, ...]) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", name) if unicodedata.category(c) not in categories)
