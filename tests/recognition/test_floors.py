"""Floors just under the measured figures, on rendered mail in fonts that no model has learnt."""

import csv
from pathlib import Path

import pytest

MAIL = Path(__file__).parent / "mail"
LABELS = list(
    csv.DictReader((MAIL / "labels.tsv").read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
)


@pytest.mark.parametrize(
    ("kind", "region", "routed", "codes_read"),
    [
        ("hand", "in", 56, 43),
        ("print", "in", 18, 17),
        ("tamil", "in-tn", 9, 8),
        ("gurmukhi", "in-pb", 11, 12),
    ],
)
def test_blocks_are_routed_and_none_wrongly(reader_of, kind, region, routed, codes_read):
    reader, rows = reader_of(region), [row for row in LABELS if row["file"].startswith(kind)]
    verdicts = [(row, reader.read(MAIL / row["file"], layout="address")) for row in rows]
    gazetteer = reader.lexicon.gazetteer

    def routes(row):
        at = gazetteer.postcodes_from(row["postcode"])[0]
        return {gazetteer.routes[route] for route in gazetteer.route[gazetteer.postcode == at] if route >= 0}

    assert [row["file"] for row, v in verdicts if v.accepted and v.place.route not in routes(row)] == []
    assert sum(verdict.accepted for _, verdict in verdicts) >= routed
    assert sum(verdict.postcode_read == row["code"] for row, verdict in verdicts) >= codes_read


@pytest.mark.parametrize(
    "row", [r for r in LABELS if r["file"].startswith("face") and r["route"]], ids=lambda r: r["file"]
)
def test_a_face_goes_to_its_addressee(india, row):
    verdict = india.read(MAIL / row["file"], layout="piece")
    assert verdict.accepted, verdict
    assert (verdict.place.route, " ".join(verdict.barcodes)) == (row["route"], row["barcodes"])
    assert abs((verdict.turn - int(row["turn"]) + 180) % 360 - 180) <= 10
    left, top, width, height = map(int, row["box"].split(","))
    x, y, wide, tall = verdict.box
    assert left < x + wide / 2 < left + width and top < y + tall / 2 < top + height


def test_a_clear_sender_never_stands_in_for_the_addressee(india):
    assert not india.read(MAIL / "face-unreadable.jpg", layout="piece").accepted
    verdict = india.read(MAIL / "face-empty.jpg", layout="piece")
    assert (verdict.reason, verdict.cause) == ("unknown_name", "no_address")
