"""The words of an address that are not its place, spelled in one script, and how common each is."""

from functools import cache
from typing import NamedTuple

from thapal.alphabets import alphabet_for
from thapal.alphabets.cues import Cue
from thapal.alphabets.scripts import MODULES
from thapal.lexicon.trie import Trie, build_trie

# Of all the words in addresses. Estimates.
SHARES = {
    Cue.STREET: 0.15, Cue.TITLE: 0.05, Cue.OFFICE: 0.04, Cue.CITY: 0.01, Cue.TALUK: 0.015, Cue.DISTRICT: 0.03,
    Cue.STATE: 0.01, Cue.REGION: 0.02, Cue.CODE: 0.03, Cue.NUMBER: 0.05, Cue.ORDER: 0.01, Cue.FIELD: 0.01,
    Cue.TO: 0.04, Cue.FROM: 0.015, Cue.PLAIN: 0.12,
}  # fmt: skip


class Markers(NamedTuple):
    trie: Trie
    texts: list[str]  # [entry] its units
    meanings: list[dict[Cue, float]]  # [entry] its share of all words, as each cue that it is


@cache
def markers(script: str) -> Markers:
    alphabet, meanings = alphabet_for(script), dict[tuple[int, ...], dict[Cue, float]]()
    for cue, listed in MODULES[script].CUE_WORDS.items():
        words = listed.split()
        total = sum(1 / (rank + 3) for rank in range(len(words)))
        for rank, word in enumerate(words):
            meanings.setdefault(alphabet.spell(word), {})[cue] = SHARES[cue] / (rank + 3) / total
    texts = ["".join(alphabet.units[unit] for unit in spelling) for spelling in meanings]
    return Markers(build_trie(list(meanings)), texts, list(meanings.values()))
