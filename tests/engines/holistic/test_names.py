import subprocess
import sys

import numpy as np
import pytest

from tests.support.labelled_sets import TAMIL_TOWNS, labelled_set
from tests.support.needs import need_module
from tests.support.print import png, printed
from tests.support.samples import SAMPLES
from thapal import Reader
from thapal.alphabets import alphabet_for
from thapal.engines import holistic
from thapal.engines.holistic.features import paper_bitmap, paper_features, tree_diagonal
from thapal.errors import DataError, ModelError
from thapal.labelled import open_labelled
from thapal.lexicon import lexicon_of
from thapal.model import Model
from thapal.training.examples import ExampleStream
from thapal.training.material import Material
from thapal.training.methods.holistic import PENALTY, part_of
from thapal.training.plan import TrainingPlan
from thapal.training.run import train
from thapal.training.synthesis.sources import Example

TAMIL = alphabet_for("tamil")


def material_of(folder):
    words = open_labelled(folder)

    def unseen(rng):
        town = words[rng.integers(len(words))].text
        return Example(printed(town, 60), [TAMIL.units[unit] for unit in TAMIL.spell(town)])

    course = ExampleStream(TAMIL, unseen, severity=0.3)
    return Material(course, course, course, (), ("test",), words=words)


def test_the_features_are_the_mean_diagonal_sums_of_85_zones():
    bitmap = np.random.default_rng(0).integers(2, size=(88, 88), dtype=np.uint8)
    expected = [
        np.mean([bitmap[y : y + n, x : x + n].trace(offset) for offset in range(1 - n, n)])
        for n in (88, 44, 22, 11)
        for y in range(0, 88, n)
        for x in range(0, 88, n)
    ]
    assert len(expected) == 85
    assert tree_diagonal(bitmap) == pytest.approx(expected)


def test_the_papers_threshold_is_220_and_its_features_run_from_0_to_1():
    scan = np.full((120, 400), 220, np.uint8)
    scan[10:110, 20:170] = scan[10:60, 170:320] = 219
    features = paper_features(paper_bitmap(scan))
    assert features[:5] == pytest.approx([1, 0.67, 0.67, 0.67, 0], abs=0.01)


@pytest.mark.parametrize(
    ("variant", "count"), [("paper-linear", 2), ("paper-linear", 4), ("paper-polynomial", 4)]
)
def test_the_stored_svm_decides_as_scikit_learn_does(variant, count):
    rng, names = np.random.default_rng(0), np.repeat(np.arange(count), 15)
    vectors, questions = rng.integers(256, size=(len(names), 85)) / 255, rng.random((5, 85))
    part = part_of(vectors, [(name,) for name in names], variant)
    gamma, offset, degree = part["kernel"]
    svm = need_module("sklearn.svm").SVC(
        C=PENALTY, kernel="poly", gamma=gamma, coef0=offset, degree=int(degree), decision_function_shape="ovo"
    )
    expected = svm.fit(vectors, names).decision_function(questions).reshape(5, -1) * (-1 if count == 2 else 1)
    machine = holistic.load(Model(TAMIL, {"holistic": part})).machine
    margins = [machine.margins(question)[np.triu_indices(count, 1)] for question in questions]
    assert np.array(margins) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("variant", ["linear", "paper-knn"])
def test_it_learns_names_from_a_labelled_set(variant, tmp_path):
    towns = TAMIL_TOWNS[:3]
    model = train(
        material_of(labelled_set(tmp_path / "set", towns)), TrainingPlan("holistic", 100, variant=variant)
    )
    reader = Reader(lexicon=lexicon_of(towns), engine="holistic", models=[model])
    assert tuple(reader.read(png(printed(town, 52))).candidates[0].name for town in towns) == towns


def test_a_set_with_one_example_of_each_name_is_refused(tmp_path):
    with pytest.raises(DataError, match="several examples of each"):
        train(
            material_of(labelled_set(tmp_path / "set", TAMIL_TOWNS, writers="a")),
            TrainingPlan("holistic", 100),
        )


def test_each_name_it_was_not_trained_on_is_reported_and_never_given():
    reader = Reader(lexicon=lexicon_of(["மதுரை", "ஆரணி", "சேலம்"]), engine="holistic")
    (problem,) = reader.problems
    assert problem.line == 2 and "was not trained on ஆரணி" in problem.message
    verdict = reader.read(png(printed("ஆரணி")))
    assert verdict.place is None and {one.name for one in verdict.candidates} == {"மதுரை", "சேலம்"}


def test_it_is_less_sure_where_most_places_are_unknown_to_it():
    def confidence(names):
        return Reader(lexicon=lexicon_of(names), engine="holistic").read(png(printed("மதுரை"))).confidence

    assert confidence(["மதுரை", "ஆரணி", "பழனி", "தேனி"]) < confidence(["மதுரை"])


def test_a_lexicon_with_no_trained_name_is_refused():
    with pytest.raises(ModelError, match="not trained on ஆரணி"):
        Reader(lexicon=lexicon_of(["ஆரணி"]), engine="holistic")


def test_the_bundled_model_reads_without_scikit_learn():
    script = (
        "import sys; sys.modules['sklearn'] = None; from thapal import Reader; "
        "print(Reader('lk', engine='holistic').read(sys.argv[1]).candidates[0].postcode)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, SAMPLES / "jaffna.png"], capture_output=True, text=True
    )
    assert done.stdout.strip() == "40000", done.stderr
