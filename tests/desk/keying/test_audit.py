import io

import pytest
from PIL import Image

from tests.support.desks import SCAN, delivery, verdict
from thapal.desk.keying.audit import outcome_of
from thapal.desk.queues.messages import parse_arrival
from thapal.recognition.layouts import LAYOUTS


def audit(office, *votes):
    """Each vote is a place's first letters, or another answer."""
    for name, vote in zip(("ann", "bala", "chitra"), votes, strict=False):
        person = office.person(name)
        assert person.turn()["pieces"]
        person.answer(vote) if vote in ("foreign", "unreadable") else person.key(vote)
        assert not office.settle()  # an audited piece is never routed again
        assert not person.turn()["pieces"]  # nor shown twice to one person
        person.leave()


@pytest.mark.parametrize(
    ("people", "outcome"),
    [
        ("m", "right"),
        ("a", "disputed"),
        ("am", "right"),
        ("aa", "missorted"),
        ("ab", "disputed"),
        ("aba", "missorted"),
        ("abm", "right"),
        ("abc", "unreadable"),
        ("..", "unreadable"),
        (".a", "disputed"),
    ],
)
def test_two_votes_that_agree_decide(people, outcome):
    assert outcome_of("m", people)[0] == outcome


def test_an_audit_looks_like_a_rejection_and_hides_the_machines_reading(office):
    candidates = [{"name": "Jaffna", "postcode": "4000", "route": "Jaffna", "confidence": 1}]
    office.reject("before")
    office.accept("audited", "Jaffna", SCAN, candidates=candidates)
    office.reject("after", candidates=candidates)
    ann = office.person("ann")
    rejection, audited = ann.turn()["pieces"]
    assert audited == rejection | {"task": 2}
    ann.key("jaf")
    assert [row["title"] for row in ann.hand[1]["candidates"]] == ["Jaffna"]


@pytest.mark.parametrize(
    ("votes", "outcome", "outvoted"),
    [
        (["nuw"], "right", []),  # another place on the same route
        (["jaf", "kan"], "right", ["ann"]),
        (["jaf", "jaf"], "missorted", []),
        (["foreign", "jaf", "foreign"], "missorted", ["bala"]),
        (["unreadable", "unreadable"], "unreadable", []),
    ],
)
def test_a_disagreement_goes_to_another_person(office, votes, outcome, outvoted):
    office.accept("p1", "Hill Country", SCAN)
    audit(office, *votes)
    report, (piece,) = office.report(), office.trace("p1")
    assert (piece["audit"], piece["route"], report["backlog"]["audits"]) == (outcome, "Hill Country", 0)
    assert [row["operator"] for row in report["operators"] if row["outvoted"]] == outvoted
    assert (report["pieces"], report["keyed"]) == (1, 0)
    assert report["audit"]["audited"] == (outcome != "unreadable")
    assert report["audit"]["missorted"] == (outcome == "missorted")


def test_the_supervisor_sees_the_rate_beside_the_one_asked_for(office):
    for id in ("p1", "p2"):
        office.accept(id, "Hill Country", SCAN)
        audit(office, "jaf", "jaf")
    figures = office.report()["audit"]
    assert (figures["rate"], figures["max_error_rate"], figures["surely_above"]) == (1, 0.001, True)
    page = office.person("sup").client.get("/audit").text
    for words in (
        "surely missorts more",
        "15.8% to 100.0%",
        "0.10%",
        "<td>Jaffna</td>",
        "lexicon test-000000",
    ):
        assert words in page


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_desk_knows_the_rate_that_each_layout_is_asked_for(layout):
    message = delivery(verdict("p1", "Jaffna"), SCAN, layout=layout)
    rates = [parse_arrival(*message, True, setting).max_error_rate for setting in (None, 0.05)]
    assert rates == [LAYOUTS[layout].usual_error_rate, 0.05]


@pytest.mark.slow
def test_an_audit_is_not_zoomed_on_the_block_that_the_machine_chose(office):
    Image.effect_noise((600, 400), 50).save(file := io.BytesIO(), "PNG")
    fields = {"box": {"x": 100, "y": 100, "width": 100, "height": 50}}
    for id, route in (("rejected", None), ("audited", "Jaffna")):
        office.receive(delivery(verdict(id, route, **fields), file.getvalue(), layout="piece"))
    sup = office.person("sup").client
    assert [sup.get(f"/api/pictures/{task}").headers.get("x-focus") for task in (1, 2)] == [
        "85,85,130,80",
        None,
    ]
