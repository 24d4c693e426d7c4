from pathlib import Path

import numpy as np
import pytest

from tests.support.print import png, printed
from thapal import Reader
from thapal.alphabets import alphabet_for, script_of
from thapal.errors import LexiconError
from thapal.lexicon import Kind, Role, apply_plan, bundled_lexicon, spell_lexicon
from thapal.lexicon.directory import load_directory
from thapal.lexicon.office_names import loose_forms, without_mark, written_forms

KEPT = Path(__file__).parent / "kept"
LATIN = alphabet_for("latin")
HINDI_STATES = (
    *("Bihar", "Chhattisgarh", "Delhi", "Haryana", "Himachal Pradesh", "Jharkhand", "Madhya Pradesh"),
    *("Rajasthan", "Uttar Pradesh", "Uttarakhand"),
)


@pytest.fixture(scope="module")
def india():
    return bundled_lexicon("in")


def entry_of(trie, text, alphabet=LATIN):
    node = 0
    for unit in alphabet.spell(text):
        (node,) = (
            n for n in range(trie.first_child[node], trie.first_child[node + 1]) if trie.unit[n] == unit
        )
    assert trie.entry[node] >= 0, text
    return trie.entry[node]


def meant(gazetteer, text, role, script="latin"):
    names = gazetteer.spelled(alphabet := alphabet_for(script))
    return [number for kind, number in names.meanings(entry_of(names.trie, text, alphabet)) if kind is role]


def postcodes_of(gazetteer, city):
    rows = np.isin(gazetteer.city, meant(gazetteer, city, Role.CITY))
    return {gazetteer.postcodes[code] for code in gazetteer.postcode[rows]}


def test_india_has_every_office_and_routes_it_to_its_sorting_district(india):
    gazetteer = india.gazetteer
    assert len(india.places) == len(gazetteer) > 165_600 and len(gazetteer.postcodes) > 19_500
    starts = np.array([code[:3] for code in gazetteer.postcodes])
    assert (np.array(gazetteer.routes)[gazetteer.route] == starts[gazetteer.postcode]).all()
    assert len(gazetteer.states) == 36 and gazetteer.state.min() == gazetteer.district.min() == 0
    assert gazetteer.weight.min() > 0 and gazetteer.weight.sum() == pytest.approx(1, abs=1e-4)


def test_a_city_is_a_place_under_the_name_that_people_write(india):
    (city,) = meant(india.gazetteer, "Indore", Role.CITY)
    place = india.places[india.gazetteer.city_seat[city]]
    assert (place.name, place.postcode, place.route, place.kind) == ("Indore", "452001", "452", Kind.HEAD)
    assert (place.city, place.district, place.state) == ("Indore", "Indore", "Madhya Pradesh")


@pytest.mark.parametrize(
    ("city", "inside", "outside"),
    [
        ("Indore", "452010", "453441"),
        ("Banglore", "560103", "561203"),
        ("Gurgaon", "122018", "122103"),
        ("Bombay", "400050", "401404"),
        ("Trichy", "620015", "621306"),
        ("Tirupur", "641604", "641001"),
        ("New Delhi", "110092", "201301"),
        ("Navi Mumbai", "410210", "400001"),
        ("Noida", "201309", "201001"),
        ("Secunderabad", "500009", "501401"),
        ("Hyderabad", "500003", "501401"),
        ("Ujjain", "456010", "456335"),
        ("Bikaner", "334003", "334603"),
    ],
)
def test_a_city_covers_its_postcodes_and_not_its_district(india, city, inside, outside):
    assert postcodes_of(india.gazetteer, city) & {inside, outside} == {inside}


@pytest.mark.parametrize(
    ("text", "script", "role", "name"),
    [
        ("M.P.", "latin", Role.STATE, "Madhya Pradesh"),
        ("Orissa", "latin", Role.STATE, "Odisha"),
        ("தமிழ்நாடு", "tamil", Role.STATE, "Tamil Nadu"),
        ("ਗੁਜਰਾਤ", "gurmukhi", Role.STATE, "Gujarat"),
        ("Allahabad", "latin", Role.DISTRICT, "Prayagraj"),
        ("Kutch", "latin", Role.DISTRICT, "Kutch"),
        ("சேலம்", "tamil", Role.DISTRICT, "Salem"),
        ("கோவை", "tamil", Role.CITY, "Coimbatore"),
        ("ਲੁਧਿਆਣਾ", "gurmukhi", Role.CITY, "Ludhiana"),
        ("इन्दौर", "devanagari", Role.CITY, "Indore"),
        ("इलाहाबाद", "devanagari", Role.DISTRICT, "Prayagraj"),
        ("पूर्वी चम्पारण", "devanagari", Role.DISTRICT, "East Champaran"),
        ("म.प्र.", "devanagari", Role.STATE, "Madhya Pradesh"),
        ("மாகே", "tamil", Role.DISTRICT, "Mahe"),
        ("ਸਿਰਸਾ", "gurmukhi", Role.DISTRICT, "Sirsa"),
        ("Ceylon", "latin", Role.ELSEWHERE, "Sri Lanka"),
        ("India", "latin", Role.COUNTRY, "India"),
    ],
)
def test_areas_are_known_by_old_short_and_local_names(india, text, script, role, name):
    gazetteer = india.gazetteer
    areas = {Role.STATE: gazetteer.states, Role.DISTRICT: gazetteer.districts, Role.CITY: gazetteer.cities}
    texts = areas.get(role, gazetteer.countries)
    assert [texts[number] for number in meant(gazetteer, text, role, script)] == [name]


@pytest.mark.parametrize(
    ("script", "states", "largest_cities"),
    [
        ("devanagari", HINDI_STATES, 500),
        ("tamil", ("Tamil Nadu", "Puducherry"), 100),
        ("gurmukhi", ("Punjab", "Haryana", "Himachal Pradesh", "Chandigarh"), 50),
    ],
)
def test_a_script_names_every_state_the_districts_that_write_it_and_the_largest_cities(
    india, script, states, largest_cities
):
    gazetteer = india.gazetteer
    names = gazetteer.spelled(alphabet_for(script))

    def named(role):
        return set(names.id[names.role == role].tolist())

    at_home = np.isin(gazetteer.state, [gazetteer.states.index(state) for state in states])
    assert len(named(Role.STATE)) == len(gazetteer.states)
    assert named(Role.DISTRICT) >= set(gazetteer.district[at_home].tolist())
    assert named(Role.CITY) >= set(np.argsort(-gazetteer.city_population)[:largest_cities].tolist())


def test_india_has_no_name_in_sinhala_nor_a_title_from_an_encyclopaedia(india):
    local = {text for text in india.gazetteer.names.texts if not text.isascii()}
    assert "sinhala" not in set(map(script_of, local))
    assert not local & {"गान्धीनगरम्", "रामगुंडं मण्डल", "मह्रोनी", "चप्रा", "ਪਲਵਲ ਜ਼ਿਲਾ"}
    assert local >= {"महरौनी", "छपरा", "ਪਲਵਲ"}


@pytest.mark.parametrize(
    ("postcode", "state"),
    [
        ("799001", "Tripura"),
        ("744101", "Andaman and Nicobar Islands"),
        ("110025", "Delhi"),
        ("533464", "Puducherry"),
    ],
)
def test_offices_that_the_source_misplaces_are_in_their_own_state(india, postcode, state):
    gazetteer = india.gazetteer
    rows = np.flatnonzero(gazetteer.postcode == gazetteer.postcodes.index(postcode))
    assert gazetteer.place(rows[0]).state == state
    assert {gazetteer.place(row).state for row in rows} <= {state, "Andhra Pradesh"}


def test_a_large_city_outweighs_a_town_and_a_town_a_village(india):
    gazetteer = india.gazetteer
    mumbai, omalur = (
        gazetteer.weight[np.isin(gazetteer.city, meant(gazetteer, name, Role.CITY))].sum()
        for name in ("Mumbai", "Omalur")
    )
    assert 0.03 < mumbai < 0.1 and mumbai > 100 * omalur > 1000 * np.median(gazetteer.weight)


def test_the_postcode_trie_spells_each_postcode(india):
    gazetteer = india.gazetteer
    assert gazetteer.postcode_length == 6 and len(gazetteer.postcode_trie) == len(gazetteer.postcodes)
    for at in range(0, len(gazetteer.postcodes), 997):
        assert "".join(map(str, gazetteer.postcode_trie.spelling(at))) == gazetteer.postcodes[at]
    found = [gazetteer.postcodes[at] for at in gazetteer.postcodes_from("45 2")]
    assert found == [code for code in gazetteer.postcodes if code.startswith("452")]


def test_names_spelled_all_at_once_agree_with_the_alphabet(india):
    names = india.gazetteer.spelled(LATIN)
    for entry in range(0, len(names.trie), 211):
        assert names.trie.spelling(entry) == LATIN.spell(names.texts[entry])


def routes_of_cut_outs(lexicon, *texts):
    names = spell_lexicon(lexicon, LATIN)
    return [{lexicon.places[row].route for row in names.places[entry_of(names.trie, text)]} for text in texts]


def test_a_city_alone_means_its_main_sorting_district_unless_it_has_a_real_namesake(india):
    *cities, twins = routes_of_cut_outs(india, "Indore", "Ahmedabad", "Surat", "Navi Mumbai", "Aurangabad")
    assert cities == [{"452"}, {"380"}, {"395"}, {"400"}] and twins >= {"431", "824"}


def test_a_city_that_a_plan_divides_is_on_each_of_its_routes(india, plan):
    planned = apply_plan(india, plan("postcode,route\n600001-600039,North\n600,South\n452,Indore"))
    assert routes_of_cut_outs(planned, "Chennai", "Indore") == [{"North", "South"}, {"Indore"}]


@pytest.mark.slow
def test_a_cut_out_city_is_read_to_its_place():
    reader = Reader("in")
    for name, route in (("Chennai", "600"), ("Ahmedabad", "380"), ("Bangalore", "560")):
        verdict = reader.read(png(printed(name)))
        assert verdict.candidates[0].route == route and verdict.confidence > 0.99


@pytest.mark.parametrize(
    ("official", "bare", "kind"),
    [
        ("Karaikudi H.O", "Karaikudi", Kind.HEAD),
        ("Indore G.P.O.", "Indore", Kind.HEAD),
        ("Omalur SO", "Omalur", Kind.SUB),
        ("Vashi S.O (Thane)", "Vashi", Kind.SUB),
        ("Daranagar SO Allahabad", "Daranagar", Kind.SUB),
        ("Sonma (Alauli S.O) B.O", "Sonma (Alauli S.O)", Kind.BRANCH),
        ("Pait b.o.", "Pait", Kind.BRANCH),
        ("Mae Ho", "Mae Ho", Kind.UNKNOWN),
        ("NEW SOLAN", "NEW SOLAN", Kind.UNKNOWN),
    ],
)
def test_the_kind_of_office_is_no_part_of_its_name(official, bare, kind):
    assert without_mark(official) == (bare, kind)


def test_a_bracket_is_a_name_only_after_a_zone():
    assert written_forms("Jaffna (JA)") == ["Jaffna (JA)", "Jaffna"]
    assert written_forms("Colombo 3 (Kollupitiya)")[1:] == ["Colombo 3", "Kollupitiya"]
    assert loose_forms("Ambala Cantt R.S.") == ["Ambala Cantt", "Ambala"] and loose_forms("Al Fort") == []


def test_a_directory_of_format_1_opens_whole_and_a_later_one_is_refused(tmp_path):
    directory = load_directory(KEPT / "directory-1.npz")
    assert (directory.name, directory.postcodes) == (["Salem", "Omalur"], ["636001", "636455"])
    assert directory.names.of_each(Role.CITY) == {0: ["Salem", "சேலம்"]}
    assert directory.kind.tolist() == [Kind.HEAD, Kind.SUB] and directory.states == ["Tamil Nadu"]
    np.savez(tmp_path / "later.npz", format=2)
    with pytest.raises(LexiconError, match="format 2"):
        load_directory(tmp_path / "later.npz")
