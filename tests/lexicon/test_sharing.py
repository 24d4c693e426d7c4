"""What is mapped from the cache must be what would have been made, whatever was cached before it."""

import pickle
import shutil

import numpy as np
import pytest

from thapal.alphabets import Alphabet, alphabet_for
from thapal.lexicon import apply_plan, directory, names
from thapal.lexicon.cut_outs import spell_cut_outs
from thapal.lexicon.directory import SRI_LANKA, bundled_directory, directory_path, load_directory
from thapal.lexicon.packed import PackedTexts
from thapal.recognition.decision.cells import Cells

LATIN = alphabet_for("latin")
TOWNS = "name,postcode,route\nKandy,20000,hills\nGalle,80000,south\n"


def compiled(gazetteer, alphabet):
    spelled, (trie, _, groups) = gazetteer.spelled(alphabet), spell_cut_outs(gazetteer, alphabet)
    arrays = *vars(spelled.trie).values(), spelled.id, trie.entry, groups.members, Cells(gazetteer).row_weight
    return list(spelled.texts), gazetteer.place(9), gazetteer.names.scripts, [a.tobytes() for a in arrays]


def test_a_changed_lexicon_plan_or_alphabet_is_noticed(load, plan, monkeypatch, tmp_path):
    def every_kind():
        divided = plan("postcode,route\n20,hills\n2000,town\n8,south\n")
        return [
            compiled(load(TOWNS).gazetteer, LATIN),
            compiled(load(TOWNS.replace("Galle", "Gaala")).gazetteer, LATIN),
            compiled(apply_plan(load(TOWNS), divided).gazetteer, LATIN),
            compiled(load(TOWNS).gazetteer, Alphabet("latin", LATIN.units[::-1])),
        ]

    made = every_kind()
    assert all(other != made[0] for other in made[1:])
    monkeypatch.setenv("THAPAL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(names, "MANY_NAMES", 1)
    assert every_kind() == made
    assert len(list(tmp_path.glob("cache/spelled-*"))) == 3  # a plan changes no spelling
    assert every_kind() == made


def test_a_changed_directory_is_noticed(monkeypatch, tmp_path):
    original = load_directory(directory_path(SRI_LANKA))
    shutil.copy(directory_path(SRI_LANKA), tmp_path)
    monkeypatch.setattr(directory, "REGIONS", tmp_path)
    assert list(bundled_directory.__wrapped__(SRI_LANKA).name) == original.name
    original.names.texts[0] = original.name[0] = "Renamed"
    directory.save_directory(original, directory_path(SRI_LANKA))
    assert bundled_directory.__wrapped__(SRI_LANKA).name[0] == "Renamed"


def test_packed_texts_are_a_sequence_like_their_list():
    texts = ["Salem", "", "சேலம்", "two\nlines", "\udcff"]
    packed = pickle.loads(pickle.dumps(PackedTexts.of(texts)))
    assert (list(packed), packed[-3], packed.index("சேலம்")) == (texts, "சேலம்", 2)
    assert list(packed[1:].joined(packed.chosen(np.array([2, 0])))) == [*texts[1:], "சேலம்", "Salem"]
    assert list(PackedTexts.of([]).joined(packed)) == texts
    with pytest.raises(IndexError):
        packed[5]
