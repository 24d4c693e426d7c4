"""Whatever a file holds is read, or is plainly not data, or is reported."""

from pathlib import Path

import pytest

from tests.support.workbooks import workbook
from thapal import Reader
from thapal.errors import LexiconError
from thapal.lexicon import Kind, load_lexicon
from thapal.lexicon.checking import check_lexicon

FIELD = Path(__file__).parent / "field"
TABLE = [["Name", "District"], ["Jaffna", "Jaffna"], ["Kandy", "Kandy"]]


def messages(lexicon):
    return "\n".join(map(str, lexicon.problems))


@pytest.mark.parametrize("file", ["sheet2-other-columns.xlsx", "lists-on-two-sheets.xlsx"])
def test_lists_on_two_sheets_are_refused(file):
    with pytest.raises(LexiconError, match="several sheets"):
        load_lexicon(FIELD / file)


@pytest.mark.parametrize(
    ("file", "places"),
    [
        ("notes-then-list.xlsx", [("Jaffna", "Jaffna"), ("Kandy", "Kandy"), ("Gampola", "Gampola")]),
        ("route-merged.xlsx", [("வவுனியா", "North"), ("யாழ்ப்பாணம்", "North")]),
        ("name-and-tamil-name.csv", [("Jaffna", "யாழ்ப்பாணம்", "Jaffna"), ("Kandy", "கண்டி", "Kandy")]),
        ("name-tamil-heading.csv", [("யாழ்ப்பாணம்", "Jaffna", "Jaffna")]),
    ],
)
def test_a_file_from_the_field_loads_whole(file, places):
    lexicon = load_lexicon(FIELD / file)
    assert [(*place.names, place.route) for place in lexicon.places] == places and not lexicon.problems


@pytest.mark.parametrize(
    ("file", "postcodes", "cause"),
    [
        ("colombo-only.xlsx", ["00100", "00200", "00700"], "700 is read as 00700"),
        ("side-note.xlsx", ["40000", "40500", "20000", "20500"], "line 2: 'check this' is under no heading"),
        ("huge-pop.csv", [None, None], "line 2: the population 1.00E+400"),
    ],
)
def test_a_fault_from_the_field_is_reported_and_loses_no_place(file, postcodes, cause):
    lexicon = load_lexicon(FIELD / file)
    assert [place.postcode for place in lexicon.places] == postcodes and cause in messages(lexicon)
    assert lexicon.gazetteer.weight.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("file", "image", "route"),
    [
        ("india-post-2015.csv", "india-post-2015-name-Karaikudi", "Sivaganga"),
        ("india-post-2015.csv", "india-post-2015-name-Omalur", "Salem"),
        ("india-post-2024.csv", "india-post-2024-name-Karaikudi", "Sivaganga"),
        ("india-post-2024.csv", "india-post-2024-name-Omalur", "Salem"),
        ("lk-brackets.csv", "lk-brackets-jaffna", "40000"),
    ],
)
def test_a_directory_as_published_reads_the_bare_name(file, image, route):
    reader = Reader(lexicon=FIELD / file)
    assert reader.read(FIELD / f"directory--{image}.png").place.route == route and not reader.problems


def test_india_posts_columns_are_understood_and_a_row_is_not_taken_for_a_header(load):
    header = "OfficeName,Pincode,OfficeType,Delivery,District,StateName,Area\n"
    rows = "Village,246001,BO,Delivery,PAURI,UK,Town\nFort SO,636001,PO,Non Delivery,Pauri,UK,x\n"
    lexicon = load(header + rows)
    assert [(p.route, p.state, p.kind) for p in lexicon.places] == [
        ("PAURI", "UK", Kind.BRANCH),
        ("PAURI", "UK", Kind.COUNTER),
    ]
    assert (lexicon.problems, lexicon.unread_columns) == ((), ("Area",))


def test_the_optional_columns_are_read_and_change_the_version(load):
    header, row = (
        "name,city,state,volume,name_ta,name_hi,name_si,name_pa",
        "Adyar,Chennai,TN,2.5%,அடையாறு,अडयार,,",
    )
    (place,) = load(f"{header}\n{row}").places
    assert (place.city, place.state, place.volume) == ("Chennai", "TN", 0.025)
    assert place.names == ("Adyar", "அடையாறு", "अडयार")
    assert load("name,volume\nA,1").version != load("name,volume\nA,2").version
    assert load("name,volume,state\nA,,").version == load("name\nA").version


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,Old name\nChennai,Madras\n", "line 1: the column 'Old name' is not read"),
        ("name,Distrct\nAdyar,Chennai\n", "'Distrct' is not read"),
        ("name,Local\nChennai,சென்னை\n", "'Local' is not read"),
        ("name,,district\nAdyar,அடையாறு,Chennai\n", "line 2: 'அடையாறு' is under no heading"),
        ("name,district\nAdyar,Chennai,,ask Ravi\n", "line 2: 'ask Ravi' is under no heading"),
        ("Galle,80000\nname,postcode\nKandy,20000\n", "line 1: 'Galle, 80000' stands above the header"),
        ("Kandy\nCity\nGalle\n", "line 1: 'Kandy' stands above the header"),
        ('Kandy\n"Galle\nJaffna\n', 'line 2: "Galle has a quote'),
        ("name,district,route\nA,X,North\nB,X,\n", "line 3: B has no route, so it goes to 'X'"),
        ("name,postcode\nA,11\nB,12\nC,11/12\n", "line 4: '11/12' is not one postcode"),
        ("name,volume\nA,-3\nB,nan1\n", "line 2: the volume '-3'"),
        (workbook(TABLE, [["Galle"], ["Matara"]]), "the sheet 'Sheet2' is not read"),
        (workbook([["Name", "Route"], ["Kandy", '="Hill"&"s"']]), "line 2: a cell holds a formula"),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_what_may_be_data_and_is_not_read_is_reported(content, cause, load):
    assert cause in messages(load(content))


@pytest.mark.parametrize(
    "content",
    [
        "S.No,name,district,latitude,remarks,alias names\n1,Jaffna,Jaffna,9.6,seat,\n2,Kandy,Kandy,7.3,,\n",
        ",name,district\n0,Jaffna,Jaffna\n1,Kandy,Kandy\n",
        "name,district\nJaffna,Jaffna\nDistrict,Name\nKandy,Kandy\n",
        workbook([["Notes"], ["Ask the planning unit before you edit."]], TABLE),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_what_is_plainly_not_data_passes_without_a_word(content, load):
    lexicon = load(content)
    assert [(p.name, p.district) for p in lexicon.places] == [("Jaffna", "Jaffna"), ("Kandy", "Kandy")]
    assert not lexicon.problems


@pytest.mark.parametrize(
    "content", ['name\n"Kandy\nGalle\n', 'name\nGalle\n"Kandy', 'name\n"Kandy\n"Galle\n', 'name\n"A\nB\nC"\n']
)
def test_an_open_quote_in_a_single_column_is_refused(content, load):
    with pytest.raises(LexiconError, match="a quote"):
        load(content)


@pytest.mark.parametrize(
    ("cell", "volume"),
    [
        *((cell, 1250.5) for cell in ("1,250.5", "1.250,5", "1 250,5", "1.2505E+03", "１２５０．５")),
        *((cell, 1_200_000) for cell in ("12,00,000", "1.200.000", "1.2E+06")),
        *((cell, 0.125) for cell in ("0.125", "0,125", "12.5 %")),
    ],
)
def test_a_volume_is_read_however_its_digits_are_grouped(cell, volume, load):
    assert load(f"name;volume\nA;{cell}\n").places[0].volume == volume


def test_two_districts_of_one_name_on_one_route_are_reported(load):
    lexicon = load("name,district,state\nObra,Aurangabad,Bihar\nPaithan,Aurangabad,Maharashtra\n")
    (problem,) = check_lexicon(lexicon).problems
    assert "in both Bihar (line 2) and Maharashtra" in problem.message
