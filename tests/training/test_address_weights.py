import numpy as np
import pytest

from tests.support.needs import need_module
from thapal.lexicon import bundled_lexicon
from thapal.recognition.name_finder.weighing import bundled_weights, destinations, option_odds
from thapal.training.addresses.exercises import BLOCKS_A_LEXICON, Writer, batch_by, exercises_of
from thapal.training.addresses.wording import BlockWording, Town
from thapal.training.own.composers import bundled_font
from thapal.training.own.recipe import region_names

torch = need_module("torch")
fitting = need_module("thapal.training.addresses.fitting")


@pytest.fixture(scope="module")
def exercises():
    fonts = bundled_font("latin")
    writer = Writer(
        "latin", region_names("latin"), fonts, fonts, printed=True, regions=[bundled_lexicon("lk")]
    )
    return [e for seed in range(2) for e in exercises_of(batch_by(writer, np.random.default_rng(seed)))]


def test_most_printed_blocks_offer_their_town(exercises):
    assert sum(any(exercise.right) for exercise in exercises) > 0.7 * 2 * BLOCKS_A_LEXICON


def test_every_measure_taken_has_a_bundled_weight(exercises):
    taken = {name for board, _ in exercises for row in board.measures for name in row}
    assert taken <= set(bundled_weights().names)


def test_training_and_serving_sum_the_same_odds(exercises):
    weights = bundled_weights()
    tables = fitting.tables_of(exercises, weights.names)
    log_odds = torch.full((*tables.log_odds.shape, weights.outer.shape[1]), fitting.NEVER)
    for rows, (board, _) in zip(log_odds, exercises, strict=True):
        rows[: len(board.readings)] = torch.from_numpy(weights.log_odds(board).clip(-60, 60))
    for row, (board, _) in zip(fitting.option_log_odds(tables, log_odds), exercises, strict=True):
        served = np.log(option_odds(board, weights.log_odds(board)))
        assert row[: len(served)].numpy() == pytest.approx(served, abs=1e-3)


def test_fitting_learns_what_it_is_shown(exercises):
    """Here, that no listed name is ever the destination."""
    nowhere = [exercise._replace(right=[False] * len(exercise.right)) for exercise in exercises]

    def taken(weights):
        return sum(destinations(board, weights)[0].match.log_odds > 0 for board, _ in exercises)

    assert taken(fitting.fit(nowhere)) < 3 < 30 < taken(fitting.fit(exercises))


def test_a_made_up_address_has_a_destination_only_if_it_marks_a_town():
    seat = Town("Salem", "south", None)
    towns = [seat, Town("Attur", "east", seat)]
    wording = BlockWording("latin", towns, ["Kovil", "Pudur"], np.random.default_rng(0))
    destinations = set()
    for _ in range(300):
        lines, town = wording.address()
        marked = [token.text for line in lines for token in line if token.is_town]
        assert marked == ([town.name] if town else [])
        destinations.add(town)
    assert destinations == {*towns, None}
