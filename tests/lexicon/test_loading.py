import csv
import io
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thapal.errors import LexiconError
from thapal.lexicon import Place, load_lexicon, route_key
from thapal.lexicon.checking import check_lexicon

KEPT = Path(__file__).parent / "kept"
CLEAN = "name,postcode,district\nசேலம்,636001,Salem\nகோவை,641001,Coimbatore\n"
quick = settings(max_examples=60, deadline=None, derandomize=True)


def names(lexicon):
    return [place.name for place in lexicon.places]


@pytest.mark.parametrize("file", ["places.csv", "places-utf16.txt", "places.xlsx"])
def test_a_kept_file_loads_with_the_places_and_version_it_always_had(file):
    lexicon = load_lexicon(KEPT / file, "places")
    assert (lexicon.version, lexicon.problems) == ("places-a89149", ())
    assert lexicon.places[:2] == (
        Place("யாழ்ப்பாணம்", "Jaffna", "40000", "Jaffna", "Jaffna", "jaffna", ("யாழ்", "Yalpanam"), 169102, 0),
        Place("கொழும்பு 7", "Colombo 7", "00700", "Colombo", "Colombo South", "colombo-south", (), None, 0),
    )


AS_SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "Excel's delimiter line": "sep=;\n" + CLEAN.replace(",", ";"),
    "a title with a comma": "Towns, 2026\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "an empty first column": re.sub("(?m)^(?=.)", ",", CLEAN),
    "spaces": CLEAN.replace(",", " , "),
    "Indian headings": CLEAN.replace("name,postcode", " Name of the Town ,PIN Code"),
    "other headings": CLEAN.replace("name,postcode,district", "CITY,Postal code,District Name"),
    "a postcode as a float": CLEAN.replace("001,", "001.0,"),
    "a postcode in two halves": CLEAN.replace("001,", " 001,"),
    "a postcode kept as text": CLEAN.replace("636001", '="636001"'),
    "a postcode in Tamil digits": CLEAN.replace("636001", "௬௩௬௦௦௧"),
    "two copies joined": CLEAN + CLEAN,
    "a comment": CLEAN + "# checked in May\n",
    "decomposed letters": unicodedata.normalize("NFD", CLEAN),
}


@pytest.mark.parametrize("way", AS_SAVED)
def test_a_file_as_people_save_it_loads_like_a_clean_one(way, load):
    lexicon, clean = load(AS_SAVED[way]), load(CLEAN)
    assert (lexicon.places, lexicon.version, lexicon.problems) == (clean.places, clean.version, ())


def test_the_route_is_the_district_else_the_postcode_else_the_name(load):
    lexicon = load("name,postcode,district,route\nA,11,D,R\nB,12,D,\nC,13,,\nE,,,\n")
    assert [place.route for place in lexicon.places] == ["R", "D", "13", "E"]


def test_a_plain_list_keeps_every_line_as_a_name(load):
    listed = ["Kandy", "Galle", "City", "Kotte, Sri Jayawardenepura", "Na"]
    assert names(load("\n".join(listed))) == listed


def test_zeros_that_a_spreadsheet_dropped_are_restored_and_reported(load):
    lexicon = load("name,postcode\nகண்டி,20000\nகொழும்பு 7,700\n")
    assert (lexicon.places[1].postcode, lexicon.places[1].route) == ("00700", "00700")
    assert "line 3: the postcode 700 is read as 00700" in str(lexicon.problems[0])


@pytest.mark.parametrize(
    ("row", "cause", "is_kept"),
    [
        (",600001,Chennai", "no name", False),
        ("????,600001,Chennai", "lost letters", False),
        ("nrd;id,600001,Chennai", "Bamini", False),
        ("#REF!,600001,Chennai", "not a name", False),
        ("কলকাতা,600001,Chennai", "none of the scripts", False),
        ("Anna Nagar, West,600040,Chennai", "more cells than headings", False),
        ("Total,2,", "totals", False),
        ("சென்னை,6.0E+05,Chennai", "rounded by a spreadsheet", True),
        ("சென்னை,60001,Chennai", "5 digits where most have 6", True),
        ("சென்னை,600001,#N/A", "spreadsheet error", True),
    ],
)
def test_a_faulty_row_is_reported_by_line_and_the_rest_load(row, cause, is_kept, load):
    lexicon = load(CLEAN + row)
    (problem,) = lexicon.problems
    assert "towns.csv, line 4: " in str(problem) and cause in problem.message
    assert len(lexicon.places) == 2 + is_kept


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "lists no places"),
        ("name,postcode\n", "lists no places"),
        ("சேலம்,636001\nகோவை,641001\n", "line 1: expected a header with 'name'"),
        ("City,Town\nA,B\n", "line 1: 'City' and 'Town' could each be the name"),
        ('name,postcode\n"A,1\nB,2\n', "line 2: a quote"),
        ("name\nKöln\n".encode("cp1252"), "line 2: byte 0xF6 is not UTF-8"),
        (b"name\n\xa6\xba\xfd\xa8\xc9\n", "line 2: .*TSCII"),
        ("name,postcode\n?????,1\n????,2\n", "line 2: .*lost letters"),
        (CLEAN.encode().decode("latin-1"), "line 2: .*opened as Windows-1252"),
        ("name\naho;g;ghzk;\nfz;b\nfhyp\n", "line 2: .*Bamini"),
        ("fz;b\nnrd;id\nfhyp\n", "line 1: .*Bamini"),
        ("name,route\nA,St. Mary\nB,St Mary\n", "line 3: .*line 2.* would share the routing key 'st-mary'"),
        ("name,route\nA,Kandy\nB,KANDY\n", "would share the routing key"),
    ],
)
def test_an_unusable_file_is_refused_with_its_line_and_cause(content, message, load):
    with pytest.raises(LexiconError, match=rf"towns\.csv.*{message}"):
        load(content)


def test_a_missing_file_and_a_bad_region_name_are_explained(tmp_path):
    with pytest.raises(LexiconError, match=r"cannot read .*none\.csv"):
        load_lexicon(tmp_path / "none.csv")
    with pytest.raises(LexiconError, match="such as 'my-towns'"):
        load_lexicon(KEPT / "places.csv", "My Towns")


def test_the_version_follows_the_places_and_not_their_order(load):
    header, first, second = CLEAN.splitlines()
    assert load(f"{header}\n{second}\n{first}").version == load(CLEAN).version
    assert load(CLEAN.replace("636001", "636002")).version != load(CLEAN).version


def test_long_routes_that_start_alike_get_different_keys():
    assert route_key("St. Mary's  #2*") == "st-mary's-2-"
    assert route_key("யாழ்" * 20 + "a") != route_key("யாழ்" * 20 + "b")


@quick
@given(st.text(max_size=200))
def test_any_route_makes_one_short_word_of_a_routing_key(route):
    key = route_key(route)
    assert len(key.encode()) <= 120 and not re.search(r"[\s.*#]", key)


@quick
@given(
    st.lists(st.from_regex(r'[கசமல]{1,4}([ ,;|"-]க)?', fullmatch=True), min_size=1, max_size=5, unique=True),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
)
def test_places_survive_any_dialect_and_encoding(load, listed, delimiter, line_end, quoting, encoding):
    rows = [(name, f"{index:05}") for index, name in enumerate(listed)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerows([("Town", "PIN"), *rows])
    lexicon = load(text.getvalue().encode(encoding))
    assert [(place.name, place.postcode) for place in lexicon.places] == rows


@settings(quick, max_examples=150)
@given(
    st.sampled_from([b"", b"name\n", b"name,postcode,population,aliases\n", b"PK\x03\x04"]),
    st.binary(max_size=40) | st.text('கா்a01²E+.,;|"#=\t\n\r\0\u200d ', max_size=40).map(str.encode),
)
def test_any_bytes_give_named_places_or_a_lexicon_error(load, start, rest):
    with suppress(LexiconError):
        assert all(place.name and place.route_key for place in load(start + rest).places)


@pytest.mark.parametrize(
    ("content", "script", "aliases"),
    [
        ("name,name_hi,postcode\nIndore,इंदौर|इन्दौर,452001\n", "devanagari", ("इंदौर", "इन्दौर")),
        ("English,हिंदी नाम,PIN,District\nIndore,इंदौर,४५२००१,Indore\n", "devanagari", ("इंदौर",)),
        ("name,name_si\nTrincomalee,ත්\u200dරිකුණාමලය\n", "sinhala", ("ත්\u200dරිකුණාමලය",)),
    ],
)
def test_hindi_and_sinhala_columns_are_read_as_names_with_one_spelling(load, content, script, aliases):
    lexicon = load(content)
    findings = check_lexicon(lexicon)
    assert lexicon.places[0].aliases == aliases and lexicon.places[0].postcode in ("452001", None)
    assert (findings.problems, findings.names) == ([], {"latin": 1, script: 1})


def test_a_sinhala_route_has_one_key_with_or_without_its_joiner(load):
    lexicon = load("නම,route\nකන්තලේ,ත්\u200dරිකුණාමලය\nමුතුර්,ත්රිකුණාමලය\n")
    assert {place.route for place in lexicon.places} == {"ත්\u200dරිකුණාමලය"}
    assert lexicon.route_keys == ("ත්රිකුණාමලය",)
