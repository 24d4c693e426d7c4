import pytest

from tests.support.print import png, printed
from thapal.alphabets import SCRIPTS
from thapal.model import BUNDLED, load_model
from thapal.training.recipes.library import Library
from thapal.training.recipes.terms import DATA_SETS, FONTS_AND_TEXT

TAMIL_GLYPHS = [str(known) for name, known in DATA_SETS.items() if name.startswith("tamil")]


def lineage(provenance):
    return provenance["sources"] + (lineage(provenance["from"]) if "from" in provenance else [])


@pytest.mark.parametrize("name", [*SCRIPTS, "chooser"])
def test_only_the_tamil_model_learnt_from_the_tamil_glyphs(name):
    sources = lineage(load_model(BUNDLED / f"{name}.thapal").provenance)
    assert [glyphs in sources for glyphs in TAMIL_GLYPHS] == [name == "tamil"] * 2


@pytest.mark.parametrize("commercial", [False, True])
def test_a_commercial_build_reads_only_the_sets_that_allow_it(tmp_path, commercial):
    names = ["gurmukhi-glyphs.zip", "tamil-glyphs-hpl-train.zip", "unknown.zip"]
    for name in names:
        (folder := tmp_path / name / "A").mkdir(parents=True)
        (folder / "1.png").write_bytes(png(printed("A")))
    library = Library(tmp_path, commercial=commercial)
    assert [len(library.labelled(name)) for name in names] == [1, not commercial, not commercial]
    assert library.sources == [str(DATA_SETS[name]) for name in names[: 2 - commercial]] + [FONTS_AND_TEXT]
