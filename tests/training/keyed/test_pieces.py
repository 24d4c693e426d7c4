from collections import Counter

import pytest

from tests.support.needs import need_module
from tests.training.own.test_holdings import recording
from thapal.errors import DataError
from thapal.lexicon import lexicon_of
from thapal.training.keyed.expected import Ties
from thapal.training.keyed.pieces import hold_out, pieces_in


def labelled(folder, *rows):
    for row in rows[1:]:
        (folder / row.split(",")[0]).touch()
    (folder / "labels.csv").write_text("\n".join(rows))
    return folder


def split_of(folder, days):
    rows = (f"{number}.png,452001,address,{day}" for number, day in enumerate(days))
    return hold_out(
        pieces_in([labelled(folder, "file,postcode,layout,day", *rows)], [], None, Counter()), Counter()
    )


def test_the_last_days_are_held_out_whole(tmp_path):
    taught, held, by_day = split_of(tmp_path, [f"2026-03-{1 + number % 10:02d}" for number in range(30)])
    assert by_day
    assert (len(taught), {piece.day for piece in held}) == (24, {"2026-03-09", "2026-03-10"})


@pytest.mark.parametrize("days", [[""] * 20, ["2026-03-01"] * 20, ["2026-03-01"] + ["2026-03-02"] * 19])
def test_every_fifth_piece_is_held_out_if_no_days_can_be(tmp_path, days):
    taught, held, by_day = split_of(tmp_path, days)
    assert (len(taught), len(held), by_day) == (16, 4, False)
    assert not set(taught) & set(held)


def test_a_recording_gives_each_piece_its_layout_day_and_region(tmp_path):
    monday = recording(
        tmp_path / "monday.jsonl", [("a", "Jaffna", {"layout": "address"}), ("b", "Kandy", {})]
    )
    (keyed := tmp_path / "keyed.csv").write_text("id,postcode\na,40000\nb,20000")
    found = pieces_in([monday], [keyed], None, Counter())
    assert [(p.layout, p.region, p.day[:7], p.sample.truth.postcode) for p in found] == [
        ("address", "lk", "2027-01", "40000"),
        ("name", "lk", "2027-01", "20000"),
    ]


def test_a_spoilt_postcode_stops_addresses_but_not_cut_out_names(tmp_path):
    data = [labelled(tmp_path, "file,text,postcode", "1.png,Indore,4.52E+05")]
    assert len(pieces_in(data, [], None, Counter())) == 1
    with pytest.raises(DataError, match="line 2"):
        pieces_in(data, [], "address", Counter())


def test_the_desks_export_is_read_with_all_that_it_says_of_the_place(tmp_path):
    need_module("sqlalchemy")
    from thapal.desk.export import COLUMNS

    row = "1.png,யாழ்ப்பாணம்,piece,40000,North,2026-03-01,L3-1,L3,lk,யாழ்ப்பாணம்,Jaffna,Nallur,Northern,90,audited"
    (piece,) = pieces_in([labelled(tmp_path, ",".join(COLUMNS), row)], [], None, Counter())
    assert (piece.layout, piece.day, piece.region, piece.is_audited) == ("piece", "2026-03-01", "lk", True)
    expected = Ties(lexicon_of(["Kandy"])).expected(piece.sample.truth, piece.sample.fields)
    assert set(expected.texts) == {"40000", "jaffna", "nallur", "northern"}
