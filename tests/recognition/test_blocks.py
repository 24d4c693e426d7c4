import cv2
import numpy as np
import pytest

from tests.support.blocks import MARGIN, block, on_cloth, ruled, shadowed
from tests.support.print import png, turned
from thapal import Reader
from thapal.presentation.typeface import text_width

TOWNS = "Indore,Dhar,Sadalpur,Sitapur,Aligarh,Mumbai,Navi Mumbai,Bhopal,Jabalpur"
STREET_AND_TOWN = "To, / Mr. R. Ganesan / 14, Madurai Road, / Trichy - 620001"


@pytest.fixture(scope="module")
def tamil_nadu():
    return Reader("in-tn")


@pytest.fixture(scope="module")
def plain_list(tmp_path_factory):
    """Each town is its own route, and nothing says which district it lies in."""
    path = tmp_path_factory.mktemp("lexicon") / "towns.txt"
    path.write_text(TOWNS.replace(",", "\n"))
    return path


@pytest.fixture(scope="module")
def by_names(plain_list):
    return Reader(lexicon=plain_list)


def read(reader, image, **options):
    return reader.read(png(block(image) if isinstance(image, str) else image), layout="address", **options)


@pytest.mark.parametrize(
    ("text", "town"),
    [
        (STREET_AND_TOWN, "Tiruchirappalli"),
        ("Mr. Ganesan / Madurai Road, Tirunelveli", "Tirunelveli"),
        ("Mr. Chidambaram / 5 Lake View Street / COIMBATORE 641001 / Tamil Nadu, India", "Coimbatore"),
        ("Mrs. Revathi / 8 Car Street / Kumbakonam / Thanjavur 612001", "Kumbakonam"),
        ("Mrs. Revathi / 8 Car Street / Maraimalai Nagar - 603209 / Ph. 9876543210", "Maraimalai Nagar"),
        ("திரு. கணேசன் / 14, மதுரை சாலை, / திருநெல்வேலி - 627001", "Tirunelveli"),
        ("திரு. கணேசன் / 14, கோவில் தெரு, / Tirunelveli - 627001", "Tirunelveli"),
    ],
)
def test_the_town_is_picked_from_among_the_other_words(tamil_nadu, text, town):
    verdict = read(tamil_nadu, text)
    assert verdict.accepted, verdict
    assert verdict.place.name_en == town


@pytest.mark.parametrize(
    ("text", "town"),
    [
        ("Anil Verma / 12 Palace Colony / Jabalpur-482001", "Jabalpur"),
        ("Anil Verma / Ward 4 / P.O. Sadalpur / Dist. Dhar (M.P.)", "Sadalpur"),
        ("Anil Verma / Sector 17, Vashi / Navi Mumbai 400703", "Navi Mumbai"),
    ],
)
def test_the_words_beside_a_name_are_enough_without_districts_in_the_lexicon(by_names, text, town):
    verdict = read(by_names, text)
    assert verdict.accepted, verdict
    assert verdict.place.name == town


@pytest.mark.parametrize(
    ("text", "town"),
    [
        ("Anil Verma / Vill. Kuardah / Dist. Sitapur 261001", "Sitapur"),
        ("From / Anil Verma / Jabalpur 482001 / To / Sunil Joshi / Aligarh 202001", "Aligarh"),
    ],
)
def test_a_lone_district_and_a_town_below_a_sender_s_are_likely_if_less_sure(by_names, text, town):
    verdict = read(by_names, text)
    assert verdict.candidates[0].name == town
    assert verdict.confidence > 0.95


@pytest.mark.parametrize(
    "text",
    [
        "Anil Verma / 12 Jabalpur Road / Gwalior 474001",
        "Mr. Sridhar / 12 Palace Colony / Dharampur 396050",
        "Anil Verma / 12 Palace Colony / Aligarh / Jabalpur",
        "Anil Verma / 12 Jabalpur / Kovilpalayam Pudur 642110",
        "From / Anil Verma / Jabalpur 482001 / To / Sunil Joshi / Gwalior 474001",
    ],
)
def test_a_street_a_part_of_a_word_a_sender_or_one_of_two_towns_is_never_accepted(by_names, text):
    assert not read(by_names, text).accepted


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Madhya", "Anil Verma / 12 Palace Colony / Madhya Pradesh"),
        ("தமிழ்", "திரு. கணேசன் / 14, கோவில் தெரு / தமிழ் நாடு"),
    ],
)
def test_a_part_of_a_state_s_name_is_no_town(tmp_path, name, text):
    (path := tmp_path / "towns.txt").write_text(f"Indore\nசேலம்\n{name}\n", "utf-8")
    reader = Reader(lexicon=path)
    assert read(reader, text).reason == "unknown_name"
    assert read(reader, text.rpartition(" ")[0]).candidates[0].name == name


def test_an_error_rate_that_is_set_holds_for_blocks_too(by_names, plain_list):
    text = "Anil Verma / 12 Palace Colony / Jabalpur-482001"
    usual = read(by_names, text)
    strict = read(Reader(lexicon=plain_list, max_error_rate=(1 - usual.confidence) / 2), text)
    assert (usual.accepted, strict.reason) == (True, "low_confidence")


def test_two_plausible_towns_are_both_offered(by_names):
    verdict = read(by_names, "Anil Verma / 12 Palace Colony / Aligarh / Jabalpur")
    assert verdict.reason == "low_confidence"
    assert "; 0.99 is needed" in verdict.detail
    assert {candidate.name for candidate in verdict.candidates[:2]} == {"Aligarh", "Jabalpur"}


def test_a_name_on_two_routes_is_settled_by_its_district_or_a_hint(tamil_nadu):
    text = "Mrs. Revathi / 8 Car Street / திருப்பத்தூர்"
    assert read(tamil_nadu, text).reason == "ambiguous"
    assert read(tamil_nadu, text, postcode="630").place.route == "Sivaganga"
    assert read(tamil_nadu, f"{text} / சிவகங்கை மாவட்டம்").place.route == "Sivaganga"


def test_the_box_is_around_the_town_alone(tamil_nadu):
    box = read(tamil_nadu, STREET_AND_TOWN).to_dict()["box"]
    assert (box["x"], box["width"]) == pytest.approx((MARGIN, text_width("Trichy", 34)), abs=6)
    assert (box["y"], box["height"]) == pytest.approx((MARGIN + 3 * 54 + 8, 34), abs=6)


@pytest.mark.parametrize("degrees", [12, 90, 180, 270])
def test_a_photo_is_read_whichever_way_it_lies(tamil_nadu, degrees):
    grey = block("To, / Mr. R. Ganesan / 14, Madurai Road, / Tirunelveli - 627001")
    verdict = read(tamil_nadu, on_cloth(shadowed(turned(ruled(grey), degrees))))
    assert verdict.accepted, verdict
    assert verdict.place.name_en == "Tirunelveli"


def test_an_engine_with_no_network_reads_cut_words(plain_list):
    verdict = read(Reader(lexicon=plain_list, engine="mqdf"), "Anil / Aligarh  Road / Jabalpur")
    assert verdict.candidates[0].name == "Jabalpur"


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(1, 1), (2, 900), (900, 2), (9, 9), (40, 3000), (300, 400)])
def test_noise_of_any_shape_is_rejected(tamil_nadu, shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    for image in (noise, cv2.GaussianBlur(noise, (0, 0), 2), np.where(noise < 8, 0, 255).astype(np.uint8)):
        assert not read(tamil_nadu, image).accepted


@pytest.mark.parametrize("height", [10, 14, 18])
def test_a_rule_through_the_writing_is_no_strike(tamil_nadu, height):
    grey = block("திரு. கணேசன் / 14, கோவில் தெரு, / திருநெல்வேலி")
    grey[MARGIN + 34 - height :: 54] = grey[MARGIN + 35 - height :: 54] = 110
    assert read(tamil_nadu, grey).cause != "struck_out"


def test_a_town_that_is_struck_out_early_in_the_address_does_not_route_it(india):
    text = "To / Anil Verma / 4 / {} / Kqzvxw Jxqzkvw Xwqzjk / Madhya Pradesh"
    grey = block(text.format("Jabalpur"))
    assert read(india, grey).place.route == "482"
    row, end = MARGIN + 3 * 54 + 24, MARGIN + round(text_width("Jabalpur", 34))
    # So thin that the line network reads through it.
    cv2.line(grey, (MARGIN - 6, row), (end + 6, row), 110, 1, cv2.LINE_AA)
    assert not read(india, grey).accepted
