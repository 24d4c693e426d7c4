import pytest

from thapal.desk.keying.matching import Matcher
from thapal.desk.verdicts import SentCandidate
from thapal.lexicon import apply_plan, bundled_lexicon


@pytest.fixture(scope="module")
def india():
    return Matcher(bundled_lexicon("in"))


def routes(found):
    return [match.place.route for match in found.matches]


@pytest.mark.parametrize("text", ["jaf", " JAFFNA ", "யாழ்", "யாழ்ப்பாண", "4000", "40 00", "௪௦௦௦"])
def test_a_place_is_found_by_its_first_letters_in_either_script_or_by_its_code(matcher, text):
    found = matcher.search(text)
    assert found.is_sure
    assert (found.matches[0].place.name_en, found.matches[0].place.state) == ("Jaffna", "Northern")


def test_a_later_word_of_a_name_finds_it(matcher):
    assert [match.title for match in matcher.search("eliya").matches] == ["Nuwara Eliya"]


def test_enter_does_not_choose_between_namesakes(matcher):
    found = matcher.search("att")
    assert (sorted(routes(found)), found.is_sure) == (["Coast", "Salem"], False)
    for text in ("attur sal", "att west", "attur 63"):
        assert (routes(found := matcher.search(text)), found.is_sure) == (["Salem"], True)


def test_the_start_of_a_code_is_enough_only_when_it_settles_the_route(matcher):
    assert not matcher.search("6").is_sure
    found = matcher.search("63")
    assert (found.is_sure, found.matches[0].place.route, found.matches[0].place.postcode) == (
        True,
        "Salem",
        None,
    )


@pytest.mark.parametrize("text", ["", " ", "zzz", "%", "6399", "1" * 50, "\0", "²", "attur kerala"])
def test_enter_takes_nothing_for_text_that_fits_nothing(matcher, text):
    found = matcher.search(text)
    assert not found.is_sure
    assert found.note


def test_a_candidate_is_offered_as_exactly_as_the_lexicon_knows_it(matcher):
    offered = matcher.offer(
        SentCandidate(name=name, postcode=postcode, route=route)
        for name, postcode, route in (
            ("Attur", "6361", "Salem"),
            ("Kandy Town", "2000", "Hill Country"),
            ("Nallur", None, "Jaffna"),
            ("Galle", "8000", "Galle"),
        )
    )
    assert [(m.place.route, m.place.postcode) for m in offered] == [
        ("Salem", "6361"),
        ("Hill Country", "2000"),
        ("Jaffna", None),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "route"),
    [
        *[("452001", "452"), ("452", "452"), ("indore", "452"), ("bangal", "560"), ("bengal", "560")],
        *[("mumbai", "400"), ("delhi", "110"), ("salem", "636"), ("சேலம்", "636"), ("aurangabad bih", "824")],
    ],
)
def test_seven_keys_route_a_piece_in_india(india, text, route):
    found = india.search(text)
    assert (routes(found)[0], found.is_sure) == (route, True)


@pytest.mark.slow
@pytest.mark.parametrize("text", ["a", "ram", "rampur", "hyder", "60", "110001", "pune"])
def test_each_match_that_is_offered_resolves_to_the_place_that_was_shown(india, text):
    matches = india.search(text).matches
    assert matches
    assert [india.resolve(match.choice).place for match in matches] == [match.place for match in matches]


@pytest.mark.slow
def test_a_citys_name_claims_no_postcode(india):
    place = india.search("indore").matches[0].place
    assert (place.name, place.postcode, place.state) == ("Indore", None, "Madhya Pradesh")


@pytest.mark.slow
def test_a_code_of_another_region_says_where_it_is():
    found = Matcher(bundled_lexicon("in-tn")).search("452001")
    assert not found.matches
    assert "Madhya Pradesh" in found.note


@pytest.mark.slow
def test_the_name_of_a_city_that_a_plan_divides_is_not_enough(india, tmp_path):
    (plan := tmp_path / "plan.csv").write_text("postcode,route\n600001-600039,North\n600,South\n")
    planned = Matcher(apply_plan(bundled_lexicon("in"), plan))
    found = planned.search("chennai")
    assert (sorted(routes(found)[:2]), found.is_sure) == (["North", "South"], False)
    assert (routes(planned.search("600040")), planned.search("600").is_sure) == (["South"], False)
    assert (routes(found := india.search("ahmedabad"))[0], found.is_sure) == ("380", True)


@pytest.mark.slow
def test_enter_does_not_take_a_small_place_whose_name_begins_a_citys(india):
    found = india.search("saha")
    assert ([match.title for match in found.matches[:2]], found.is_sure) == (["Saha", "Saharanpur"], False)
    assert [match.title for match in found.matches].count("Saharanpur") == 1
