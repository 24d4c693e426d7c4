import json

import pytest
from pika import BasicProperties

from tests.support.desks import SCAN, delivery, verdict
from thapal.demo.sorting import SAMPLES


def backlog(office):
    counts = office.report()["backlog"]
    return counts["waiting"], counts["listed"]


def test_a_rejection_that_comes_twice_is_keyed_once(office):
    first = delivery(verdict("p1", unix_ms=office.now), SCAN)
    second = delivery(verdict("p1", unix_ms=office.now + 5, redelivered=True), SCAN)
    office.receive(first, first, second)
    office.person("ann").key("jaf")
    assert len(office.settle()) == 1
    office.receive(second, first)
    assert (backlog(office), office.report()["pieces"]) == ((0, 0), 1)


def test_the_journals_copy_of_a_rejection_is_the_same_verdict_in_either_order(office):
    early, late = (verdict(id, unix_ms=office.now) for id in ("early", "late"))
    office.receive(delivery(early), from_journal=True)
    assert office.trace("early")[0]["state"] == "rejected"
    office.receive(delivery(early, SCAN), delivery(late, SCAN))
    office.receive(delivery(late), from_journal=True)
    assert [len(office.trace(id)[0]["events"]) for id in ("early", "late")] == [1, 1]
    assert backlog(office) == (2, 0)


def test_pieces_that_share_an_id_are_all_keyed(office):
    office.reject("fed again")
    office.reject("fed again", (SAMPLES / "vavuniya.png").read_bytes())
    for _ in range(2):
        office.reject("sha256-00", id_generated=True)
    office.reject("counter")
    office.now += 25 * 3_600_000
    office.reject("counter")
    assert backlog(office) == (6, 0)
    assert [len(office.trace(id)) for id in ("fed again", "sha256-00", "counter")] == [1, 2, 2]


@pytest.mark.parametrize(
    ("reason", "image", "is_keyed"),
    [
        ("bad_image", SCAN[:100], False),
        ("too_large", None, False),
        ("low_confidence", None, False),
        ("bad_message", b"{no json", False),
        ("bad_message", SCAN, True),
        ("expired", SCAN, True),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else None,
)
def test_what_nobody_can_read_is_listed_and_not_keyed(office, reason, image, is_keyed):
    office.reject("p1", image, reason=reason)
    assert backlog(office) == (is_keyed, not is_keyed)


def test_messages_that_are_no_verdicts_are_listed_and_stop_nothing(office):
    odd = [
        verdict("", unix_ms=1),
        verdict("a", unix_ms=10**30),
        verdict("b", status="accepted"),
        verdict("c", confidence=float("nan")),
        verdict("d", image=5),
        verdict("e", later="\ud800"),
    ]
    bodies = [b"", b"\xff", b"[]", b"[" * 100_000, *(json.dumps(one).encode() for one in odd)]
    office.receive(*((BasicProperties(), body) for body in bodies), delivery(verdict("sound"), SCAN))
    assert backlog(office) == (1, len(bodies))


def test_text_that_a_database_would_refuse_is_kept_and_found(office):
    headers = {"deadline_unix_ms": 2**70, "reply_to": b"\xff", "layout": 7}
    office.reject("a\0b", headers=headers, line="\0", barcodes=["x" * 9000, "\ud800"])
    assert [len(office.trace(text)) for text in ("a\0b", "x" * 9000, "\ud800")] == [1, 1, 1]
    office.person("ann").key("jaf")
    assert [(keyed["id"], keyed["line"]) for keyed in office.settle()] == [("a\0b", "\0")]
