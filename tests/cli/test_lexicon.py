import json

import pytest
from click.testing import CliRunner

from thapal.cli import main

TOWNS = """name,district
மாத்தளை,Matale
மாத்தறை,Matara
ஆத்தூர்,Salem
ஆத்தூர்,Dindigul
கொழும்பு 1,Colombo
கொழும்பு 7,Colombo
பியகம IPZ,Gampaha
தெஹிவளை,Colombo.
கண்டி,
"""


def check(*arguments):
    return CliRunner().invoke(main, ["lexicon", "check", *map(str, arguments)])


@pytest.fixture
def towns(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS, encoding="utf-8")
    return tmp_path / "towns.csv"


def test_it_reports_problems_homonyms_and_confusable_names(towns):
    result = check(towns)
    assert result.exit_code == 0
    for line in (
        "line 8: cannot spell பியகம IPZ",
        "line 9: the route 'Colombo.' may be a slip for 'Colombo' (line 6)",
        "line 10: கண்டி has no district",
        "Homonyms: 1 ",
        "ஆத்தூர் (Salem, line 4; Dindigul, line 5)",
        "மாத்தளை (Matale, line 2)  ~  மாத்தறை (Matara, line 3)",
    ):
        assert line in result.output


def test_json_holds_the_same_findings(towns):
    report = json.loads(check(towns, "--json").output)
    assert [problem["line"] for problem in report["problems"]] == [8, 9, 10]
    assert [place["route"] for place in report["homonyms"][0]["places"]] == ["Salem", "Dindigul"]
    assert [[name["name"] for name in pair] for pair in report["confusable"]] == [["மாத்தளை", "மாத்தறை"]]


def test_strict_fails_on_problems_but_not_on_homonyms(towns):
    assert check(towns, "--strict").exit_code == 1
    assert check("in-tn", "--strict").exit_code == 0


def test_a_long_list_is_cut_short_unless_all_is_asked_for(tmp_path):
    (tmp_path / "names.txt").write_text("\n".join(f"Town{letter}" for letter in "abcdefgh"))
    assert "and 8 more" in check(tmp_path / "names.txt").output
    assert check(tmp_path / "names.txt", "--all").output.count("~") == 28


def test_a_file_that_cannot_load_fails_with_its_cause(tmp_path):
    result = check(tmp_path / "none.csv")
    assert result.exit_code == 1 and "cannot read" in result.output
