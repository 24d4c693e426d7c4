"""Kinds of trouble that people have reported against address parsers. The images are rendered."""

import csv
from pathlib import Path

import pytest

FIELD = Path(__file__).parent / "field"
LEXICONS = Path(__file__).parents[1] / "lexicon" / "field"
CASES = list(csv.DictReader((FIELD / "cases.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_it_is_routed_rightly_or_rejected_for_its_cause(reader_of, case):
    places = case["places"]
    reader = reader_of(lexicon=LEXICONS / places) if places.endswith(".csv") else reader_of(places)
    layout = "name" if "name-alone" in case["file"] else "address"
    verdict = reader.read(FIELD / case["file"], layout=layout, postcode=case["hint"] or None)
    assert (verdict.place.route if verdict.accepted else "reject") in case["right"].split("|"), verdict
    assert not case["cause"] or verdict.cause == case["cause"]
