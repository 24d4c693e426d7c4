"""Fills the database of puzzle pieces."""

from collections.abc import Sequence

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.engines.puzzle.matching import Database, pieces_of
from thapal.engines.som.neurons import squared_distances
from thapal.model import Part
from thapal.training.letters import calibrate, fit_sizes, gather, in_batches
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan

__all__ = ["VARIANTS", "calibrate", "database_of", "fit"]

VARIANTS = ("improved", "paper")
ENTRIES_A_UNIT = 10
ROUNDS = 8
STORED_STEP = 4  # counts are rounded to a multiple of this, which halves the model file


def fit(material: Material, plan: TrainingPlan) -> Part:
    paper, count = plan.choose(VARIANTS) == "paper", len(material.alphabet)
    letters = gather(material, plan)
    database = database_of(letters.glyphs, letters.units, count, paper, plan.seed)
    arrays = {"pieces": database.pieces, "units": database.units.astype(np.int16), "paper": np.array(paper)}
    return {**arrays, **fit_sizes(letters.cuts, count)}


def database_of(glyphs: Sequence[Mask], units: Ints, count: int, paper: bool, seed: int = 0) -> Database:
    """The paper stores every letter. Otherwise the like letters of a unit are averaged into one entry."""
    pieces = in_batches(lambda batch: pieces_of(batch, paper), glyphs)
    if paper:
        order = np.argsort(units, kind="stable")
        return Database(pieces[order].astype(np.uint8), units[order], count, paper)
    rng, taught = np.random.default_rng(seed), np.unique(units)
    means = [_cluster_means(pieces[units == unit].astype(np.float32), rng) for unit in taught]
    entries = np.minimum(np.rint(np.concatenate(means) / STORED_STEP) * STORED_STEP, 255).astype(np.uint8)
    return Database(entries, np.repeat(taught, [len(own) for own in means]), count, paper)


def _cluster_means(rows: Floats, rng: np.random.Generator) -> Floats:
    """Lloyd's k-means."""
    means = rng.permutation(rows)[:ENTRIES_A_UNIT]
    for _ in range(ROUNDS):
        nearest = squared_distances(rows, means).argmin(axis=1)
        means = np.array([rows[nearest == cluster].mean(axis=0) for cluster in np.unique(nearest)])
    return means
