import csv
import io
import json
import random
from collections import Counter
from datetime import UTC, datetime

import pytest

from tests.support.commands import thapal
from tests.support.desks import delivery, verdict
from tests.support.office import NOON
from thapal.desk.ledger.intervals import exact_interval
from thapal.desk.ledger.times import Period
from thapal.errors import SettingsError

DAY = ("--from", "2026-03-30", "--to", "2026-04-01")


def iso(unix_ms):
    return datetime.fromtimestamp(unix_ms / 1000, UTC).isoformat()


@pytest.fixture
def shift(office):
    office.accept("a1", "Jaffna", barcodes=["RR123"])
    office.accept("a1", "Jaffna", redelivered=True)
    office.accept("a2", "012", line='=HYPERLINK("x")')
    office.reject("r1")
    office.reject("r2", reason="blank", line="\x1b[31m[bold]")
    office.reject("r3", None, reason="too_large")
    office.person("ann").key("jaf")
    office.settle()
    return office


def test_a_report_counts_each_piece_once(shift):
    report = json.loads(thapal("report", "--json", *DAY, THAPAL_DATABASE=shift.database).stdout)
    assert [report[name] for name in ("pieces", "read", "rejected", "keyed", "unrouted")] == [5, 2, 3, 1, 2]
    assert report["routes"] == [
        {"route": "Jaffna", "pieces": 2, "read": 1, "keyed": 1},
        {"route": "012", "pieces": 1, "read": 1, "keyed": 0},
    ]
    assert (report["lines"][0]["line"], report["lines"][0]["read_rate"]) == ("L1", 1 / 3)
    assert {row["reason"]: row["keyed"] for row in report["reasons"]} == {
        "low_confidence": 1,
        "blank": 0,
        "too_large": 0,
    }
    assert [(row["operator"], row["per_hour"]) for row in report["operators"]] == [("ann", 900)]
    assert (report["backlog"]["waiting"], report["backlog"]["listed"]) == (1, 1)
    other = thapal("report", "--json", "--region", "other", *DAY, THAPAL_DATABASE=shift.database)
    assert json.loads(other.stdout)["pieces"] == 0


def test_text_stays_text_in_a_spreadsheet_and_on_a_terminal(shift):
    saved = thapal("report", "--csv", *DAY, THAPAL_DATABASE=shift.database).stdout_bytes
    rows = {
        (row["section"], row["name"]): row for row in csv.DictReader(io.StringIO(saved.decode("utf-8-sig")))
    }
    assert {("route", "'012"), ("route", "Jaffna"), ("line", '\'=HYPERLINK("x")')} <= rows.keys()
    assert rows["total", ""]["pieces"] == "5"
    assert "'=HYPERLINK" in shift.person("sup").client.get("/report.csv").text
    printed = thapal("report", *DAY, THAPAL_DATABASE=shift.database).stdout
    assert "5 pieces: 2 read (40.0%), 1 keyed, 2 not routed." in printed
    assert r"\x1b[31m[bold]" in printed


def test_a_piece_is_traced_by_its_id_or_its_barcode(shift):
    def trace(*arguments, status=0):
        return thapal("trace", *arguments, status=status, THAPAL_DATABASE=shift.database).output

    piece = json.loads(trace("r1", "--json"))
    assert (piece["state"], piece["route"], piece["keyed_by"]) == ("keyed", "Jaffna", "ann")
    assert [event["event"] for event in piece["events"]] == ["rejected", "answered", "keyed"]
    assert piece["events"][0]["model"] == "tamil-000000"
    assert "The machine routed it to Jaffna." in trace("RR123")
    assert "waits to be keyed" in trace("r2")
    assert "no piece has" in trace("r%", status=1)


def test_any_period_gives_what_counting_the_pieces_gives(office):
    chance = random.Random(1)
    times = [
        NOON + chance.randrange(-4, 4) * 1_800_000 + chance.choice((-1, 0, 1, 99_999)) for _ in range(200)
    ]
    pieces = [verdict(f"p{n}", chance.choice(("A", "B", None)), unix_ms=when) for n, when in enumerate(times)]
    repeats = [piece | {"unix_ms": piece["unix_ms"] + 4_000_000} for piece in pieces[::3]]
    for batch in (repeats, pieces[:100], pieces):
        office.receive(*map(delivery, batch), from_journal=True)
    for _ in range(25):
        start, end = sorted(chance.sample(sorted({*times}), 2))
        expected = Counter(p["place"] and p["place"]["route"] for p in pieces if start <= p["unix_ms"] < end)
        report = office.report(iso(start), iso(end))
        assert report["unrouted"] == expected.pop(None, 0)
        assert {row["route"]: row["pieces"] for row in report["routes"]} == expected


def test_periods_are_read_as_people_write_them():
    day = Period.between("2026-03-31", "2026-03-31", NOON)
    assert day.end_ms - day.start_ms == 86_400_000
    assert Period.between("90m", None, NOON).start_ms == NOON - 5_400_000
    assert Period.between(None, "2026-03-31T17:30+05:30", NOON) == Period(NOON - 8 * 3_600_000, NOON)
    for start, end, problem in (("01/02/2026", None, "not a time"), ("1h", "2h", "not after its start")):
        with pytest.raises(SettingsError, match=problem):
            Period.between(start, end, NOON)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "total"), [(0, 10), (1, 100), (7, 20), (10, 10), (180, 200_000)])
def test_the_interval_is_the_one_that_scipy_gives(count, total):
    from scipy.stats import binomtest

    assert exact_interval(count, total) == pytest.approx(
        tuple(binomtest(count, total).proportion_ci()), abs=1e-9
    )
