"""One run of `thapal train` on keyed pieces, from their cut lines to a line model."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from itertools import islice
from typing import NamedTuple

import numpy as np

from thapal.arrays import Grey
from thapal.engines.lines import READER, LineNetworks
from thapal.errors import DataError
from thapal.model import Model
from thapal.training.keyed.batches import batches
from thapal.training.keyed.fitting import Learner
from thapal.training.keyed.lessons import CutPiece, Lesson, lessons_of, pieces_with
from thapal.training.keyed.rehearsal import lines_to_rehearse
from thapal.training.keyed.stretches import StretchKind
from thapal.training.lines.paper import on_paper
from thapal.training.network.export import to_part
from thapal.training.network.layers import LineNetwork
from thapal.training.plan import Progress

LEAST_PIECES = 10  # with their code or a name found
# Shares of the steps. The stretches are found anew for each round, by the network as it then is.
ROUNDS = (0.15, 0.25, 0.6)
LINES_A_STEP = 16  # about so many keyed lines fit a batch
LINES_A_PIECE = 14
USUAL_LINES = (1600, 100_000)  # least and most
MOST_REHEARSED = 6000  # lines that are written; each is worn anew whenever it is shown
RANGE_LINES = 60  # of each kind, from which the range of each layer's output is taken
MOST_KEPT, HALF_TRUSTED_PIECES = 0.3, 400  # the start's share of the weights falls as there are more pieces


class Learnt(NamedTuple):
    model: Model
    lessons: Sequence[Lesson]  # of the last round


def learn(
    start: Model,
    pieces: Sequence[CutPiece],
    sources: Sequence[str],
    lines: int,
    seed: int,
    progress: Progress,
) -> Learnt:
    """With `lines` of 0, the number of lines that are shown suits the number of pieces."""
    lessons = lessons_of(pieces, LineNetworks(start).read, agreed=False)
    if (found := pieces_with(lessons, StretchKind.CODE, StretchKind.NAME)) < LEAST_PIECES:
        raise DataError(
            f"the keyed code or place was found on only {found} of the {len(pieces)} pieces to learn from, "
            f"and at least {LEAST_PIECES} are needed. Key more, and check that the labels are of these images"
        )
    lines = lines or int(np.clip(LINES_A_PIECE * len(pieces), *USUAL_LINES))
    rng, learner, source = np.random.default_rng(seed), Learner(start.part(READER)), lines_to_rehearse()
    rehearsed = [source(rng) for _ in range(min(lines // 8 + 1, MOST_REHEARSED))]
    typical = [on_paper(ink, ink.darkness, rng) for ink in rehearsed[:RANGE_LINES]]
    typical += [lessons[at].line.darkness for at in rng.permutation(len(lessons))[:RANGE_LINES]]
    rounds, done = [max(round(share * lines / LINES_A_STEP), 1) for share in ROUNDS], 0
    for number, steps in enumerate(rounds):
        if number:
            lessons = lessons_of(
                pieces, LineNetworks(_model(start, learner.network, typical)).read, agreed=True
            )
        losses = []
        for batch in islice(batches(lessons, rehearsed, rng), steps):
            losses.append(learner.learn(batch, (done + 0.5) / sum(rounds)))
            progress("Learning", done := done + 1, sum(rounds), f"loss {np.mean(losses[-30:]):.3f}")
    network = learner.averaged(MOST_KEPT * HALF_TRUSTED_PIECES / (HALF_TRUSTED_PIECES + found))
    provenance = {
        "made_by": f"thapal {version('thapal')}",
        "sources": list(sources),
        "pieces": len(pieces),
        "words": lines,
        "seed": seed,
        "from": {"version": start.version, **start.provenance},
    }
    return Learnt(replace(_model(start, network, typical), provenance=provenance), lessons)


def _model(start: Model, network: LineNetwork, typical: Sequence[Grey]) -> Model:
    return replace(start, parts={**start.parts, READER: to_part(network, typical)})
