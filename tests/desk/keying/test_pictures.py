import io
import multiprocessing

import numpy as np
import pytest
from PIL import Image

from tests.support.desks import SCAN
from tests.support.needs import REPOSITORY
from thapal.desk.keying import pictures as module
from thapal.desk.keying.pictures import NoPicture, suffix_of
from thapal.desk.keying.rendering import LONGEST_SIDE, render
from thapal.image.decode import decode

KEPT = sorted((REPOSITORY / "tests" / "image" / "decode" / "kept").iterdir())


def pixels(picture):
    return np.asarray(Image.open(io.BytesIO(picture.file), formats=["PNG", "JPEG"]))


@pytest.mark.parametrize("file", KEPT, ids=lambda file: file.name)
def test_every_format_is_shown_as_the_reader_saw_it(file):
    assert suffix_of(file.read_bytes()) == file.suffix[1:]
    assert np.array_equal(pixels(render(file.read_bytes(), 0, None)), decode(file.read_bytes()))


@pytest.mark.parametrize("turn", [0, 90, 270, pytest.param(30, marks=pytest.mark.slow)])
def test_a_large_piece_is_turned_upright_and_the_focus_holds_its_address(turn):
    upright = Image.new("L", (4400, 1500), 255)
    upright.paste(0, (3000, 1000, 3300, 1040))
    scan = upright.rotate(-turn, expand=True, fillcolor=255)
    left, top, right, bottom = scan.point(lambda tone: 255 - tone).getbbox()
    scan.save(file := io.BytesIO(), "BMP" if turn % 90 == 0 else "JPEG")

    picture = render(file.getvalue(), turn, (left, top, right - left, bottom - top))

    shown, (x, y, width, height) = pixels(picture) < 128, picture.focus
    rows, columns = np.nonzero(shown)
    assert np.ptp(columns) > 6 * np.ptp(rows)
    assert rows.mean() > shown.shape[0] / 2
    assert shown[y : y + height, x : x + width].sum() == shown.sum()
    assert turn % 90 or (max(shown.shape) == LONGEST_SIDE and width * height < shown.size / 10)


@pytest.mark.slow
def test_a_decoder_that_dies_or_hangs_costs_at_most_that_picture(monkeypatch):
    before = set(multiprocessing.active_children())
    pictures = module.Pictures()
    picture = pictures.draw(SCAN)
    (process,) = set(multiprocessing.active_children()) - before
    process.kill()
    assert pictures.draw(SCAN) == picture
    Image.effect_noise((3000, 3000), 50).save(slow := io.BytesIO(), "JPEG")
    monkeypatch.setattr(module, "RENDER_SECONDS", 0)
    with pytest.raises(NoPicture, match="hangs"):
        pictures.draw(slow.getvalue(), 30)
    assert set(multiprocessing.active_children()) == before


@pytest.mark.slow
def test_a_scan_that_turns_out_to_be_damaged_is_listed(office):
    office.reject("p1", SCAN[:200], reason="expired")
    ann = office.person("ann")
    assert ann.client.get(f"/api/pictures/{ann.wait_for_piece()['task']}").status_code == 404
    assert not ann.turn()["pieces"]
    assert "damaged" in office.trace("p1")[0]["note"]


def test_empty_margins_are_zoomed_past_but_faint_writing_is_not():
    scan = Image.new("L", (1500, 900), 230)
    scan.paste(40, (600, 300, 900, 340))
    scan.paste(212, (600, 500, 1000, 506))
    scan.save(file := io.BytesIO(), "PNG")
    x, y, width, height = render(file.getvalue(), 0, None).focus
    assert (400 < x < 600, 100 < y < 300, 1000 < x + width < 1200, 506 < y + height < 700) == (True,) * 4


def test_a_dim_scan_is_brightened():
    scan = Image.new("L", (200, 100), 94)
    scan.paste(20, (20, 20, 180, 30))
    scan.save(file := io.BytesIO(), "PNG")
    assert np.unique(pixels(render(file.getvalue(), 0, None))).tolist() == [40, 188]
