"""Fits an SVM, or keeps examples for k-NN, on the features of whole names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, cycle, islice

import numpy as np

from thapal.alphabets import Alphabet, UnspellableText
from thapal.arrays import Floats, Ints
from thapal.engines import holistic
from thapal.engines.base import CANDIDATES
from thapal.engines.holistic.features import features_of
from thapal.engines.holistic.machines import LEVELS
from thapal.errors import DataError, SettingsError, UnreadableScan
from thapal.image.decode import decode
from thapal.image.word import prepare
from thapal.labelled import Sample
from thapal.model import Model, Part
from thapal.training.calibration import Spelling, Trial, fit_weights
from thapal.training.examples import PreparedExample
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan
from thapal.training.synthesis.augment import augmented

CLASSIFIERS = ("linear", "polynomial", "knn")
VARIANTS = (*CLASSIFIERS, *(f"paper-{classifier}" for classifier in CLASSIFIERS))
PENALTY = 3.0  # C, for features scaled to a variance of 1 in all
DEGREE = 3
MOST_NAMES = 500  # there is an SVM for each pair
FEW_COMPOSED = 50  # names; material with no real words must be a recipe for a short list
MOST_WORDS = 20_000
FEWEST_A_NAME = 2
ENOUGH_A_NAME = 60  # a smaller set is made up to this with worn copies
MOST_TRIALS = 3000
SEVERITY = 0.5


def fit(material: Material, plan: TrainingPlan) -> Part:
    variant = plan.choose(VARIANTS)
    paper, count = variant.startswith("paper"), min(plan.words, MOST_WORDS)
    if samples := material.words:
        _check_names([sample.text for sample in samples])
        count = max(len(samples), ENOUGH_A_NAME * len({sample.text for sample in samples}))
        examples = _real(samples, count, material.alphabet, plan.seed)
    else:
        if len(material.names) > FEW_COMPOSED:
            raise DataError("the holistic engine learns whole names. Give it a labelled set of words")
        examples = material.plain.examples(count, (plan.seed, 0, 7))
    vectors, spellings = [], []
    for done, (vector, spelling) in enumerate(described(examples, len(material.alphabet), paper), 1):
        if spelling:
            vectors.append(vector)
            spellings.append(spelling)
        plan.progress("Features", done, count, "")
    return part_of(np.array(vectors), spellings, variant)


def part_of(vectors: Floats, spellings: Sequence[Spelling], variant: str) -> Part:
    learnt = {spelling: number for number, spelling in enumerate(sorted(set(spellings)))}
    if len(learnt) < 2:
        raise DataError("the holistic engine needs readable examples of two names at least")
    names = np.array([learnt[spelling] for spelling in spellings], np.int16)
    order = np.argsort(names, kind="stable")
    stored, names = np.rint(vectors[order] * LEVELS).astype(np.uint8), names[order]
    longest = max(map(len, learnt))
    part = {
        "spellings": np.array(
            [(*spelling, *[-1] * (longest - len(spelling))) for spelling in learnt], np.int16
        ),
        "paper": np.array(variant.startswith("paper")),
    }
    if variant.endswith("knn"):
        return {**part, "vectors": stored, "names": names}
    return {**part, **_support_vectors(stored, names, linear=variant.endswith("linear"))}


def calibrate(model: Model, material: Material, plan: TrainingPlan) -> list[float]:
    """Each held-out word is read twice: as the model stands, and as if its name had never been learnt."""
    engine = holistic.load(model)
    examples = material.exam.examples(min(max(plan.words // 4, 100), MOST_TRIALS), (plan.seed, 0, 8))
    trials, everyone = [], np.arange(len(engine.spellings))
    for vector, spelling in described(examples, len(material.alphabet), engine.paper):
        own = engine.spellings.index(spelling) if engine.knows(spelling) else -1
        for names in [everyone] if own < 0 else [everyone, np.delete(everyone, own)]:
            measures = engine.measures(vector, names)
            best = np.argsort(-measures[:, 0], kind="stable")[:CANDIDATES]
            found = names[best].tolist()
            trials.append(Trial(measures[best], found.index(own) if own in found else -1, len(names)))
    return fit_weights(trials)


def described(
    examples: Iterable[PreparedExample], units: int, paper: bool
) -> Iterator[tuple[Floats, Spelling]]:
    """Each word's features and spelling, which is empty if the word is foreign."""
    for word, classes in examples:
        with suppress(UnreadableScan):
            yield features_of(word, paper), tuple(unit for unit in classes if unit < units)


def _check_names(texts: Sequence[str]) -> None:
    counts = Counter(texts)
    if len(counts) > MOST_NAMES:
        raise DataError(
            f"the holistic engine learns whole names, {MOST_NAMES} at most, and was given {len(counts)}. "
            "Give it a labelled set of fewer names, or choose another --engine"
        )
    if sum(count >= FEWEST_A_NAME for count in counts.values()) < 2:
        raise DataError(
            "the holistic engine learns whole names, and needs several examples of each of two at least. "
            "Collect them with `thapal sheets`, or choose another --engine"
        )


def _real(samples: Sequence[Sample], count: int, alphabet: Alphabet, seed: int) -> Iterator[PreparedExample]:
    """The samples as they are, and then worn copies of them."""
    rng = np.random.default_rng((seed, 7))
    for number, sample in enumerate(islice(cycle(samples), count)):
        with suppress(UnreadableScan, UnspellableText):
            scan = decode(sample.read())
            if number >= len(samples):
                scan = augmented(scan, rng, SEVERITY)
            yield PreparedExample(prepare(scan, headline=alphabet.headline), alphabet.spell(sample.text))


def _support_vectors(stored: Ints, names: Ints, linear: bool) -> Part:
    try:
        from sklearn.svm import SVC
    except ImportError as error:
        raise SettingsError("fitting an SVM needs scikit-learn: install Thapal's `holistic` extra") from error
    vectors = stored / LEVELS
    gamma = 1 / max(vectors.var(axis=0).sum(), 1e-9) if linear else 1 / (vectors**2).sum(axis=1).mean()
    degree, offset = (1, 0.0) if linear else (DEGREE, 1.0)
    svm = SVC(C=PENALTY, kernel="poly", degree=degree, gamma=gamma, coef0=offset).fit(vectors, names)
    kept, count = names[svm.support_], len(svm.classes_)
    # libsvm leaves out each vector's column for its own name, and signs the rest by which name is first.
    duals, intercepts = np.zeros((len(kept), count), np.float32), np.zeros((count, count), np.float32)
    duals[np.arange(count) != kept[:, None]] = np.abs(svm.dual_coef_).T.ravel()
    for (first, second), intercept in zip(combinations(range(count), 2), svm.intercept_, strict=True):
        intercepts[first, second] = -intercept if count == 2 else intercept  # scikit-learn flips a lone pair
    return {
        "vectors": stored[svm.support_],
        "names": kept,
        "duals": duals,
        "intercepts": intercepts - intercepts.T,
        "kernel": np.array([gamma, offset, degree]),
    }
