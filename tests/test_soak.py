import argparse
import random
from collections import Counter

import pytest

from benchmarks import soak
from benchmarks.soaking.ledger import Ledger
from benchmarks.soaking.mix import USUAL_MIX, parse_mix, shuffled_mail
from tests.support.needs import missing
from thapal.demo.node import find_server


def test_the_ledger_tells_lost_from_repeated_and_from_set_aside():
    ledger = Ledger(confirmed={1, 2, 3, 4}, set_aside={3})
    for number, route in ((1, "Jaffna"), (1, "Jaffna"), (2, "Kandy")):
        ledger.note(number, "jaffna.png", {"reason": None, "place": {"route": route}})
    totals = ledger.totals()
    assert [totals[name] for name in ("lost", "duplicates", "set_aside", "inconsistent")] == [1, 1, 1, 1]


def test_the_ledger_finds_a_journal_entry_that_is_missing_or_differs_from_its_verdict():
    ledger = Ledger(confirmed={1, 2})
    for number, route, journal in ((1, "Jaffna", False), (2, "Jaffna", False), (1, "Kandy", True)):
        ledger.note(number, "jaffna.png", {"reason": None, "place": {"route": route}}, journal)
    totals = ledger.totals()
    assert [totals[name] for name in ("lost", "lost_from_journal", "duplicates", "inconsistent")] == [
        0,
        1,
        0,
        1,
    ]


def test_the_usual_mix_has_thousands_of_every_layout_all_through_the_run():
    pieces = shuffled_mail(250_000, parse_mix(USUAL_MIX), random.Random(1))
    counts = Counter(piece.layout for piece in pieces)
    assert counts == {"name": 243_000, "postcode": 3000, "address": 2000, "piece": 2000}
    assert {piece.layout for piece in pieces[:2000]} == set(counts)


@pytest.mark.parametrize("mix", ["", "name", "name=0", "name=-1", "name=nan", "name=1,name=2", "parcel=1"])
def test_a_mix_that_makes_no_sense_is_refused(mix):
    with pytest.raises(argparse.ArgumentTypeError):
        parse_mix(mix)


@pytest.mark.slow
@pytest.mark.broker
def test_a_short_soak_with_every_kind_of_fault_loses_nothing():
    if not find_server():
        missing("rabbitmq-server")
    assert not soak.main(["--scans", "4000", "--rounds", "1"])
