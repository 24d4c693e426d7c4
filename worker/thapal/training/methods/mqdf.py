"""Fits the MQDF to segments cut from whole words, which needs no character boxes.

The first cut is by widths alone. Each round then aligns fresh words with the classifier of the round before.
Last it is refined, unless the variant `paper` is asked for.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.engines.mqdf import skip_costs
from thapal.engines.mqdf.classifier import Classifier
from thapal.engines.mqdf.features import FEATURES, span_features
from thapal.engines.spans import align, lattice_of, list_spans
from thapal.errors import DataError, UnreadableScan
from thapal.image.primitives import Primitives
from thapal.model import Part
from thapal.training.examples import PreparedExample
from thapal.training.material import Material
from thapal.training.methods.mqdf_refining import refined
from thapal.training.plan import TrainingPlan

VARIANTS = ("improved", "paper")
AXES = 20  # the paper's k
FLOOR = 3 / 4  # h^2, as a share of the mean eigenvalue; twice the paper's carries over better to real hands
MOST_WORDS = 30_000
MOST_WORDS_A_UNIT = 300  # a small alphabet needs fewer
ROUND_SHARES = (0.04, 0.04, 0.04, 0.05, 0.07, 0.1, 0.66)  # of the words; the last round makes the model
BORROWED_SAMPLES = 12  # of the pooled covariance, or of the starting model's, steady a rare unit
ADAPTING_BORROWED_SAMPLES = 300
SCRAPS_A_LETTER = 2
SCRAP_LUCK = 15.0  # of cost; the scraps that look most like letters are taken, give or take this much
LEAST_WEAR = 0.45  # in the last round: cleaning takes the feet off letters that stand on a rule
WORST_ALIGNED = 0.06  # this share of each round's words is taken to be misaligned


class _Cut(NamedTuple):
    """One word, cut into its units."""

    cost: float  # the mean of a unit
    letters: Floats  # the features of each
    labels: Ints
    scraps: Floats  # those of some other spans


@dataclass(frozen=True)
class Gaussians:
    means: Floats
    covariances: Floats


def fit(material: Material, plan: TrainingPlan) -> Part:
    units = len(material.alphabet)
    adapting = plan.start is not None and plan.start.alphabet == material.alphabet
    part = start = plan.start.parts.get("mqdf") if plan.start is not None and adapting else None
    shares = ROUND_SHARES if start is None else ROUND_SHARES[-2:]
    words = min(plan.words, MOST_WORDS, MOST_WORDS_A_UNIT * units)
    counts = [max(200, round(share * words)) for share in shares]
    done, refines = 0, plan.choose(VARIANTS) != "paper"
    for number, count in enumerate(counts):
        classifier = None if part is None else Classifier.of(part)
        aligned, is_last, plain = [], number == len(counts) - 1, material.plain
        stream = replace(plain, severity=max(plain.severity, LEAST_WEAR * is_last))
        rng = np.random.default_rng(plan.seed) if is_last and refines else None
        for example in stream.examples(count, (plan.seed, number, 2)):
            if example.classes and max(example.classes) < units and (found := _cut(example, classifier, rng)):
                aligned.append(found)
            plan.progress("MQDF", done := done + 1, sum(counts), "")
        if not aligned:
            raise DataError(
                "no training word could be cut into its letters. Look at one with `thapal explain`"
            )
        aligned.sort(key=lambda found: found.cost)
        kept = aligned[: len(aligned) - int(WORST_ALIGNED * len(aligned))]
        features, labels, scraps = map(np.concatenate, list(zip(*kept, strict=True))[1:])
        # Few axes at first: a flexible classifier would learn the first cut's mistakes and keep them.
        axes = AXES if start is not None else min(AXES, 2 + 4 * number)
        part = _part(_gaussians(features, labels, units, start, plan.kept), axes)
    assert part is not None
    return refined(part, features, labels, scraps) if refines else part


def _cut(
    example: PreparedExample, classifier: Classifier | None, rng: np.random.Generator | None
) -> _Cut | None:
    """Scraps are drawn only with `rng`."""
    try:
        primitives = example.word.primitives
    except UnreadableScan:
        return None
    if len(primitives) < len(example.classes):
        return None
    spans, labels = list_spans(primitives), np.array(example.classes)
    features = span_features(primitives, spans)
    costs = (
        _width_costs(primitives, spans, len(labels))
        if classifier is None
        else classifier.costs(features, labels)
    )
    cost, chosen = align(lattice_of(spans, costs, skip_costs(primitives)), tuple(range(len(labels))))
    if not np.isfinite(cost):
        return None
    letters, scraps = np.searchsorted(spans[:, 0], chosen[:, 0]) + chosen[:, 1] - 1, features[:0]
    if classifier is not None and rng is not None:
        others = np.delete(features, letters, axis=0)
        likeness = classifier.quick_costs(others).min(axis=1) + rng.normal(0, SCRAP_LUCK, len(others))
        scraps = others[np.argsort(likeness)[: SCRAPS_A_LETTER * len(letters)]]
    return _Cut(cost, features[letters], labels, scraps)


def _width_costs(primitives: Primitives, spans: Ints, units: int) -> Floats:
    """Favours spans of about equal width that are not cut out of a larger piece of ink."""
    boxes = primitives.boxes
    widths = (spans[:, 4] - spans[:, 2]) * units / (boxes[:, 2].max() - boxes[:, 0].min())
    reach = np.maximum.accumulate(boxes[:, 2])
    touching = np.append(0, reach[:-1] >= np.minimum.accumulate(boxes[::-1, 0])[::-1][1:])
    costs = 20 * np.log(widths) ** 2 + 8 * touching[spans[:, 0]]
    return np.repeat(costs[:, None], units, axis=1)


def _gaussians(features: Floats, labels: Ints, units: int, start: Part | None, kept: float) -> Gaussians:
    features = features.astype(np.float64)
    prior, borrowed = _pooled(features, labels, units), BORROWED_SAMPLES
    if start is not None:
        prior, borrowed = _unpacked(start), ADAPTING_BORROWED_SAMPLES
    means, covariances = prior.means.copy(), prior.covariances.copy()
    for unit in np.unique(labels):
        own = features[labels == unit]
        share = (1 - kept) * len(own) / (len(own) + borrowed)
        shift = own.mean(axis=0) - means[unit]
        means[unit] += share * shift
        own_covariance = np.cov(own.T, bias=True) if len(own) > 1 else 0
        covariances[unit] += share * (
            own_covariance - covariances[unit] + (1 - share) * np.outer(shift, shift)
        )
    return Gaussians(means, covariances)


def _pooled(features: Floats, labels: Ints, units: int) -> Gaussians:
    """Each unit's own mean, with the covariance that all share. An unseen unit gets the mean of all."""
    means = np.tile(features.mean(axis=0), (units, 1))
    for unit in np.unique(labels):
        means[unit] = features[labels == unit].mean(axis=0)
    shared = np.cov((features - means[labels]).T, bias=True) + 1e-5 * np.eye(FEATURES)
    return Gaussians(means, np.tile(shared, (units, 1, 1)))


def _unpacked(part: Part) -> Gaussians:
    axes, values = part["axes"].astype(np.float64), part["eigenvalues"]
    rest = 0.4 * values[:, -1].mean()  # about the mean of the eigenvalues that were not kept
    covariances = np.einsum("uaf,ua,uag->ufg", axes, values - rest, axes) + rest * np.eye(FEATURES)
    return Gaussians(part["means"].astype(np.float64), covariances)


def _part(gaussians: Gaussians, axes: int) -> Part:
    values, vectors = np.linalg.eigh(gaussians.covariances)
    return {
        "means": gaussians.means.astype(np.float32),
        "eigenvalues": values[:, : -axes - 1 : -1].astype(np.float32),
        "axes": vectors[:, :, : -axes - 1 : -1].transpose(0, 2, 1).astype(np.float16),
        "floor": np.array(FLOOR * values.mean(), np.float32),
    }
