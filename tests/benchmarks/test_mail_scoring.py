from pathlib import Path

import pytest

from benchmarks.mail.folders import Item, load, save
from benchmarks.mail.measuring import scoring
from benchmarks.mail.measuring.scoring import Answer, Outcome
from benchmarks.mail.truth import Sample, Truth
from thapal import Candidate, Reason, Verdict

INDORE = Truth(route="452", code="452001", box="100,100,200,100", turn="350", sender_route="110")
NO_ADDRESSEE = Truth(sender_route="110")


def outcome(truth, **answer):
    return Outcome(Item(Path("scan.jpg"), truth), Answer(**answer), {truth.route} - {""})


def test_a_piece_with_no_addressee_can_be_missorted_but_not_routed():
    outcomes = [
        outcome(INDORE, accepted=True, route="452", code="452001"),
        outcome(INDORE, route="452", code="452007"),
        outcome(NO_ADDRESSEE, accepted=True, route="110"),
        outcome(NO_ADDRESSEE),
    ]
    assert scoring.routing(outcomes)[:5] == ["4", "100.0%", "50.0%", "1 (25.00%)", "50.0%"]
    assert scoring.finding(outcomes)[:3] == [2, 1, 1]
    assert [one.failed for one in outcomes] == [False, True, True, False]


@pytest.mark.parametrize(
    ("box", "turn", "marks"),
    [((150, 120, 40, 20), 0, ["100.0%", "100.0%"]), ((0, 0, 110, 110), 180, ["0.0%", "0.0%"])],
)
def test_box_and_turn_are_judged_against_the_addressee(box, turn, marks):
    assert scoring.finding([outcome(INDORE, accepted=True, route="452", box=box, turn=turn)])[3:5] == marks


def test_stated_doubt_is_summed_beside_the_errors_seen():
    outcomes = [
        outcome(INDORE, route="452", confidence=0.75),
        outcome(INDORE, route="110", confidence=0.5),
        outcome(INDORE, accepted=True, route="452", confidence=1.0),
        outcome(INDORE, confidence=0.0),
    ]
    assert scoring.calibration(outcomes) == [["0.5 to 0.9", 2, "0.75", 1], ["0.9999 to 1", 1, "0.00", 0]]


def test_a_rejection_keeps_its_first_choice_and_its_code():
    candidate = Candidate("Indore", "452001", "452", 0.6)
    verdict = Verdict(
        region="in", reason=Reason.AMBIGUOUS, confidence=0.6, candidates=(candidate,), postcode_read="452001"
    )
    assert Answer.of(verdict.to_dict()) == Answer(route="452", confidence=0.6, code="452001", why="ambiguous")


def test_a_saved_set_loads_with_its_truth(tmp_path):
    truth = Truth(text="Madurai", route="625", wording='"மதுரை" | 625001')
    save(tmp_path, [("a.jpg", Sample(b"image", truth))])
    assert load(tmp_path) == [Item(tmp_path / "a.jpg", truth)]
