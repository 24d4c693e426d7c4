import io
import zipfile

import pytest

from tests.support.workbooks import workbook
from thapal.errors import DataError
from thapal.tables import Headings, grids, parse_table, read_text

HEADINGS = Headings({"name": ("town",), "postcode": ("pin code",)}, required=("name",))
TABLE = [["name", "postcode"], ["Salem", 636001.0]]


def rows(data):
    return [(row.line, row.cells) for row in parse_table(data, "file", HEADINGS)]


def test_rows_carry_the_line_an_editor_shows():
    data = b'Title\r\n\r\nTown;PIN Code;Sorted By\r\n"Anna\r\nNagar";600040\r\n\r\nSalem;636001;hand'
    assert rows(data) == [
        (4, {"name": "Anna\nNagar", "postcode": "600040", "sorted_by": ""}),
        (7, {"name": "Salem", "postcode": "636001", "sorted_by": "hand"}),
    ]


def test_a_column_called_by_its_own_name_beats_a_synonym():
    assert rows(b"town,name\nChennai,Adyar\n") == [(2, {"town": "Chennai", "name": "Adyar"})]


def test_a_lone_column_is_read_with_its_quotes_and_semicolons():
    assert rows(b'name\n"Anna\nNagar"\na;b\n') == [(2, {"name": "Anna\nNagar"}), (4, {"name": "a;b"})]


def test_a_workbook_is_read_from_the_visible_sheet_that_has_the_table():
    data = workbook([["Notes"]], [["name", "postcode"], ["Old", 1]], TABLE, hidden=[1])
    assert rows(data) == [(2, {"name": "Salem", "postcode": "636001"})]


def test_a_table_on_several_sheets_is_refused_rather_than_read_in_part():
    with pytest.raises(DataError, match="several sheets"):
        rows(workbook(TABLE, TABLE))


def test_a_workbook_that_unpacks_past_the_limit_is_not_opened(monkeypatch):
    monkeypatch.setattr(grids, "_MAX_WORKBOOK_BYTES", 1000)
    with pytest.raises(DataError, match="unpacks to more"):
        rows(workbook(TABLE))


def test_other_kinds_of_file_are_refused_with_what_to_do():
    other_zip = io.BytesIO()
    with zipfile.ZipFile(other_zip, "w") as archive:
        archive.writestr("content.xml", "<office/>")
    for data in (b"\xd0\xcf\x11\xe0 an old workbook", other_zip.getvalue(), workbook(TABLE)[:900]):
        with pytest.raises(DataError, match="save it as"):
            rows(data)


def test_a_stray_nul_is_not_taken_for_utf_16():
    with pytest.raises(DataError, match="line 2: there is a NUL"):
        rows(b"name\nAb\0c\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_text_is_the_same_in_every_unicode_encoding(encoding, tmp_path):
    (tmp_path / "text").write_bytes("ਮੋਗਾ\r\nசேலம்\r\n".encode(encoding))
    assert read_text(tmp_path / "text") == "ਮੋਗਾ\nசேலம்\n"
