from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.desks import SCAN, delivery, verdict
from tests.support.office import Office
from tests.support.schemas import valid_verdict
from thapal.desk.keying import outbox
from thapal.desk.keying.leases import LEASE_MS, SKIP_MS
from thapal.desk.keying.settling import settle
from thapal.settings import Settings


def tasks(person):
    return [piece["task"] for piece in person.turn()["pieces"]]


def test_an_answer_becomes_an_accepted_verdict_that_fits_the_schema(office):
    office.reject("p1", cause="conflict", reason="ambiguous", barcodes=["RR1"], redelivered=True)
    office.person("ann").key("2000")
    (keyed,) = office.settle()
    valid_verdict(keyed)
    assert keyed["place"] == {
        "name": "கண்டி",
        "name_en": "Kandy",
        "postcode": "2000",
        "district": "Kandy",
        "state": "Central",
        "route": "Hill Country",
        "route_key": "hill-country",
    }
    assert [keyed[name] for name in ("id", "line", "status", "keyed_by")] == ["p1", "L1", "accepted", "ann"]
    assert (keyed["barcodes"], keyed["unix_ms"]) == (["RR1"], office.now)
    assert not {"cause", "redelivered", "image"} & keyed.keys()


def test_operators_at_two_desks_never_get_the_same_piece(office):
    other = Office(office.database, office.desk.matcher, office.desk.pictures)
    office.receive(*(delivery(verdict(f"p{number}"), SCAN) for number in range(30)))
    people = [office.person("ann"), office.person("ann"), other.person("bala"), other.person("sup")]

    def work(person):
        seen = []
        while person.turn()["pieces"]:
            seen.append(person.hand[0]["task"])
            assert "problem" not in person.key("jaf")
        return seen

    with ThreadPoolExecutor(len(people)) as pool:
        seen = [task for each in pool.map(work, people) for task in each]
    assert sorted(seen) == list(range(1, 31))
    assert len(office.settle()) == 30
    other.store.close()


def test_a_piece_in_a_closed_tab_comes_back_and_the_late_answer_is_refused(office):
    office.reject("p1")
    ann, bala = office.person("ann"), office.person("bala")
    assert (tasks(ann), tasks(bala)) == ([1], [])
    office.now += LEASE_MS
    assert tasks(bala) == [1]
    assert "another operator" in ann.key("jaf")["problem"]
    bala.key("kan")
    assert [keyed["keyed_by"] for keyed in office.settle()] == ["bala"]


def test_a_page_is_told_what_it_has_lost_and_keeps_what_nobody_took(office):
    for id in ("p1", "p2", "p3"):
        office.reject(id)
    ann, bala = office.person("ann"), office.person("bala")
    assert tasks(ann) == [1, 2]
    office.now += LEASE_MS
    assert ann.turn()["lost"] == []
    assert tasks(bala) == [3]
    office.now += LEASE_MS
    assert tasks(bala) == [3, 1]
    assert ann.turn()["lost"] == [1]


def test_leaving_gives_the_pieces_back_at_once(office):
    office.reject("p1")
    ann, bala = office.person("ann"), office.person("bala")
    assert tasks(ann) == [1]
    ann.leave()
    assert tasks(bala) == [1]


def test_the_last_piece_goes_to_a_colleague_who_has_none(office):
    office.reject("p1")
    office.reject("p2")
    ann, bala = office.person("ann"), office.person("bala")
    assert (tasks(ann), tasks(bala)) == ([1, 2], [])
    assert (tasks(ann), tasks(bala)) == ([1], [])  # her page has not yet said that it let go
    assert (tasks(ann), tasks(bala)) == ([1], [2])


def test_pieces_that_can_make_their_deadline_go_first_but_not_over_the_one_on_the_screen(office):
    office.reject("old")
    office.reject("missed", headers={"deadline_unix_ms": office.now - 1})
    ann = office.person("ann")
    assert tasks(ann) == [1, 2]
    office.reject("later", headers={"deadline_unix_ms": office.now + 50_000})
    office.reject("sooner", headers={"deadline_unix_ms": office.now + 20_000})
    assert tasks(ann) == [1, 4]
    order = []
    while ann.hand:
        ann.key("jaf")
        order += [keyed["id"] for keyed in office.settle()]
    assert order == ["old", "sooner", "later", "missed"]


def test_an_answer_can_be_undone_until_it_is_sent(office):
    office.reject("p1")
    ann = office.person("ann")
    piece = ann.wait_for_piece()
    assert ann.key("jaf") == {"undo_ms": 3000}
    office.now += 2999
    assert not settle(office.store, "test")
    assert [ann.undo().status_code, ann.undo().status_code] == [200, 200]
    ann.hand = [piece]
    ann.key("kan")
    assert [keyed["place"]["name_en"] for keyed in office.settle()] == ["Kandy"]
    assert ann.undo().status_code == 409
    assert office.report()["operators"][0]["pieces"] == 1


def test_the_time_for_an_undo_gives_way_to_a_deadline(office):
    office.reject("p1", headers={"deadline_unix_ms": office.now + 1501})
    assert office.person("ann").key("jaf") == {"undo_ms": 500}


def test_an_answer_that_is_sent_twice_counts_once(office):
    office.reject("p1")
    ann = office.person("ann")
    ann.key("jaf")
    assert len(office.settle()) == 1
    assert ann.turn(ann.given)["results"] == {ann.given["nonce"]: {"undo_ms": 0}}
    assert not office.settle()


def test_a_skipped_piece_goes_to_others_first_and_a_referred_one_only_to_supervisors(office):
    office.reject("p1")
    ann, bala, sup = map(office.person, ("ann", "bala", "sup"))
    ann.wait_for_piece()
    ann.answer("skip")
    assert not office.settle()
    assert (tasks(ann), tasks(bala)) == ([], [1])
    bala.leave()
    office.now += SKIP_MS
    assert tasks(ann) == [1]
    ann.answer("refer")
    office.settle()
    office.reject("older", unix_ms=1)
    assert tasks(sup) == [1]
    assert sup.hand[0]["is_referred"]
    sup.leave()
    assert tasks(bala) == [2]


@pytest.mark.parametrize("action", ["unreadable", "foreign"])
def test_a_piece_with_no_place_is_listed_unless_it_has_a_route(office, action):
    ann = office.person("ann")
    for id, settings in (("listed", {}), ("routed", {f"{action}_route": "Bin 9"})):
        office.desk.settings = Settings(**settings)
        office.reject(id)
        ann.wait_for_piece()
        ann.answer(action)
    (keyed,) = office.settle()
    valid_verdict(keyed)
    assert (keyed["id"], keyed["place"]["route_key"]) == ("routed", "bin-9")
    assert office.trace("listed")[0]["state"] == "listed"


@pytest.mark.parametrize("choice", [None, {"route": "Nowhere"}, {"route": "Jaffna", "postcode": "2000"}])
def test_a_place_that_the_lexicon_lacks_is_refused_and_the_piece_stays(office, choice):
    office.reject("p1")
    ann = office.person("ann")
    ann.wait_for_piece()
    assert "lexicon" in ann.answer("place", choice)["problem"]
    assert tasks(ann) == [1]


def test_a_verdict_that_a_dead_desk_claimed_is_sent_again_and_marked(office):
    office.reject("p1", headers={"reply_to": "sorter"})
    office.person("ann").key("jaf")
    office.now += 3000
    settle(office.store, "test")
    (first,) = outbox.claim(office.store, "test", 0)
    assert not outbox.claim(office.store, "test", 0)
    assert office.trace("p1")[0]["state"] == "unsent"
    office.now += outbox.CLAIM_MS
    (again,) = outbox.claim(office.store, "test", 0)
    assert again.verdict == first.verdict | {"redelivered": True}
    assert (first.reply_to, again.reply_to) == ("sorter", None)
