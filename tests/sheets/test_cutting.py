from pathlib import Path

import cv2
import numpy as np
import pytest

from tests.support.print import filled, turned
from thapal import Reader
from thapal.errors import DataError
from thapal.image.decode import decode
from thapal.labelled import open_labelled
from thapal.lexicon import lexicon_of
from thapal.sheets import key
from thapal.sheets.boxes import writing_in
from thapal.sheets.collection import Collection
from thapal.sheets.layout import BOXES
from thapal.sheets.printing import draw_sheets
from thapal.sheets.registration import register
from thapal.sheets.scans import pages_in

TOWNS = ["கண்டி", "மாத்தளை", "வவுனியா", "மன்னார்", *(f"ஊர் {number}" for number in range(13)), "திருகோணமலை"]
WRITTEN = {number: TOWNS[number] for number in (0, 2, 3, 17)}
DOTS = 150 / 25.4


@pytest.fixture(scope="module")
def blank():
    return next(draw_sheets(TOWNS, range(7, 8), "Towns"))


@pytest.fixture(scope="module")
def sheet(blank):
    return filled(blank, WRITTEN)


def shifted_and_skewed(page):
    return np.pad(turned(page, 4), ((70, 0), (0, 45)), constant_values=255)


def photographed(page):
    """At an angle on a dark desk, lit from one side, a little curled, and saved as JPEG."""
    height, width = page.shape
    xs, ys = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    page = cv2.remap(page, xs, ys + 8 * np.sin(xs / width * np.pi), cv2.INTER_LINEAR, borderValue=255)
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    view = cv2.getPerspectiveTransform(
        corners, corners + np.float32([(150, 60), (10, 110), (130, 90), (20, 40)])
    )
    photo = cv2.warpPerspective(page, view, (width + 180, height + 160), borderValue=70)
    photo = (photo * np.linspace(0.5, 0.9, photo.shape[1])).astype(np.uint8)
    return cv2.imdecode(cv2.imencode(".jpg", photo, (cv2.IMWRITE_JPEG_QUALITY, 60))[1], cv2.IMREAD_GRAYSCALE)


def faxed(page):
    specks = np.random.default_rng(0).random(page.shape) < 0.002
    return np.where((turned(page, 1)[: len(page), : page.shape[1]] < 150) | specks, 0, 255).astype(np.uint8)


def stapled(page):
    return cv2.rectangle(page.copy(), (0, 0), (130, 130), 255, -1)


@pytest.mark.parametrize(
    "scanned",
    [
        shifted_and_skewed,
        photographed,
        faxed,
        stapled,
        lambda page: turned(page, 182),
        lambda page: turned(page, 90),
    ],
    ids=["shifted and skewed", "photographed", "faxed", "a corner lost", "upside down", "on its side"],
)
def test_each_filled_box_is_filed_under_its_name_and_empty_ones_are_left(sheet, scanned, tmp_path):
    harvest = Collection(tmp_path, lexicon_of(TOWNS)).add(scanned(sheet))

    assert (harvest.writer, harvest.page, harvest.cut, harvest.empty) == (7, 1, 4, 14)
    samples = open_labelled(tmp_path)
    assert [(sample.text, sample.writer) for sample in samples] == [(text, "7") for text in WRITTEN.values()]
    reader = Reader(lexicon=lexicon_of(TOWNS), engine="edm")
    for sample in samples:
        assert sample.file.startswith(f"{sample.text}/")
        assert reader.read(sample.read()).candidates[0].name == sample.text


def test_the_frame_is_erased_but_a_stroke_that_crosses_it_is_kept(blank):
    page, box = filled(blank, {}), BOXES[4]
    column = round((box.left + 45) * DOTS)
    cv2.line(page, (column, round((box.top + 4) * DOTS)), (column, round((box.top + 19) * DOTS)), 0, 3)

    ink = writing_in(register(turned(page, 2)), box) < 150

    assert np.ptp(np.flatnonzero(ink.any(axis=0))) < 8
    assert ink[50:].any(axis=1).all()


def test_faint_pencil_counts_as_writing(blank):
    assert writing_in(register(filled(blank, {0: TOWNS[0]}, shade=175)), BOXES[0]) is not None


def test_names_are_found_after_the_lexicon_is_reordered_and_a_dropped_one_is_reported(sheet, tmp_path):
    harvest = Collection(tmp_path, lexicon_of(["புத்தளம்", *reversed(TOWNS[1:])])).add(sheet)

    assert harvest.unlisted == [1]
    assert [sample.text for sample in open_labelled(tmp_path)] == list(WRITTEN.values())[1:]


def test_the_same_scan_adds_nothing_and_another_of_that_page_is_kept_beside_it(sheet, tmp_path):
    Collection(tmp_path, lexicon_of(TOWNS)).add(sheet)
    labels = tmp_path / "labels.tsv"
    labels.write_bytes(labels.read_bytes().rstrip())
    collection = Collection(tmp_path, lexicon_of(TOWNS))

    assert not collection.add(sheet).seen_before
    assert len(labels.read_bytes().splitlines()) == 5
    assert collection.add(turned(sheet, 1)).seen_before
    assert len(open_labelled(tmp_path)) == 8


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    names = ["../Kandy/Town"]
    page = filled(next(draw_sheets(names, range(1, 2), "Towns")), {0: "Kandy"})

    Collection(tmp_path / "set", lexicon_of(names)).add(page)

    (sample,) = open_labelled(tmp_path / "set")
    assert sample.text == names[0]
    assert decode(sample.read()).min() < 100
    assert [path.name for path in tmp_path.iterdir()] == ["set"]


def test_another_sets_labels_are_left_alone(tmp_path):
    (tmp_path / "labels.tsv").write_text("file\ttext\n")

    with pytest.raises(DataError, match="another labelled set"):
        Collection(tmp_path, lexicon_of(TOWNS))


@pytest.mark.parametrize(
    ("spoilt", "complaint"),
    [
        (lambda page: page[:900], "2 of a collection sheet's 4 corner marks"),
        (lambda page: np.hstack([page, page]), "more than one sheet"),
        (lambda page: cv2.rectangle(page.copy(), (900, 50), (1095, 170), 255, -1), "QR code cannot be read"),
    ],
)
def test_a_scan_that_cannot_be_placed_says_why(sheet, spoilt, complaint):
    with pytest.raises(DataError, match=complaint):
        register(spoilt(sheet)).key()


def test_a_sheet_of_a_later_format_asks_for_an_upgrade(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(key, "FORMAT", 2)
        text = key.Key(1, 1, ()).to_text()

    with pytest.raises(DataError, match="Upgrade"):
        key.Key.from_text(text)


def test_a_sheet_printed_in_format_1_is_still_cut(tmp_path):
    (page,) = pages_in(Path(__file__).parent / "kept" / "format-1.tif")

    Collection(tmp_path, lexicon_of(TOWNS)).add(page)

    assert [sample.text for sample in open_labelled(tmp_path)] == list(WRITTEN.values())
