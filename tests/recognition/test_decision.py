import math

import pytest

from thapal.image.page.lines import Box
from thapal.lexicon import load_lexicon
from thapal.recognition.decision import Decider
from thapal.recognition.evidence import Evidence, Match

PLACES = """name,postcode,district,aliases,population
Trichy,620001,Tiruchirappalli,Tiruchi,
Attur,636102,Salem,,
Attur,624701,Dindigul,,
Colombo 1,00100,Colombo,,
Colombo 7,00700,Colombo,,
Sattur,626203,Virudhunagar,,
Vellore,632001,Vellore,,500000
Belur,636104,Salem,,9000
Omalur,636455,Salem,,16000
"""
TRICHY, ATTUR, COLOMBO, SATTUR, VELLORE, BELUR, OMALUR = (0,), (1, 2), (3, 4), (5,), (6,), (7,), (8,)


@pytest.fixture
def decide(tmp_path):
    (tmp_path / "places.csv").write_text(PLACES)

    def decide(*odds, hint=None, rate=0.001):
        matches = [Match("", places, math.log(value)) for places, value in odds]
        return Decider(load_lexicon(tmp_path / "places.csv")).decide(Evidence(matches), rate, hint).verdict

    return decide


def test_confidence_counts_the_rivals_and_the_chance_of_an_unlisted_word(decide):
    verdict = decide((TRICHY, 12), (SATTUR, 7))
    assert verdict.reason == "low_confidence"
    assert verdict.confidence == pytest.approx(0.6, abs=1e-5)
    assert [(c.name, round(c.confidence, 3)) for c in verdict.candidates] == [
        ("Trichy", 0.6),
        ("Sattur", 0.35),
    ]


def test_the_error_rate_decides_what_is_accepted(decide):
    assert not decide((TRICHY, 50)).accepted
    assert decide((TRICHY, 50), rate=0.05).place.postcode == "620001"


def test_a_poor_fit_is_unknown_however_far_it_leads(decide):
    verdict = decide((TRICHY, 0.2), (SATTUR, 1e-12))
    assert (verdict.reason, verdict.place, verdict.candidates[0].name) == ("unknown_name", None, "Trichy")
    assert decide().reason == "unknown_name"


def test_aliases_of_one_place_do_not_compete(decide):
    verdict = decide((TRICHY, 1e5), (TRICHY, 1e5))
    assert verdict.place.name == "Trichy"
    assert len(verdict.candidates) == 1


@pytest.mark.parametrize("hint", [None, "", "6", "110001"])
@pytest.mark.parametrize("rate", [0.001, 1])
def test_one_name_on_two_routes_is_ambiguous(decide, hint, rate):
    verdict = decide((ATTUR, 1e9), hint=hint, rate=rate)
    assert verdict.reason == "ambiguous"
    assert {candidate.route for candidate in verdict.candidates} == {"Salem", "Dindigul"}


@pytest.mark.parametrize("hint", ["624701", "624 701", "62", "௬௨௪"])
def test_a_postcode_hint_settles_a_homonym(decide, hint):
    assert decide((ATTUR, 1e9), hint=hint).place.postcode == "624701"


def test_a_hint_is_evidence_for_a_doubtful_reading(decide):
    odds = (TRICHY, 1e6), (SATTUR, 8e3)
    assert not decide(*odds).accepted
    assert decide(*odds, hint="620001", rate=0.001).place.name == "Trichy"


def test_a_wrong_hint_cannot_override_a_clear_reading(decide):
    verdict = decide((TRICHY, 1e9), (SATTUR, 1e3), hint="626203")
    assert (verdict.reason, verdict.cause, verdict.candidates[0].name) == ("ambiguous", "conflict", "Trichy")
    assert not decide((TRICHY, 1e9), (SATTUR, 1e9), hint="626203").accepted


@pytest.mark.parametrize("hint", ["999999", "620901", "720001"], ids=["unlisted", "same district", "a slip"])
def test_a_clear_name_stands_against_a_hint_that_is_plainly_mistaken(decide, hint):
    assert decide((TRICHY, 1e9), hint=hint).place.name == "Trichy"


def test_a_whole_code_helps_no_less_than_its_first_digits(decide):
    odds = (TRICHY, 1e4), (SATTUR, 1e3)
    assert (
        decide(*odds, hint="620017").confidence
        >= decide(*odds, hint="620").confidence
        > decide(*odds).confidence
    )


@pytest.mark.parametrize("hint", [None, "00100"])
def test_places_that_differ_in_a_number_share_a_route_but_no_postcode(decide, hint):
    place = decide((COLOMBO, 1e9), hint=hint).place
    assert (place.route, place.district, place.postcode, place.name) == ("Colombo", "Colombo", None, None)


def test_two_likely_places_on_one_route_are_accepted_with_what_they_share(decide):
    place = decide((BELUR, 1e6), (OMALUR, 1e6)).place
    assert (place.route, place.name) == ("Salem", None)
    assert decide((BELUR, 1e12), (OMALUR, 1e3)).place.name == "Belur"


def test_population_tips_a_tie_but_never_settles_it(decide):
    verdict = decide((BELUR, 1e6), (VELLORE, 1e6))
    assert (verdict.reason, verdict.candidates[0].name) == ("low_confidence", "Vellore")


@pytest.mark.parametrize(
    ("rows", "hint", "outcome"),
    [
        ("Colombo 1,00100,\nColombo 7,00700,", "00100", "ambiguous"),
        ("Colombo 1,00100,Colombo", None, ("Colombo", None)),
        ("Nallur,40000,Jaffna\nNallur,,Kilinochchi", "4", "ambiguous"),
    ],
)
def test_what_cannot_be_read_or_is_not_listed_is_never_presumed(tmp_path, rows, hint, outcome):
    (tmp_path / "places.csv").write_text(f"name,postcode,district\n{rows}\n")
    lexicon = load_lexicon(tmp_path / "places.csv")
    verdict = (
        Decider(lexicon)
        .decide(Evidence([Match("", tuple(range(len(lexicon.places))), 20)]), 0.001, hint)
        .verdict
    )
    assert (verdict.reason or (verdict.place.route, verdict.place.postcode)) == outcome


def test_the_box_and_model_are_those_of_the_name_that_the_hint_put_first(tmp_path):
    (tmp_path / "places.csv").write_text(PLACES)
    names = [Match("", TRICHY, 5.0, Box(0, 0, 9, 9), "one"), Match("", SATTUR, 4.5, Box(9, 9, 9, 9), "two")]
    verdict = Decider(load_lexicon(tmp_path / "places.csv")).decide(Evidence(names), 0.5, "626").verdict
    assert (verdict.box, verdict.model) == ((9, 9, 9, 9), "two")
    assert [candidate.route_key for candidate in verdict.candidates] == ["virudhunagar", "tiruchirappalli"]
