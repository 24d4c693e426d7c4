"""Labelled letters for the classifiers of single letters, and the calibration of the engines made of them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thapal.alphabets import Alphabet
from thapal.arrays import Floats, Ints, Mask
from thapal.engines import load_engine, mqdf
from thapal.engines.glyphs import letter_glyph, span_glyphs
from thapal.engines.letterwise import NAME_COLUMNS, LetterwiseEngine, read_letter, span_sizes
from thapal.engines.spans import align, list_spans
from thapal.errors import DataError, UnreadableScan
from thapal.image.decode import decode
from thapal.image.primitives import Primitives
from thapal.labelled import Sample
from thapal.lexicon.trie import build_trie
from thapal.model import Model, Part, bundled_path, load_model
from thapal.training import calibration
from thapal.training.material import Material, hold_out
from thapal.training.methods import mqdf as mqdf_method
from thapal.training.plan import TrainingPlan

HELD_OUT = 0.08  # of the writers of single letters, for the calibration
MOST_WORDS = 8000
WORST_CUT = 0.1  # this share of the words is taken to be cut wrongly
BORROWED_SIZES = 5  # samples of the size of all units, which steady a rare one's
BATCH = 256
MOST_TRIALS = 2400
LEXICON_SIZES = (20, 67, 1000)  # letters


class Cut(NamedTuple):
    primitives: Primitives
    spans: Ints  # a row for each unit
    units: Ints


@dataclass(frozen=True)
class Letters:
    """Single letters, and those cut from words."""

    glyphs: Sequence[Mask]
    units: Ints
    cuts: Sequence[Cut]


def gather(material: Material, plan: TrainingPlan) -> Letters:
    glyphs, units = read_glyphs(hold_out(material.glyphs, HELD_OUT)[0], material.alphabet)
    cuts = _cut_words(material, plan)
    for cut in cuts:
        glyphs += span_glyphs(cut.primitives, cut.spans)
    return Letters(glyphs, np.concatenate([units, *(cut.units for cut in cuts)]), cuts)


def read_glyphs(samples: Sequence[Sample], alphabet: Alphabet) -> tuple[list[Mask], Ints]:
    """The samples that are one of the alphabet's units and can be read, and which unit each is."""
    glyphs, units = [], []
    for sample in samples:
        if sample.text in alphabet.units:
            with suppress(UnreadableScan):
                glyphs.append(letter_glyph(decode(sample.read())))
                units.append(alphabet.index(sample.text))
    return glyphs, np.array(units, np.int64)


def in_batches(describe: Callable[[Sequence[Mask]], Floats | Ints], glyphs: Sequence[Mask]) -> Floats:
    """`describe` of all the glyphs, without the memory that all at once would take."""
    return np.concatenate([describe(glyphs[at : at + BATCH]) for at in range(0, len(glyphs), BATCH)])


def fit_sizes(cuts: Sequence[Cut], count: int) -> Part:
    sizes = np.concatenate([span_sizes(cut.primitives, cut.spans) for cut in cuts])
    units = np.concatenate([cut.units for cut in cuts])
    means, variances = np.empty((2, count, sizes.shape[1]), np.float32)
    for unit in range(count):
        own = sizes[units == unit]
        weight = len(own) + BORROWED_SIZES
        means[unit] = (own.sum(axis=0) + BORROWED_SIZES * sizes.mean(axis=0)) / weight
        variances[unit] = (
            ((own - means[unit]) ** 2).sum(axis=0) + BORROWED_SIZES * sizes.var(axis=0)
        ) / weight
    return {"size_means": means, "size_deviations": np.sqrt(variances + np.float32(1e-3))}


def calibrate(model: Model, material: Material, plan: TrainingPlan) -> list[float]:
    """The weights for names, then those for single letters."""
    engine = load_engine(plan.engine, model)
    assert isinstance(engine, LetterwiseEngine)
    names = calibration.calibrate(model, [plan.engine], material, plan)[plan.engine][:NAME_COLUMNS]
    letters = calibration.fit_weights(list(_letter_trials(engine, material, plan)))
    letters[0] -= names[0]  # a letter's score stands in the first column too, to rank it
    return names + letters


def _letter_trials(
    engine: LetterwiseEngine, material: Material, plan: TrainingPlan
) -> Iterator[calibration.Trial]:
    """Each held-out letter against a list that has it, and one that does not."""
    rng, count = np.random.default_rng((plan.seed, 6)), len(material.alphabet)
    glyphs, units = read_glyphs(hold_out(material.glyphs, HELD_OUT)[1], material.alphabet)
    if not glyphs:
        cuts = _cut_words(replace(material, plain=material.exam), replace(plan, words=plan.words // 20))
        glyphs = [glyph for cut in cuts for glyph in span_glyphs(cut.primitives, cut.spans)]
        units = np.concatenate([cut.units for cut in cuts])
    chosen = rng.permutation(len(glyphs))[:MOST_TRIALS]
    all_costs = in_batches(engine.classifier.costs, [glyphs[index] for index in chosen])
    for costs, unit in zip(all_costs, units[chosen].tolist(), strict=True):
        others = [other for other in rng.permutation(count).tolist() if other != unit]
        others = others[: rng.choice(LEXICON_SIZES)]
        for listed in (others, [*others, unit]):
            reading = read_letter(costs, build_trie([(letter,) for letter in listed]))
            found = [listed[entry] for entry in reading.entries]
            truth = found.index(unit) if unit in found else -1
            yield calibration.Trial(reading.measures[:, NAME_COLUMNS:], truth, len(listed))


def _cut_words(material: Material, plan: TrainingPlan) -> list[Cut]:
    """Words come with no boxes round their letters. The MQDF finds those here, and has no part in reading."""
    cutter, count, found = _cutter(material, plan), min(max(plan.words, 50), MOST_WORDS), []
    for done, (word, classes) in enumerate(material.plain.examples(count, (plan.seed, 0, 5)), 1):
        if classes and max(classes) < len(material.alphabet):
            with suppress(UnreadableScan):
                units, spans = np.array(classes), list_spans(word.primitives)
                cost, chosen = align(cutter.lattice(word, units), tuple(range(len(units))))
                if np.isfinite(cost):
                    rows = np.searchsorted(spans[:, 0], chosen[:, 0]) + chosen[:, 1] - 1
                    found.append((cost, Cut(word.primitives, spans[rows], units)))
        plan.progress("Cutting words into letters", done, count, "")
    if not found:
        raise DataError("no training word could be cut into its letters. Look at one with `thapal explain`")
    found.sort(key=lambda pair: pair[0])
    return [cut for _, cut in found[: len(found) - int(WORST_CUT * len(found))]]


def _cutter(material: Material, plan: TrainingPlan) -> mqdf.MqdfEngine:
    path = bundled_path(material.alphabet.script, "mqdf")
    if path.exists() and (model := load_model(path)).alphabet == material.alphabet and "mqdf" in model.parts:
        return mqdf.load(model)
    return mqdf.load(Model(material.alphabet, {"mqdf": mqdf_method.fit(material, plan)}))
