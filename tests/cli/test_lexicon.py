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


def test_findings_that_touch_most_mail_come_first(tmp_path):
    rows = "Aa,X,1,\nAa,Y,1,\nBb,X,50,\nBb,Y,1,\nCc,X,1,many\nDd,X,46,few\n"
    (tmp_path / "towns.csv").write_text("name,district,volume,population\n" + rows)
    report = json.loads(check(tmp_path / "towns.csv", "--json").output)
    assert [(name["name"], name["mail"]) for name in report["homonyms"]] == [("Bb", 0.51), ("Aa", 0.02)]
    assert [problem["line"] for problem in report["problems"]] == [7, 6]
    assert "[51.00% of mail]" in check(tmp_path / "towns.csv").output


@pytest.fixture
def plans(tmp_path):
    (tmp_path / "old.csv").write_text("postcode,route\n00100-01500,City\n")
    (tmp_path / "new.csv").write_text(
        "postcode,route\n00100-00500,Fort\n00400-00600,South\n00800-01500,City\n"
    )
    return tmp_path / "old.csv", tmp_path / "new.csv"


def test_a_plan_is_checked_with_its_lexicon_or_alone(plans):
    old, new = plans
    for arguments in (("lk", "--plan", new), (new,), ("--plan", new)):
        result = check(*arguments, "--strict")
        assert result.exit_code == 1
        assert "00400-00600 (South, line 3) crosses one end of 00100-00500 (Fort, line 2)" in result.output
        assert "00677-00779 (4 postcodes), beside codes that the plan covers -> Colombo" in result.output
    assert check("lk", "--plan", old, "--strict").exit_code == 0


def test_it_shows_what_changes_between_plans_and_between_lexicons(plans, towns, tmp_path):
    old, new = plans
    report = json.loads(check("lk", "--plan", new, "--against-plan", old, "--json").output)
    assert report["routes_added"] == ["Fort", "South"] and report["places_added"] == []
    assert {move["after"] for move in report["moves"] if move["before"] == "City"} == {
        "Fort",
        "South",
        "Colombo",
    }
    (tmp_path / "next.csv").write_text(TOWNS.replace("Matale", "Kandy"), encoding="utf-8")
    assert "Matale -> Kandy: மாத்தளை" in check(tmp_path / "next.csv", "--against", towns).output


def test_a_faulty_plan_is_not_mistaken_for_a_faulty_lexicon(tmp_path):
    (tmp_path / "plan.csv").write_text("postcode,route\n600039-600001,A\n")
    assert "line 2: the range 600039-600001 runs backwards" in check(tmp_path / "plan.csv").output
