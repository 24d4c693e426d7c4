from types import SimpleNamespace

import pytest

from tests.support.needs import need_module
from thapal.evaluation.outcomes import Outcome

comparison = need_module("thapal.training.keyed.comparison")  # it needs SciPy

RIGHT, WRONG, REJECTED = (
    Outcome("", SimpleNamespace(accepted=accepted), True, None, right)
    for accepted, right in ((True, True), (True, False), (False, True))
)


def pairs(count, old, new):
    return [comparison.Pair(old, new, old is not REJECTED, 0.01)] * count


@pytest.mark.parametrize(
    ("held", "roll_out", "reason"),
    [
        (pairs(40, REJECTED, RIGHT) + pairs(2, RIGHT, REJECTED), True, "40 more and 2 fewer, with no more"),
        (pairs(4, REJECTED, RIGHT) + pairs(90, REJECTED, REJECTED), False, "no sure gain"),
        (pairs(9, RIGHT, RIGHT), False, "no sure gain"),
        (pairs(40, REJECTED, RIGHT) + pairs(1, REJECTED, WRONG), False, "missorts 1 where"),
        (pairs(99, REJECTED, RIGHT) + pairs(1, REJECTED, WRONG), True, "missorts 1 more"),
        (pairs(150, REJECTED, RIGHT) + pairs(2, RIGHT, WRONG), False, "missorts 2 where"),
        (pairs(150, REJECTED, RIGHT) + pairs(8, RIGHT, REJECTED), False, "loses 8 of the audited"),
    ],
)
def test_a_model_is_rolled_out_only_for_a_sure_gain_that_costs_nothing_else(held, roll_out, reason):
    given = comparison.advice(held)
    assert given.roll_out == roll_out
    assert reason in given.reason
