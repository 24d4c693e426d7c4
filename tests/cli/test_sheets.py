import zlib

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image, PdfParser

from tests.support.print import filled, png
from thapal.cli import main
from thapal.labelled import open_labelled
from thapal.sheets.registration import register

TOWNS = "name,name_en\nகண்டி,Kandy\nகாலி,Galle\n"


def sheets(*arguments):
    return CliRunner().invoke(main, ["sheets", *map(str, arguments)])


def pages_of(path):
    with PdfParser.PdfParser(str(path)) as pdf:
        for page in map(pdf.read_indirect, pdf.pages):
            assert [round(edge) for edge in page[b"MediaBox"]] == [0, 0, 595, 842]
            image = pdf.read_indirect(page[b"Resources"][b"XObject"][b"Sheet"])
            size = image.dictionary[b"Width"], image.dictionary[b"Height"]
            yield np.array(Image.frombytes("1", size, zlib.decompress(image.buf)).convert("L"))


@pytest.fixture
def towns(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS, encoding="utf-8")
    return tmp_path / "towns.csv"


def test_printed_sheets_come_back_as_a_labelled_set_despite_bad_files_among_them(towns, tmp_path):
    pdf, scans, out = tmp_path / "sheets.pdf", tmp_path / "scans", tmp_path / "set"
    made = sheets("make", pdf, "--lexicon", towns, "--writers", 2, "--first-writer", 5, "--script", "latin")
    assert made.exit_code == 0, made.output
    first, second = (filled(page, {1: "Galle"}) for page in pages_of(pdf))
    scans.mkdir()
    stack = [Image.fromarray(page) for page in (first, np.full((200, 150), 255, np.uint8), second)]
    stack[0].save(scans / "stack.tif", save_all=True, append_images=stack[1:])
    (scans / "half.png").write_bytes(png(first[:800]))
    (scans / "all.pdf").write_bytes(pdf.read_bytes())

    result = sheets("cut", scans, "--lexicon", towns, "--out", out)

    assert [(sample.text, sample.writer) for sample in open_labelled(out)] == [("Galle", "5"), ("Galle", "6")]
    assert "stack.tif, image 2: blank" in result.stdout
    assert "stack.tif, image 3: writer 6, page 1: 1 cut, 1 empty" in result.stdout
    assert "all.pdf: not cut: it is a PDF" in result.stderr
    assert "half.png: not cut: 2 of" in result.stderr
    assert result.exit_code == 1


def test_a_long_lexicon_runs_over_several_pages(tmp_path):
    (tmp_path / "towns.txt").write_text("\n".join(f"Town {number}" for number in range(20)))

    sheets("make", tmp_path / "sheets.pdf", "--lexicon", tmp_path / "towns.txt")

    keys = [register(page).key() for page in pages_of(tmp_path / "sheets.pdf")]
    assert [(key.page, len(key.fingerprints)) for key in keys] == [(1, 18), (2, 2)]


@pytest.mark.parametrize(
    ("file", "flags", "complaint"),
    [
        ("sheets.pdf", ["--script", "gurmukhi"], "no name in the gurmukhi script"),
        ("sheets.pdf", ["--first-writer", 70000], "numbered up to 65,535"),
        ("nowhere/sheets.pdf", [], "cannot write"),
    ],
)
def test_sheets_that_cannot_be_made_say_why_and_leave_no_file(towns, tmp_path, file, flags, complaint):
    result = sheets("make", tmp_path / file, "--lexicon", towns, *flags)

    assert complaint in result.stderr
    assert list(tmp_path.iterdir()) == [towns]
