import pytest

from thapal import Candidate, Destination, Reason, Verdict
from thapal.evaluation.destinations import by_postcode
from thapal.evaluation.outcomes import AnswerKey
from thapal.labelled import Truth
from thapal.lexicon import bundled_lexicon, route_key
from thapal.replay.accuracy import mark
from thapal.replay.findings import ChangedVerdict, change_between


@pytest.fixture(scope="module")
def keys():
    return {region: AnswerKey(bundled_lexicon(region)) for region in ("in", "in-pb")}


def sent_to(route, postcode=None, read=None):
    place = Destination("Somewhere", None, postcode, None, route, route_key(route))
    candidates = (Candidate("Somewhere", postcode, route, 0.999),)
    return Verdict(region="r", place=place, candidates=candidates, postcode_read=read)


@pytest.mark.parametrize(
    ("region", "truth", "route", "is_right"),
    [
        ("in", Truth(postcode="452010"), "452", True),
        ("in", Truth(postcode="452010"), "453", False),
        ("in", Truth("Indore", "482002"), "452", False),
        ("in", Truth(route="452"), "452", True),
        ("in", Truth("Banglore"), "560", True),
        ("in", Truth("Rampur"), "560", False),
        ("in-pb", Truth(postcode="143001", route="143"), "Amritsar", True),
        ("in-pb", Truth("Mansa"), "Mansa", True),
        ("in-pb", Truth("Mansa", "382845"), "Mansa", False),
        ("in-pb", Truth("Mansa", route="382"), "Mansa", False),
        ("in-pb", Truth("Ghawaddi"), "Ludhiana", True),
    ],
)
def test_a_piece_is_judged_by_its_route_then_its_postcode_then_its_name(keys, region, truth, route, is_right):
    assert keys[region].mark(truth, sent_to(route)).missorted is not is_right


def test_the_code_read_is_held_against_the_code_written(keys):
    pieces = [
        ({"postcode": "452001"}, "452001"),
        ({"postcode": "452001", "postcode_written": "452 007"}, "452007"),
        ({"postcode": "452001"}, "452061"),
        ({"text": "452001"}, None),
        ({"postcode": "452001", "postcode_written": ""}, "982601"),
    ]
    outcomes = [keys["in"].mark(Truth.of(cells), sent_to("452", read=read)) for cells, read in pieces]
    (row,) = by_postcode({"all": outcomes}).rows
    assert (row["read_exactly"].count, row["read_exactly"].total) == (2, 4)
    assert (row["misread"], row["read_where_none_is"]) == (1, 1)


def test_a_replay_is_marked_by_postcode_and_route_without_the_lexicon():
    rejected = Verdict(region="r", reason=Reason.BLANK)
    pieces = [
        (Truth(postcode="452001"), sent_to("452", "452001")),
        (Truth(route="600"), sent_to("452")),
        (Truth(route="110"), rejected),
    ]
    marks = [(outcome.listed, outcome.right_route, outcome.missorted) for outcome in mark(pieces, None)]
    assert marks == [(True, True, False), (True, False, True), (True, False, False)]


def test_another_code_read_is_a_change_unless_the_recording_had_none():
    now = sent_to("452", read="452007")
    assert change_between(sent_to("452", read="452001"), now) is ChangedVerdict.OTHER_CODE_READ
    assert change_between(sent_to("452"), now) is None
