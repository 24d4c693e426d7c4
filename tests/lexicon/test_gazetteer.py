import numpy as np
import pytest

from thapal.alphabets import alphabet_for
from thapal.lexicon import OUTSIDE, UNROUTED, Kind, Role, bundled_lexicon, lexicon_of


@pytest.fixture(scope="module")
def tamil_nadu():
    return bundled_lexicon("in-tn")


def rows_of(gazetteer, name, postcode):
    rows = np.flatnonzero(gazetteer.postcode == gazetteer.postcodes.index(postcode))
    return [row for row in rows if name in gazetteer.place(row).names]


def route_of(gazetteer, name, postcode):
    (row,) = rows_of(gazetteer, name, postcode)
    route = gazetteer.route[row]
    return gazetteer.routes[route] if route >= 0 else route


@pytest.mark.parametrize(("region", "version"), [("lk", "778ade"), ("in-tn", "a4366f"), ("in-pb", "efc0d5")])
def test_a_region_keeps_its_places_and_routes_every_office_within_it(region, version):
    lexicon = bundled_lexicon(region)
    gazetteer = lexicon.gazetteer
    assert lexicon.version == f"{region}-{version}"
    assert [gazetteer.place(row) for row in range(gazetteer.own)] == list(lexicon.listed)
    assert [gazetteer.routes[at] for at in gazetteer.route[: gazetteer.own]] == [
        p.route for p in lexicon.listed
    ]
    assert sorted(gazetteer.route_keys) == list(lexicon.route_keys)
    assert (gazetteer.route >= 0).sum() > 9 * gazetteer.own and UNROUTED not in gazetteer.route


def test_a_village_takes_its_districts_route_and_another_state_is_outside(tamil_nadu):
    assert route_of(tamil_nadu.gazetteer, "Arasaradi", "625016") == "Madurai"
    assert route_of(tamil_nadu.gazetteer, "Pondicherry", "605001") == OUTSIDE
    assert route_of(tamil_nadu.gazetteer, "Mansa", "382845") == OUTSIDE


def test_a_listed_town_is_its_office_and_is_not_counted_twice(tamil_nadu):
    gazetteer = tamil_nadu.gazetteer
    (row,) = rows_of(gazetteer, "Chennai", "600001")
    assert row < gazetteer.own and gazetteer.kind[row] == Kind.HEAD
    assert gazetteer.city_seat[gazetteer.city[row]] == row


def test_sri_lanka_knows_its_codes_and_that_india_is_elsewhere():
    gazetteer = bundled_lexicon("lk").gazetteer
    assert len(gazetteer.postcodes) > 2100 and gazetteer.postcode_length == 5
    assert route_of(gazetteer, "Bakmitiyawa", "32024") == "Ampara"
    names = gazetteer.spelled(alphabet_for("latin"))
    ((role, country),) = names.meanings(names.texts.index("Kerala"))
    assert (role, gazetteer.countries[country]) == (Role.ELSEWHERE, "India")


def test_a_users_routes_reach_only_the_offices_that_they_plainly_cover(load):
    gazetteer = load("name,postcode,route\nSalem,636001,Bin 1\nMadurai,625001,Bin 2\n").gazetteer
    same_code = np.flatnonzero(gazetteer.postcode == gazetteer.postcodes.index("636001"))
    assert len(same_code) > 1 and {gazetteer.place(row).route for row in same_code} == {"Bin 1"}
    assert route_of(gazetteer, "Omalur", "636455") == UNROUTED
    assert route_of(gazetteer, "Indore", "452001") == OUTSIDE


def test_a_district_that_is_split_between_routes_gives_its_villages_none(load):
    rows = "Salem,636001,Salem,Town\nAttur,636102,Salem,East\nMadurai,625001,Madurai,\n"
    gazetteer = load("name,postcode,district,route\n" + rows).gazetteer
    assert route_of(gazetteer, "Omalur", "636455") == UNROUTED
    assert route_of(gazetteer, "Arasaradi", "625016") == "Madurai"


def test_another_countrys_codes_bring_no_directory(load):
    gazetteer = load("name,postcode\nBerlin,10115\nBonn,53111\nKiel,24103\nLondon,SW1A 1AA\n").gazetteer
    assert len(gazetteer) == 4 and gazetteer.postcodes == ("10115", "24103", "53111", "SW1A1AA")
    assert len(gazetteer.postcode_trie) == 3 and gazetteer.postcodes_from("sw1") == range(3, 4)


def test_a_plain_list_has_a_gazetteer_too():
    gazetteer = lexicon_of(["Ambala Cantt", "Köln", "சேலம்"]).gazetteer
    names = gazetteer.spelled(alphabet_for("latin"))
    assert {text: names.meanings(entry) for entry, text in enumerate(names.texts)} == {
        "Ambala Cantt": [(Role.OFFICE, 0)],
        "Ambala": [(Role.OFFICE, 0)],
        "Köln": [(Role.OFFICE, 1)],
    }
    assert (gazetteer.postcode_length, len(gazetteer.postcode_trie)) == (0, 0)
    assert len(gazetteer.spelled(alphabet_for("gurmukhi")).trie) == 0


def test_volume_then_population_then_kind_of_office_weigh_a_place(load):
    by_volume = load('name,volume,population\nA,"3,000",10\nB,1000,900000\nC,0,\n').gazetteer.weight
    assert by_volume[0] == pytest.approx(3 * by_volume[1]) and 0 < by_volume[2] < by_volume[1]
    city, head, sub, branch = load("name,population\nA,900000\nB H.O,\nC S.O,\nD B.O,\n").gazetteer.weight
    assert city > head and (head / sub, sub / branch) == pytest.approx((60 / 8, 8 / 0.3))


def test_a_users_own_cities_and_states_are_names_too(load):
    gazetteer = load("name,city,state,volume\nMitte,Berlin,Land B,1\nPankow,Berlin,Land B,5\n").gazetteer
    names = gazetteer.spelled(alphabet_for("latin"))
    assert names.meanings(names.texts.index("Berlin")) == [(Role.CITY, 0)]
    assert names.meanings(names.texts.index("Land B")) == [(Role.STATE, 0)]
    assert gazetteer.city.tolist() == [0, 0] and gazetteer.city_seat.tolist() == [1]
