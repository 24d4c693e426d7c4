import pytest

from benchmarks import soak
from benchmarks.soaking.ledger import Ledger
from tests.support.needs import missing
from thapal.demo.node import find_server


def test_the_ledger_tells_lost_from_repeated_and_from_set_aside():
    ledger = Ledger(confirmed={1, 2, 3, 4}, set_aside={3})
    for number, route in ((1, "Jaffna"), (1, "Jaffna"), (2, "Kandy")):
        ledger.note(number, "jaffna.png", {"reason": None, "place": {"route": route}})
    totals = ledger.totals()
    assert [totals[name] for name in ("lost", "duplicates", "set_aside", "inconsistent")] == [1, 1, 1, 1]


@pytest.mark.slow
@pytest.mark.broker
def test_a_short_soak_with_every_kind_of_fault_loses_nothing():
    if not find_server():
        missing("rabbitmq-server")
    assert not soak.main(["--scans", "4000", "--rounds", "1"])
