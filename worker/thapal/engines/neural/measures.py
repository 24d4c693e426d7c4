"""What the network's frames say for and against each name: the columns that calibration weighs."""

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel, subroutine
from thapal.engines.neural.classes import OTHER_ROW
from thapal.engines.neural.ctc import log_probability

COLUMNS = (
    "score", "root_score", "score_per_root_unit", "shortfall", "murk", "foreign", "length", "surprisal",
    "log_surprisal", "misfit", "misfit_squared", "bias", "certainty", "lead", "log_murk", "plain_root_score",
)  # fmt: skip
SURPRISAL_COLUMN = COLUMNS.index("surprisal")
FRAMES_A_UNIT = 5.25  # in ordinary writing
MARGIN_FRAMES = 4
LEAST_DOUBT = 1e-3  # 8-bit frames say nothing of less
LONGEST_LEAD = 12.0
WORST_MISFIT = 0.7  # of length to width, as a logarithm; calibration sees too few beyond to weigh them


def weigh(
    frames: Floats,
    free_reading: Ints,
    scores: Floats,
    nodes: Ints,
    unit: Ints,
    parent: Ints,
    surprisals: Floats,
) -> Floats:
    """A row for each name, given its log probability and the node of the trie where it ends."""
    measures, free_score = np.empty((len(scores), len(COLUMNS))), log_probability(frames, free_reading)
    _weigh(frames, free_score, scores, nodes, unit, parent, surprisals, measures)
    return measures


@kernel
def _weigh(
    frames: Floats,
    free_score: float,
    scores: Floats,
    nodes: Ints,
    unit: Ints,
    parent: Ints,
    surprisals: Floats,
    measures: Floats,
) -> None:
    murk = np.sqrt(max(-free_score, 0.0))  # how unclear the writing is, whatever it says
    foreign = 0.0
    for frame in range(frames.shape[1]):
        foreign = max(foreign, np.sqrt(frames[OTHER_ROW, frame]))
    room = max(frames.shape[1] - MARGIN_FRAMES, 2) / FRAMES_A_UNIT
    for row in range(len(scores)):
        doubt, shortfall = max(-scores[row], 0.0), max(free_score - scores[row], 0.0)
        length, surprisal = _rarity(nodes[row], unit, parent, surprisals)
        misfit = min(max(np.log(length / room), -WORST_MISFIT), WORST_MISFIT)
        rival = scores[0] if row else scores[1] if len(scores) > 1 else -np.inf  # they come best first
        lead = min(max(scores[row] - rival, -LONGEST_LEAD), LONGEST_LEAD)
        values = (
            -doubt, -np.sqrt(doubt), -doubt / np.sqrt(length), -shortfall / (1 + murk), murk, foreign,
            length, surprisal, np.log1p(surprisal), misfit, misfit**2, 1.0,
            # In plain writing, what matters is how little chance is left for any other word.
            -np.log(LEAST_DOUBT + min(doubt, 1.0)), lead, np.log(LEAST_DOUBT + murk**2),
            -np.sqrt(doubt) * np.exp(-murk),
        )  # fmt: skip
        for column in range(len(values)):
            measures[row, column] = values[column]


@subroutine
def _rarity(node: int, unit: Ints, parent: Ints, surprisals: Floats) -> tuple[float, float]:
    """A name's length and surprisal. Few unlisted words look like a long or unusual name."""
    edge = following = len(surprisals) - 1
    length = surprisal = 0.0
    while node > 0:
        surprisal += surprisals[unit[node], following]
        length, following, node = length + 1, unit[node], parent[node]
    return length, surprisal + surprisals[edge, following]
