from pathlib import Path

from tests.support.desks import SCAN
from thapal.desk.retention import DAY_MS, delete_old


def test_old_images_are_deleted_and_no_piece_is_forgotten(office):
    secret = b"12 Temple Road"
    office.reject("keyed", SCAN + secret)
    office.person("ann").key("jaf")
    office.settle()
    office.reject("waiting", SCAN + secret)
    office.accept("audit", "Jaffna", SCAN + secret)
    office.now += 2 * DAY_MS + 1
    office.reject("new")

    assert [delete_old(office.store, 2, None) for _ in range(2)] == [3, 0]

    pieces = [office.trace(id)[0] for id in ("keyed", "waiting", "audit", "new")]
    assert [(piece["state"], piece["audit"], bool(piece["picture"])) for piece in pieces] == [
        ("keyed", None, False),
        ("listed", None, False),
        ("read", "lapsed", False),
        ("waiting", None, True),
    ]
    if office.store.is_sqlite:
        file = Path(office.database.removeprefix("sqlite:///"))
        assert not any(secret in part.read_bytes() for part in file.parent.glob(f"{file.name}*"))


def test_old_histories_go_if_that_is_asked_for_and_the_counts_stay(office):
    office.accept("old", "Jaffna", barcodes=["RR1"])
    office.reject("waiting")
    office.now += 3 * DAY_MS
    office.accept("new", "Jaffna")
    assert delete_old(office.store, 30, 2) == 1
    assert [len(office.trace(id)) for id in ("old", "RR1", "waiting", "new")] == [0, 0, 1, 1]
    assert office.report("7d")["pieces"] == 3
