"""The glance decides most pieces alone, but not one on which it has missed something."""

from pathlib import Path

import cv2
import pytest

from tests.support.blocks import block
from thapal.engines.lines import LineNetworks, bundled_networks
from thapal.image.page.blobs import in_rows, lies_on
from thapal.image.page.unread import unread_spots

MAIL = Path(__file__).parent / "mail"
SENDER = "Sunil Joshi / 4 Mill Road / Erode 638001"


def on_a_face(grey):
    return cv2.copyMakeBorder(grey, 250, 200, 450, 350, cv2.BORDER_REPLICATE)


LAYOUTS = pytest.mark.parametrize(("layout", "scan"), [("address", lambda grey: grey), ("piece", on_a_face)])


@pytest.mark.parametrize("kind", ["hand", "print", "tamil", "gurmukhi"])
def test_it_finds_the_lines_that_the_detector_finds(kind):
    networks, found = bundled_networks(), []
    for path in sorted(MAIL.glob(f"{kind}-*"))[:4]:
        grey = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
        scale = (50_000 / grey.size) ** 0.5
        glanced = in_rows(networks.glance(grey, scale), 3.5)
        found += [
            any(lies_on(row, own) for own in glanced) for row in in_rows(networks.detect(grey, scale), 3.5)
        ]
    assert sum(found) >= 0.9 * len(found) > 8


@LAYOUTS
def test_a_plain_address_needs_no_other_network(india, monkeypatch, layout, scan):
    monkeypatch.delattr(LineNetworks, "second_opinion")
    monkeypatch.setattr(LineNetworks, "detect", None)
    assert india.read(scan(block(f"To / {SENDER}")), layout=layout).place.route == "638"


def framed(grey):
    return cv2.rectangle(grey, (15, 15), (grey.shape[1] - 15, len(grey) - 15), 20, 4)


def under_a_thumb(grey):
    return cv2.ellipse(grey, (grey.shape[1] - 10, 60), (45, 22), 0, 0, 360, 40, cv2.FILLED)


@pytest.mark.parametrize("clutter", [framed, under_a_thumb])
def test_a_mark_with_no_letters_does_not_call_the_detector(india, monkeypatch, clutter):
    grey = clutter(block(f"To / {SENDER}"))
    assert unread_spots(grey, in_rows(bundled_networks().glance(grey, 0.45), 3.5))
    monkeypatch.setattr(LineNetworks, "detect", None)
    assert india.read(grey, layout="address").place.route == "638"


@LAYOUTS
def test_a_sender_s_heading_counts_though_the_glance_misses_it(india, monkeypatch, layout, scan):
    glance = LineNetworks.glance

    def without_the_top_line(*arguments):
        return sorted(glance(*arguments), key=lambda blob: blob.centre[1])[1:]

    monkeypatch.setattr(LineNetworks, "glance", without_the_top_line)
    assert not india.read(scan(block(f"From / {SENDER}")), layout=layout).accepted
    assert india.read(scan(block(f"To / {SENDER}")), layout=layout).accepted


@LAYOUTS
def test_a_piece_is_routed_though_the_glance_finds_nothing(india, monkeypatch, layout, scan):
    monkeypatch.setattr(LineNetworks, "glance", lambda *_: [])
    assert india.read(scan(block(f"To / {SENDER}")), layout=layout).place.route == "638"
