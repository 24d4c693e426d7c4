"""How people shorten a post office's official name: "Omalur S.O (Salem)" is Omalur."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache


class Kind(IntEnum):
    """The kind of post office, which says much about how much mail it gets."""

    UNKNOWN = 0
    HEAD = 1
    SUB = 2
    BRANCH = 3
    COUNTER = 4  # a sub office that delivers nothing, or a parcel centre


# Without dots a mark must be in capitals, as Ho, So and Bo end real names.
_MARK = re.compile(
    r"[\s,(-]+(?:(?P<HEAD>(?i:G\. ?P\. ?O|H\. ?(?:P\. ?)?O|Head Post Office)|GPO|HP?O|H O)"
    r"|(?P<SUB>(?i:S\. ?O|Sub Post Office)|(?:ND ?T?|ED|[DT])?SO|S O|MDG)"
    r"|(?P<BRANCH>(?i:B\. ?O|Branch Post Office)|(?:ED)?BO|B O)"
    r"|(?P<UNKNOWN>(?i:P\. ?O|Post Office)))(?![A-Za-z])"
)
_BRACKET = re.compile(r"\s*[(\[]([^)\]]*)[)\]]?")
_QUARTER = re.compile(
    r"[\s,-]+(?:R\.? ?S|Rly\.?(?: Stn)?|Railway Station|Jn|Junction|Ba[zj]aa?r|City|Town|Cantt?"
    r"|Cantonment|Fort|Kty|Kutchery|Collectorate|H\.? ?Q|Camp|Township|East|West|North|South|Central"
    r"|[IVX]{1,3}|\d)\.?$",
    re.IGNORECASE,
)
_SHORTEST = 3  # letters; what is left of a name must still be one
_NOT_LETTERS = re.compile(r"[\s\d!-/:-@\[-`{-~\u0300-\u036f\u200d]+")
_KIND_BY_LETTERS = {
    **dict.fromkeys(("ho", "gpo", "hpo", "head", "headoffice", "headpostoffice"), Kind.HEAD),
    **dict.fromkeys(("so", "po", "sub", "suboffice", "subpostoffice", "mainpostoffice"), Kind.SUB),
    **dict.fromkeys(("bo", "branch", "branchoffice", "branchpostoffice"), Kind.BRANCH),
}


def without_mark(name: str) -> tuple[str, Kind]:
    """The name before H.O, S.O or B.O, and that kind. What follows the mark only tells homonyms apart."""
    for mark in _MARK.finditer(name):
        before = name[: mark.start()]
        if before and before.count("(") <= before.count(")"):  # "Sonma (Alauli S.O)" names another office
            return before, Kind[str(mark.lastgroup)]
    return name, Kind.UNKNOWN


@lru_cache(maxsize=64)
def kind_named(text: str) -> Kind:
    """The kind that a cell such as "S.O" or "Head office" names."""
    return _KIND_BY_LETTERS.get(name_key(text), Kind.UNKNOWN)


def written_forms(name: str) -> list[str]:
    """The name as listed, then without its mark, then without its brackets."""
    if name.isalpha():
        return [name]
    forms = [name, unmarked := without_mark(name)[0]]
    if bracket := _BRACKET.search(unmarked):
        forms.append(bare := _BRACKET.sub("", unmarked).strip())
        if bare[-1:].isdigit():  # "Colombo 3 (Kollupitiya)". Other brackets hold a district or a code.
            forms.append(bracket[1].strip())
    return [form for form in dict.fromkeys(forms) if form]


def bare_forms(name: str) -> list[str]:
    """`written_forms`, but for the one with the mark."""
    return written_forms(without_mark(name)[0])


def loose_forms(name: str) -> list[str]:
    """The town that an office is named after: "Ambala Cantt R.S." gives Ambala Cantt and Ambala."""
    forms: list[str] = []
    while (
        not name.isalpha()
        and (shorter := _QUARTER.sub("", name)) != name
        and len(name_key(shorter)) >= _SHORTEST
    ):
        forms.append(name := shorter)
    return forms


@lru_cache(maxsize=1024)
def name_key(name: str) -> str:
    """Its letters alone, in lower case and without accents, to tell whether two lists mean one name."""
    return _NOT_LETTERS.sub("", name if name.isascii() else unicodedata.normalize("NFD", name)).lower()
