"""Fits the weights that turn an engine's measures into odds, on writers that the model has not seen.

Each word is read twice: against a lexicon that lists its name, and one that does not. The lexicons are
of many sizes, so the fit holds for all. The weights are those of a multinomial logistic regression whose
outcomes are the candidates and "none of them".
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from thapal.arrays import Floats
from thapal.engines import load_engine
from thapal.engines.base import Engine
from thapal.errors import DataError, UnreadableScan
from thapal.image.word import Word
from thapal.lexicon.trie import Trie, build_trie
from thapal.model import Model
from thapal.recognition.recogniser import log_prior
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan

LEXICON_SIZES = (30, 265, 265, 2000, 60_000)
WORDS_A_SIZE = 240  # before the next size takes its turn
MOST_WORDS = 7200
LEAST_WORDS = 240
RIDGE = 0.02  # on standardised weights; without it, an exam with no mistakes sends them to infinity
NETWORK_SCORES = ("root_score", "score_per_root_unit", "certainty", "lead", "plain_root_score")

Spelling = tuple[int, ...]


class Trial(NamedTuple):
    measures: Floats
    truth: int  # its row, or -1 for none of them
    names: int  # in the lexicon


def calibrate(
    model: Model, engines: Sequence[str], material: Material, plan: TrainingPlan
) -> dict[str, list[float]]:
    count = min(max(plan.words // 10, LEAST_WORDS), MOST_WORDS)
    loaded = {name: load_engine(name, model) for name in engines}
    trials: dict[str, list[Trial]] = {name: [] for name in engines}
    for done, (word, spelling, tries) in enumerate(_exam(material, count, plan.seed), 1):
        for name, engine in loaded.items():
            with suppress(UnreadableScan):
                trials[name] += [_trial(engine, word, spelling, trie) for trie in tries]
        plan.progress("Calibration", done, count, "")
    return {name: fit_weights(trials[name], score_columns(loaded[name].columns)) for name in engines}


def score_columns(columns: Sequence[str]) -> list[int]:
    """Left free, one of these could turn against the rest, and favour a name that fits nothing."""
    return [at for at, name in enumerate(columns) if not at or name in NETWORK_SCORES]


def fit_weights(trials: Sequence[Trial], scores: Sequence[int] = (0,)) -> list[float]:
    """`scores` are the columns in which a worse value must never make a name likelier."""
    trials = [trial for trial in trials if len(trial.measures)]
    if not trials:
        raise DataError(
            "no name fits any held-out word, so confidence cannot be calibrated. Train for longer"
        )
    measures = np.zeros(
        (len(trials), max(len(trial.measures) for trial in trials) + 1, trials[0].measures.shape[1])
    )
    priors = np.full(measures.shape[:2], -np.inf)
    priors[:, -1] = 0  # none of them
    for row, trial in enumerate(trials):
        measures[row, : len(trial.measures)] = trial.measures
        priors[row, : len(trial.measures)] = log_prior(trial.names, unlisted_share=0.5)
    truths = np.arange(len(trials)), np.array([trial.truth for trial in trials])
    scale = np.sqrt((measures[:, 0] ** 2).mean(axis=0)) + 1e-9
    measures /= scale
    true_measures = measures[truths].sum(axis=0)

    def loss(weights: Floats) -> tuple[float, Floats]:
        logs = measures @ weights + priors
        logs -= logsumexp(logs, axis=1, keepdims=True)
        slope = np.einsum("tc,tce->e", np.exp(logs), measures) - true_measures
        return -logs[truths].sum() + RIDGE / 2 * weights @ weights, slope + RIDGE * weights

    bounds = [(0 if column in scores else None, None) for column in range(len(scale))]
    fitted = minimize(
        loss, np.zeros(len(scale)), jac=True, method="L-BFGS-B", bounds=bounds, options={"maxcor": 30}
    )
    return [float(f"{weight:.6g}") for weight in fitted.x / scale]


def _trial(engine: Engine, word: Word, spelling: Spelling, trie: Trie) -> Trial:
    reading = engine.read(word, trie)
    spellings = [trie.spelling(entry) for entry in reading.entries]
    return Trial(reading.measures, spellings.index(spelling) if spelling in spellings else -1, len(trie))


def _exam(material: Material, count: int, seed: int) -> Iterator[tuple[Word, Spelling, list[Trie]]]:
    """Each word, its spelling (empty if it is foreign), and the lexicons to read it against."""
    rng, units = np.random.default_rng((seed, 4)), len(material.alphabet)
    pool = material.spellings
    examples = material.exam.examples(count, (seed, 0, 4))
    words = ((word, tuple(unit for unit in classes if unit < units)) for word, classes in examples)
    for size in cycle(LEXICON_SIZES):
        size = max(2, min(size, len(pool)))
        for _ in range(-(-min(WORDS_A_SIZE, count // len(LEXICON_SIZES)) // size)):
            group = list(islice(words, min(size, WORDS_A_SIZE, count // len(LEXICON_SIZES))))
            if not group:
                return
            written = {spelling: None for _, spelling in group if spelling}
            drawn = (pool[index] for index in rng.permutation(len(pool))[: size + len(written)])
            others = [spelling for spelling in drawn if spelling not in written][:size]
            listing = [*written, *others][:size]
            with_name, without = build_trie(listing), build_trie(others) if others else None
            for word, spelling in group:
                # Where the names are too few to leave out the whole group's, each word's own is left out.
                rest = without or build_trie([name for name in listing if name != spelling])
                yield (
                    word,
                    spelling,
                    [trie for trie in ([with_name] if spelling else []) + [rest] if len(trie)],
                )
