"""A lexicon as one model sees it: the names in that model's script, spelled in its units."""

from collections.abc import Sequence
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


def spell_lexicon(lexicon: Lexicon, alphabet: Alphabet) -> SpelledLexicon:
    if lexicon.is_directory:
        return SpelledLexicon(*spell_cut_outs(lexicon.gazetteer, alphabet), ())
    entries: dict[tuple[int, ...], int] = {}
    texts: list[str] = []
    places: list[tuple[int, ...]] = []
    problems = []
    for index, place in enumerate(lexicon.places):
        for name in (form for listed in place.names for form in written_forms(listed)):
            if not has_letters(name, alphabet.script):
                continue
            try:
                spelling = alphabet.spell_normalised(name)
            except UnspellableText as error:
                # A mixed name is reported once, and so is a name with several forms.
                if script_of(name) == alphabet.script and name in place.names:
                    problems.append(Problem(place.line, str(error), lexicon.source))
                continue
            if not spelling:
                problems.append(Problem(place.line, f"{name!r} has no letters to read", lexicon.source))
            elif (entry := entries.setdefault(spelling, len(texts))) == len(texts):
                texts.append(name)
                places.append((index,))
            else:
                texts[entry] = min(texts[entry], name, key=len)
                if places[entry][-1] != index:
                    places[entry] += (index,)
    return SpelledLexicon(build_trie(list(entries)), texts, places, tuple(problems))
