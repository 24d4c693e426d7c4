import re

import pytest

from thapal.alphabets import alphabet_for, script_of
from thapal.errors import LexiconError
from thapal.lexicon import apply_plan, bundled_lexicon, load_lexicon, spell_lexicon
from thapal.lexicon.checking import check_lexicon

# The only districts whose seat has another name.
SEATS = {"Kanniyakumari": "Nagercoil", "Nilgiris": "Udhagamandalam"}


@pytest.mark.parametrize(
    ("region", "script", "least", "districts", "postcode"),
    [
        ("lk", "tamil", 156, 25, r"\d{5}"),
        ("in-tn", "tamil", 200, 38, r"6[0-4]\d{4}"),
        ("in-pb", "gurmukhi", 60, 23, r"1[4-6]\d{4}"),
    ],
)
def test_a_bundled_region_is_complete_and_sound(region, script, least, districts, postcode):
    lexicon = bundled_lexicon(region)
    places = [place for place in lexicon.listed if place.name != "கொழும்பு"]
    assert len(places) >= least and len(lexicon.route_keys) == districts
    assert check_lexicon(lexicon).problems == []
    assert len({place.postcode for place in places}) == len(places)
    for place in places:
        assert (script_of(place.name), script_of(place.name_en)) == (script, "latin")
        assert re.fullmatch(postcode, place.postcode)
    named = {(name, place.district) for place in lexicon.places for name in place.names}
    assert all((SEATS.get(place.district, place.district), place.district) in named for place in places)


def test_each_zone_of_colombo_has_its_own_postcode_and_the_city_none():
    postcodes = {place.name: place.postcode for place in bundled_lexicon("lk").places}
    assert [postcodes[f"கொழும்பு {zone}"] for zone in range(1, 16)] == [f"{z:03}00" for z in range(1, 16)]
    assert postcodes["கொழும்பு"] is None


@pytest.fixture(scope="module")
def lk():
    return bundled_lexicon("lk")


def meant_by(lexicon, text):
    alphabet = alphabet_for(script_of(text))
    names = spell_lexicon(lexicon, alphabet)
    (entry,) = (at for at, name in enumerate(names.texts) if alphabet.spell(name) == alphabet.spell(text))
    places = [lexicon.places[index] for index in names.places[entry]]
    return [(place.name_en, place.route) for place in places], entry < names.main


def test_every_sri_lankan_office_is_a_place_in_three_scripts_on_its_districts_route(lk):
    assert len(lk.listed) == 230 and len(lk.places) > 2290 and lk.places[:230] == tuple(lk.listed)
    assert set(lk.scripts) == set(lk.gazetteer.names.scripts) == {"sinhala", "tamil", "latin"}
    for place in lk.places:
        assert set(map(script_of, place.names)) >= set(lk.scripts), place
        assert place.route == place.district


@pytest.mark.parametrize(
    ("text", "place", "is_town"),
    [
        ("මහනුවර", ("Kandy", "Kandy"), True),
        ("කිරිබත්ගොඩ", ("Kiribathgoda", "Gampaha"), False),
        ("இணுவில்", ("Inuvil", "Jaffna"), False),
        ("Digana", ("Digana", "Kandy"), False),
        (
            "புதுக்குடியிருப்பு",
            ("Puthukkudiyiruppu", "Mullaitivu"),
            True,
        ),  # Batticaloa has a village of that name
    ],
)
def test_an_office_is_a_cut_out_name_unless_a_town_has_that_name(lk, text, place, is_town):
    assert meant_by(lk, text) == ([place], is_town)


def test_a_plan_reroutes_the_offices_too(lk, plan):
    planned = apply_plan(lk, plan("postcode,route\n20185,Hills"))
    assert meant_by(planned, "Digana") == ([("Digana", "Hills")], False)
    assert len(planned.listed) == 230 and len(planned.places) == len(lk.places)


def test_sinhala_names_keep_their_joiners(lk):
    (kotte,) = (place for place in lk.listed if place.postcode == "10100")
    assert "ශ්\u200dරී ජයවර්ධනපුර" in kotte.aliases
    assert "ශ්\u200dරී ලංකාව" in lk.gazetteer.names.texts


def test_short_and_old_names_lead_to_their_towns():
    towns = {alias: place.name_en for place in bundled_lexicon("in-tn").places for alias in place.aliases}
    assert [towns[alias] for alias in ("திருச்சி", "கோவை", "Trichy", "Tuticorin", "Madras")] == [
        *("Tiruchirappalli", "Coimbatore", "Tiruchirappalli", "Thoothukudi", "Chennai")
    ]


def test_an_unknown_region_is_answered_with_the_known_ones():
    with pytest.raises(LexiconError, match="in-pb, in-tn, lk"):
        bundled_lexicon("../lk")


@pytest.mark.parametrize(
    ("file", "places", "unspellable"),
    [
        ("lk.csv", 2090, 2),
        ("in-tn.csv", 696, 0),
        ("in-pb.csv", 167, 0),
        ("in-tn-villages.csv", 7094, 0),
        ("tamil-nadu-names.txt", 59002, 11),
    ],
)
def test_a_real_gazetteer_loads_whole(file, places, unspellable, shared_data):
    lexicon = load_lexicon(shared_data / "places" / file)
    assert (len(lexicon.places), lexicon.problems) == (places, ())
    assert sum(len(spell_lexicon(lexicon, alphabet_for(s)).problems) for s in lexicon.scripts) == unspellable
