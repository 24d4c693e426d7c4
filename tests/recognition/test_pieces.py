import cv2
import numpy as np
import pytest

from tests.support.blocks import block
from tests.support.print import turned

ADDRESSEE = "Anil Verma / 12 Palace Colony / Bhopal 462001"
SENDER = "Sunil Joshi / 4 Mill Road / Erode 638001"


def face(*blocks, size=(800, 1400)):
    """Each block is its text, its left and top, and the size of its letters."""
    paper = np.full(size, 255, np.uint8)
    for text, left, top, letters in blocks:
        ink = block(text, round(1.5 * letters), letters)[40:-40, 40:-40]
        paper[top : top + len(ink), left : left + ink.shape[1]] = ink
    return paper


def envelope(addressee=ADDRESSEE, sender=SENDER):
    return face((addressee, 560, 360, 40), (sender, 30, 30, 26))


@pytest.mark.parametrize("degrees", [0, 35, 90, 180, 250])
def test_the_addressee_is_found_at_any_angle(india, degrees):
    verdict = india.read(turned(envelope(), degrees, paper=10), layout="piece")
    assert (verdict.place.route, verdict.postcode_read) == ("462", "462001")
    assert abs((verdict.turn + degrees + 180) % 360 - 180) <= 3


def test_a_small_label_is_found_on_a_black_belt(india):
    label = face(
        (f"Ship To: / {ADDRESSEE}", 40, 30, 26), (f"Sold By: / {SENDER}", 40, 300, 26), size=(520, 560)
    )
    belt = np.full((3000, 4000), 12, np.uint8)
    belt[1900:2420, 700:1260] = label
    assert india.read(turned(belt, 130), layout="piece").place.route == "462"


def test_the_sender_does_not_win_when_the_addressee_is_outside_the_region(reader_of):
    verdict = reader_of("in-tn").read(envelope(), layout="piece")
    assert (verdict.reason, verdict.cause) == ("unknown_name", "outside")


def test_the_sender_does_not_win_when_the_addressee_is_smudged_or_missing(india):
    smudged = envelope()
    smudged[340:, 540:] = cv2.GaussianBlur(smudged[340:, 540:], (0, 0), 9)
    assert not india.read(smudged, layout="piece").accepted
    assert not india.read(face((SENDER, 30, 30, 26)), layout="piece").accepted


def test_a_postmark_is_no_address(india):
    verdict = india.read(face(("MEERUT / 14 JAN 22 / 250001", 600, 300, 34)), layout="piece")
    assert (verdict.reason, verdict.cause) == ("unknown_name", "no_address")


def test_two_addresses_that_are_equally_likely_are_rejected(india):
    verdict = india.read(face((ADDRESSEE, 520, 200, 32), (SENDER, 520, 500, 32)), layout="piece")
    assert verdict.reason == "ambiguous"
    assert {candidate.route for candidate in verdict.candidates[:2]} == {"462", "638"}


def test_a_tamil_addressee_is_read_beside_an_english_sender(reader_of):
    scan = envelope("திரு. கணேசன் / 14, கோவில் தெரு, / திருநெல்வேலி - 627001", f"From / {SENDER}")
    assert reader_of("in-tn").read(scan, layout="piece").place.route == "Tirunelveli"


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["address", "postcode", "piece"])
@pytest.mark.parametrize("shape", [(3, 3), (2, 900), (900, 2), (40, 6000), (300, 400)])
def test_noise_and_bare_paper_of_any_shape_are_rejected(india, layout, shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert not india.read(noise, layout=layout).accepted
    assert india.read(np.full(shape, 230, np.uint8), layout=layout).reason == "blank"


ORDER = "Order No: 321186 / Weight: 1.62 kg / Date: 27-09-2025"


def test_on_a_label_an_unheaded_address_needs_a_headed_sender(india):
    blocks = (ORDER, 40, 30, 26), (ADDRESSEE, 40, 300, 26)
    assert not india.read(face(*blocks, size=(800, 700)), layout="piece").accepted
    label = face(*blocks, (f"Return Address: / {SENDER}", 40, 560, 26), size=(800, 700))
    assert india.read(label, layout="piece").place.route == "462"


def test_a_heading_in_the_next_column_does_not_head_the_sender(india):
    row = "4 Mill Road, Erode 638001 Customer Address:"
    label = face((ORDER, 40, 30, 26), (row, 40, 300, 26), (ADDRESSEE, 380, 345, 26), size=(600, 800))
    verdict = india.read(label, layout="piece")
    assert not verdict.accepted or verdict.place.route == "462"
