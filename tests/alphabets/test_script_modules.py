import importlib
import pkgutil

import pytest
from fontTools.ttLib import TTFont

from tests.support.print import png, printed
from thapal import alphabets
from thapal.alphabets import alphabet_for, script_of
from thapal.alphabets.cues import Cue
from thapal.alphabets.scripts import MODULES, Script
from thapal.model import bundled_path, load_model
from thapal.presentation.typeface import font_file
from thapal.search import Finder


def test_every_script_module_is_registered():
    names = [found.name for found in pkgutil.iter_modules(alphabets.__path__)]
    scripts = {
        name for name in names if hasattr(importlib.import_module(f"thapal.alphabets.{name}"), "UNITS")
    }
    assert scripts == set(MODULES)


@pytest.mark.parametrize("script", MODULES)
def test_a_script_has_all_that_it_needs(script):
    module = MODULES[script]
    assert {name for name in vars(Script) if not name.startswith("_")} <= set(vars(module))
    assert set(map(ord, "".join(module.UNITS))) <= set(TTFont(font_file(script)).getBestCmap())

    model = load_model(bundled_path(script, "fused"))
    assert (model.alphabet, model.word_geometry.headline) == (alphabet_for(script), module.HEADLINE)
    assert set(module.CUE_WORDS) >= set(Cue) - {Cue.ORDER, Cue.FIELD}
    for word in [module.SAMPLE_LETTER, *" ".join(module.CUE_WORDS.values()).split()]:
        assert script_of(word) == script
        assert model.alphabet.spell(word)

    word = png(printed(module.CUE_WORDS[Cue.REGION].split()[0]))
    assert Finder(word).find(word)
