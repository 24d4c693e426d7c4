"""A lexicon as one model sees it: the names in that model's script, spelled in its units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from thapal.alphabets import Alphabet, UnspellableText, has_letters, script_of
from thapal.lexicon.cut_outs import spell_cut_outs
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.office_names import written_forms
from thapal.lexicon.places import Problem
from thapal.lexicon.trie import Trie, build_trie


@dataclass(frozen=True, eq=False)
class SpelledLexicon:
    trie: Trie = field(repr=False)
    texts: Sequence[str] = field(repr=False)  # [entry] the shortest name with that spelling
    places: Sequence[tuple[int, ...]] = field(repr=False)  # [entry] indices of the places it may mean
    problems: tuple[Problem, ...]  # the names that could not be spelled
    minor: int = 0  # how many of the entries, at the end, name only offices that the lexicon does not list

    @property
    def main(self) -> int:
        """How many of the entries name listed places."""
        return len(self.trie) - self.minor


def spell_lexicon(
    lexicon: Lexicon, alphabet: Alphabet, forms: Callable[[str], Sequence[str]] = written_forms
) -> SpelledLexicon:
    """`forms` gives the ways in which a listed name may be written."""
    if lexicon.is_directory:
        return SpelledLexicon(*spell_cut_outs(lexicon.gazetteer, alphabet), ())
    entries: dict[tuple[int, ...], int] = {}
    texts: list[str] = []
    places: list[tuple[int, ...]] = []
    problems, listed = [], len(lexicon.listed)
    for index, place in enumerate(lexicon.places):
        for name in place.names:
            if not has_letters(name, alphabet.script):
                continue
            spelt, fault = _spellings(forms(name), alphabet)
            if fault and not spelt and script_of(name) == alphabet.script:  # a mixed name is reported once
                problems.append(Problem(place.line, fault, lexicon.source))
            for spelling, text in spelt:
                if (entry := entries.setdefault(spelling, len(texts))) == len(texts):
                    texts.append(text)
                    places.append((index,))
                    continue
                if places[entry][0] < listed <= index:  # a town's name means the town, and no village
                    continue
                texts[entry] = min(texts[entry], text, key=len)
                if places[entry][-1] != index:
                    places[entry] += (index,)
    minor = sum(meant[0] >= listed for meant in places)
    return SpelledLexicon(build_trie(list(entries)), texts, places, tuple(problems), minor)


def _spellings(forms: Sequence[str], alphabet: Alphabet) -> tuple[list[tuple[tuple[int, ...], str]], str]:
    """Those that can be spelled, and why the first that cannot be is left out."""
    spelt, fault = [], ""
    for form in forms:
        try:
            if spelling := alphabet.spell_normalised(form):
                spelt.append((spelling, form))
            else:
                fault = fault or f"{form!r} has no letters to read"
        except UnspellableText as error:
            fault = fault or str(error)
    return spelt, fault
