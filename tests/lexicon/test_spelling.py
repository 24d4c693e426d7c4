from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thapal.alphabets import alphabet_for
from thapal.lexicon import lexicon_of, spell_lexicon
from thapal.lexicon.likeness import look_alikes
from thapal.lexicon.trie import build_trie

quick = settings(max_examples=60, deadline=None, derandomize=True)


def spelled(lexicon, script="tamil"):
    names = spell_lexicon(lexicon, alphabet_for(script))
    return dict(zip(names.texts, names.places, strict=True))


def test_each_script_gets_its_own_names_and_aliases(load):
    lexicon = load("name,name_en,aliases\nதிருச்சிராப்பள்ளி,Tiruchirappalli,திருச்சி|Trichy|TRICHY\n")
    assert lexicon.scripts == ("tamil", "latin")
    assert spelled(lexicon) == {"திருச்சிராப்பள்ளி": (0,), "திருச்சி": (0,)}
    assert spelled(lexicon, "latin") == {"Tiruchirappalli": (0,), "Trichy": (0,)}


def test_names_that_differ_only_in_digits_or_spaces_share_an_entry():
    lexicon = lexicon_of(["கொழும்பு 7", "கொழும்பு", "நுவர எலியா", "நுவரஎலியா"])
    assert spelled(lexicon) == {"கொழும்பு": (0, 1), "நுவரஎலியா": (2, 3)}


def test_an_unspellable_name_is_reported_once_by_line_and_the_rest_are_spelled():
    lexicon = lexicon_of(["கண்டி", "கட்டுநாயக்க FTZ", "Galle"])
    tamil, latin = (spell_lexicon(lexicon, alphabet_for(script)) for script in lexicon.scripts)
    assert (tamil.texts, latin.texts) == (["கண்டி"], ["Galle"])
    assert [problem.line for problem in tamil.problems + latin.problems] == [2]


# The other scripts have units that cannot stand alone, such as the reph.
@pytest.mark.parametrize("script", ["tamil", "latin", "gurmukhi"])
def test_a_list_of_single_units_is_a_lexicon(script, load):
    alphabet = alphabet_for(script)
    for lexicon in (load("\n".join(alphabet.units)), lexicon_of(alphabet.units)):
        names = spell_lexicon(lexicon, alphabet)
        assert tuple(names.texts) == alphabet.units and not lexicon.problems
        assert [names.trie.spelling(entry) for entry in range(len(alphabet))] == [
            (unit,) for unit in range(len(alphabet))
        ]


@quick
@given(st.lists(st.lists(st.integers(0, 3), min_size=1, max_size=5).map(tuple), max_size=12, unique=True))
def test_the_trie_is_the_sorted_prefixes_of_its_spellings(spellings):
    trie = build_trie(spellings)
    prefixes = {spelling[:length] for spelling in spellings for length in range(len(spelling) + 1)} | {()}
    nodes = sorted(prefixes, key=lambda prefix: (len(prefix), prefix))
    assert [trie.spelling(entry) for entry in range(len(trie))] == spellings
    assert trie.unit.tolist() == [-1] + [prefix[-1] for prefix in nodes[1:]]
    assert trie.parent.tolist() == [-1] + [nodes.index(prefix[:-1]) for prefix in nodes[1:]]
    for node, prefix in enumerate(nodes):
        children = [nodes[child] for child in range(trie.first_child[node], trie.first_child[node + 1])]
        rests = [len(s) - len(prefix) for s in spellings if s[: len(prefix)] == prefix] or [0]
        assert children == [other for other in nodes[1:] if other[:-1] == prefix]
        assert trie.depth[node] == len(prefix)
        assert trie.entry[node] == (spellings.index(prefix) if prefix in spellings else -1)
        assert (trie.shortest_rest[node], trie.longest_rest[node]) == (min(rests), max(rests))


def test_a_trie_refuses_a_repeated_spelling():
    with pytest.raises(ValueError, match="distinct"):
        build_trie([(1, 2), (1, 2)])


def _one_edit_apart(shorter, longer):
    if len(shorter) == len(longer):
        return sum(a != b for a, b in zip(shorter, longer, strict=True)) == 1
    return any(longer[:at] + longer[at + 1 :] == shorter for at in range(len(longer)))


@quick
@given(st.lists(st.text("abc", min_size=3, max_size=5), min_size=1, max_size=15, unique=True))
def test_look_alikes_are_what_comparing_every_pair_finds(texts):
    lexicon = lexicon_of(texts)
    found = look_alikes(lexicon, spell_lexicon(lexicon, alphabet_for("latin")))
    expected = [pair for pair in combinations(sorted(texts, key=len), 2) if _one_edit_apart(*pair)]
    assert sorted(sorted((a.text, b.text)) for a, b in found) == sorted(map(sorted, expected))
