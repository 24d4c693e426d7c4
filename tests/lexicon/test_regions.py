import re

import pytest

from thapal.alphabets import alphabet_for, script_of
from thapal.errors import LexiconError
from thapal.lexicon import bundled_lexicon, load_lexicon, spell_lexicon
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
    places = [place for place in lexicon.places if place.name != "கொழும்பு"]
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
