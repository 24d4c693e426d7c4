import pytest

from tests.support.blocks import block
from thapal import Reader

STREET = "Anil Verma / 12 Palace Colony"


def read(reader, text, **options):
    return reader.read(block(text), **{"layout": "address", **options})


@pytest.mark.parametrize(
    ("lines", "route", "code"),
    [
        ("Indore 452001", "452", "452001"),
        ("Indore-452 009 / Ph. 98260 12345", "452", "452009"),
        ("Mob 9826482001 / Indore (M.P.)", "452", None),
        ("Rewa,Madhya Pradesh,486001", "486", "486001"),
        ("Pincode: 5 6 0 0 3 4 / Banglore", "560", "560034"),
        ("Gurgaon 122002 9811012345", "122", "122002"),
        ("PIN 600028", "600", "600028"),
        ("Chennai-28", "600", None),
        ("Vill. Kuardah / Dist. Sitapur, U.P. / 261001", "261", "261001"),
        ("Jabalpur 982001 / Madhya Pradesh", "482", "982001"),
        ("Jabalpur 4820011 / Madhya Pradesh", "482", "4820011"),
        ("Jabalpur 482001 / Gujarat", "482", "482001"),
        ("Aurangabad / Bihar", "824", None),
    ],
)
def test_the_code_and_the_names_are_weighed_together(india, lines, route, code):
    verdict = read(india, f"{STREET} / {lines}")
    assert verdict.accepted, verdict
    assert (verdict.place.route, verdict.postcode_read) == (route, code)


def test_the_verdict_names_the_place_its_state_and_the_code_that_was_written(india):
    place = read(india, f"{STREET} / Indore 452009").place
    assert (place.name, place.postcode, place.district, place.state) == (
        "Indore",
        "452009",
        "Indore",
        "Madhya Pradesh",
    )


def test_a_zone_gives_the_postcode(india):
    assert read(india, f"{STREET} / Chennai - 28").place.postcode == "600028"


@pytest.mark.parametrize(("lines", "hint"), [("Chennai 110001", None), ("Chennai", "110001")])
def test_a_town_and_another_town_s_code_are_a_conflict(india, lines, hint):
    verdict = read(india, f"{STREET} / {lines}", postcode=hint)
    assert (verdict.reason, verdict.cause) == ("ambiguous", "conflict")
    assert {candidate.route for candidate in verdict.candidates[:2]} == {"600", "110"}


def test_a_cut_out_name_against_its_hint_is_a_conflict(reader_of):
    verdict = read(reader_of("in-tn"), "Chennai", layout="name", postcode="110001")
    assert (verdict.reason, verdict.cause) == ("ambiguous", "conflict")


def test_a_hint_settles_a_name_that_two_states_share(india):
    assert not read(india, f"{STREET} / Aurangabad").accepted
    assert read(india, f"{STREET} / Aurangabad", postcode="824").place.route == "824"


@pytest.mark.parametrize(
    ("region", "lines"),
    [
        ("in-tn", "Mysuru 570001"),
        ("in-pb", "PIN 382845"),
        ("in", "Kathmandu / Nepal"),
        ("lk", "Mannar / Kerala, India"),
    ],
)
def test_mail_for_elsewhere_is_outside(reader_of, region, lines):
    verdict = read(reader_of(region), f"{STREET} / {lines}")
    assert (verdict.reason, verdict.cause) == ("unknown_name", "outside")


def test_a_longer_name_does_not_go_to_its_last_word(reader_of):
    assert read(reader_of("in-tn"), f"{STREET} / Vada Madurai / Tamil Nadu").candidates[0].route == "Dindigul"


def test_a_region_routes_a_village_that_only_the_directory_lists(reader_of):
    assert read(reader_of("in-tn"), f"{STREET} / Kanadukathan 630103").place.route == "Sivaganga"


def test_on_a_form_from_heads_one_line(india):
    form = "TO: Anil Verma / FROM: Sunil Joshi / ADDRESS: 12 Palace Colony / CITY: Bhopal / PIN: 462001"
    assert read(india, form).place.route == "462"


def test_a_name_that_reads_like_a_heading_is_a_name(india):
    assert read(india, "Sunder Lal / 12 Palace Colony / Bhopal 462001").place.route == "462"


def test_two_addresses_that_nothing_tells_apart_are_rejected(india):
    assert not read(india, f"{STREET} / Bhopal 462001 / Sunil Joshi / 4 Mill Road / Aligarh 202001").accepted


def test_a_code_that_a_label_wraps_is_read_whole(india):
    verdict = read(india, "Anil Verma / 12 Palace Colony,Satna,MP,4850 / 01")
    assert (verdict.place.route, verdict.postcode_read) == ("485", "485001")


def test_confidence_is_that_of_the_plan_s_route(tmp_path):
    (tmp_path / "plan.csv").write_text("postcode,route\n452001,GPO\n452009,Sudama Nagar\n")
    reader = Reader("in", plan=tmp_path / "plan.csv")
    assert read(reader, f"{STREET} / Indore 452009").place.route == "Sudama Nagar"
    assert not read(reader, f"{STREET} / Indore").accepted


@pytest.mark.parametrize("text", ["452001", "452 001", "PIN: 452001"])
def test_a_cut_out_code_is_routed(india, text):
    verdict = read(india, text, layout="postcode")
    assert (verdict.place.route, verdict.place.postcode, verdict.postcode_read) == ("452", "452001", "452001")


@pytest.mark.parametrize(("text", "code"), [("999111", "999111"), ("9826012345", None), ("Indore", None)])
def test_a_cut_out_that_is_no_listed_code_is_rejected(india, text, code):
    verdict = read(india, text, layout="postcode")
    assert (verdict.reason, verdict.postcode_read) == ("unknown_name", code)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["name", "address"])
def test_the_name_of_a_town_that_a_plan_divides_needs_a_code(tmp_path, layout):
    (tmp_path / "plan.csv").write_text("postcode,route\n600001-600020,North\n600021-600130,South\n")
    reader = Reader("in-tn", plan=tmp_path / "plan.csv")
    text = "சென்னை" if layout == "name" else "திரு. கணேசன் / 14, கோவில் தெரு, / சென்னை"
    assert read(reader, text, layout=layout).reason == "ambiguous"
    assert read(reader, text, layout=layout, postcode="600028").place.route == "South"


def test_a_hint_does_not_route_a_block_in_which_nothing_is_read(india):
    assert read(india, "With best wishes / for the new year", postcode="452001").reason == "unknown_name"


def test_a_hint_that_repeats_a_wrong_code_is_no_second_witness(india):
    text = f"{STREET} / Chennai 110001"
    assert read(india, text, postcode="110001").cause == read(india, text).cause == "conflict"


def test_a_word_that_the_paper_repeats_does_not_outweigh_the_address(india):
    verdict = read(india, f"{STREET} / with dhank / with dhank / with dhank / with dhank / Sivakasi 626123")
    assert verdict.candidates[0].route == "626"
