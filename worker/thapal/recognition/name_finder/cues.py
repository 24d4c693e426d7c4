"""The words around a name that say what it is doing in an address, spelt for one model."""

import math
from enum import Enum
from typing import NamedTuple

from thapal.alphabets.cues import Cue
from thapal.alphabets.scripts import MODULES
from thapal.lexicon import SpelledLexicon, lexicon_of, spell_lexicon
from thapal.recognition.recogniser import Recogniser


class CueGroup(Enum):
    """The cues that the name finder's weights tell apart."""

    STREET = (Cue.STREET,)
    TITLE = (Cue.TITLE,)
    OFFICE = (Cue.OFFICE, Cue.CITY)
    DISTRICT = (Cue.DISTRICT, Cue.TALUK)
    TRAILER = (Cue.REGION, Cue.CODE, Cue.STATE, Cue.NUMBER)
    TO = (Cue.TO,)
    FROM = (Cue.FROM,)


class Cues(NamedTuple):
    words: SpelledLexicon
    meanings: list[
        list[tuple[CueGroup, float]]
    ]  # [entry] each cue it is, and its log share of that cue's uses


def cues_for(recogniser: Recogniser) -> Cues | None:
    """Those of its script, less any that are listed names. None for a script with no words here."""
    alphabet = recogniser.model.alphabet
    meanings: dict[str, list[tuple[CueGroup, float]]] = {}
    for cue in CueGroup:
        listing = " ".join(map(MODULES[alphabet.script].CUE_WORDS.__getitem__, cue.value))
        words = [word.replace("_", " ") for word in listing.split()]
        total = sum(1 / rank for rank in range(1, len(words) + 1))
        for rank, word in enumerate(words, 1):
            meanings.setdefault(word, []).append((cue, -math.log(rank * total)))
    listed = {name.casefold() for name in recogniser.names.texts}
    texts = [word for word in meanings if word.casefold() not in listed]
    if not texts:
        return None
    spelled = spell_lexicon(lexicon_of(texts), alphabet)
    return Cues(spelled, [meanings[text] for text in spelled.texts]) if len(spelled.trie) else None
