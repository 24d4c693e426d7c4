from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.samples import SAMPLES
from thapal import Reader
from thapal.errors import LexiconError
from thapal.lexicon import apply_plan, bundled_lexicon, load_plan, losses
from thapal.lexicon.changes import changes
from thapal.lexicon.plan_checking import check_plan
from thapal.lexicon.plans import Plan, Rule

KEPT = Path(__file__).parent / "kept" / "plan.csv"
CHENNAI = "postcode,route\n600,Rest\n600001-600039,Centre\n600028,Adyar\n"


@pytest.fixture(scope="module")
def india():
    return bundled_lexicon("in")


@pytest.fixture(scope="module")
def lk():
    return bundled_lexicon("lk")


def routes(lexicon, *postcodes):
    gazetteer = lexicon.gazetteer
    rows = [(gazetteer.postcode == gazetteer.postcodes.index(code)).argmax() for code in postcodes]
    return [gazetteer.place(row).route for row in rows]


def test_the_narrowest_row_wins_and_other_places_keep_their_route(india, plan):
    planned = apply_plan(india, plan(CHENNAI))
    codes = ("600028", "600001", "600039", "600040", "452001")
    assert routes(planned, *codes) == ["Adyar", "Centre", "Centre", "Rest", "452"]
    assert set(planned.route_keys) == set(india.route_keys) - {"600"} | {"adyar", "centre", "rest"}
    assert routes(india, "600028") == ["600"]


def test_the_version_follows_the_plan_and_not_its_order(india, plan):
    header, *rows = CHENNAI.splitlines()
    plans = (CHENNAI, "\n".join([header, *reversed(rows)]), CHENNAI.replace("Adyar", "Mylapore"))
    first, sorted_again, changed = (apply_plan(india, plan(text)).version for text in plans)
    assert first == sorted_again and len({first, changed, india.version}) == 3


def test_a_kept_plan_gives_the_routes_it_always_gave(lk):
    planned = apply_plan(lk, KEPT)
    assert routes(planned, "00100", "00700", "40000", "20000") == [
        "Colombo city",
        "Cinnamon Gardens",
        "North",
        "Kandy",
    ]
    assert load_plan(KEPT).route_for("49 999") == "North" and load_plan(KEPT).route_for("20000") is None


def test_a_reader_routes_by_its_plan():
    reader = Reader("lk", plan=KEPT)
    verdict = reader.read(SAMPLES / "jaffna.png")
    assert (verdict.place.route_key, verdict.place.district) == ("north", "Jaffna")
    assert verdict.lexicon == reader.lexicon.version != bundled_lexicon("lk").version


def test_a_plan_routes_villages_and_other_regions_and_their_queues_are_known(plan):
    planned = apply_plan(bundled_lexicon("in-pb"), plan("postcode,route\n110,Delhi\n143502,Kathunangal"))
    assert routes(planned, "110001", "143502", "452001") == ["Delhi", "Kathunangal", ""]
    assert {"delhi", "kathunangal", "amritsar"} < set(planned.route_keys)


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Route\n600001,600039,A\n452,,B\n",
        "PIN from;PIN to;Bin\n600001.0;600 039;A\n452;452;B\n",
        "Sort plan, May\n\nPin Codes\tRoute\n600001 – 600039\tA\n# checked\n452xxx\tB\n",
        "route,postcode,remarks\nA,600001 to 600039,new\nB,452*,\nB,452,again\n",
    ],
)
def test_a_plan_as_people_write_it_means_the_same(text, plan):
    assert [(str(rule), rule.route) for rule in plan(text).rules] == [("600001-600039", "A"), ("452", "B")]


def test_a_cell_may_list_several_codes(plan):
    assert len(plan('postcode,route\n"600001, 600002|600010-600012",A\n').rules) == 3


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("", "has no rows"),
        ("600001,", "line 2: there is no route"),
        (",A", "line 2: there is no postcode"),
        ("600039-600001,A", "runs backwards"),
        ("600001-39,A", "differ in length"),
        ("600001-,A", "is not a postcode"),
        ("Chennai,A", "'Chennai' is not a postcode"),
        ("2026-11-12 00:00:00,A", "is not a postcode"),
        ("6.0E+05,A", "rounded by a spreadsheet"),
        ("600001,600002,A", "more cells than headings"),
        ("600001,A\n600001,B", "line 3: .*overlaps 600001 .line 2."),
        ("600,A\n600000-600999,B", "Neither is narrower"),
        ("600001,North\n600002,NORTH", "would share the routing key"),
        ("6000011,A", "longer than a postcode"),
        ("00700,A", "another region's plan"),
    ],
)
def test_a_plan_that_could_missort_is_refused_with_its_cause(rows, cause, india, plan):
    with pytest.raises(LexiconError, match=cause):
        apply_plan(india, plan(f"postcode,route\n{rows}\n"))


def test_zeros_that_a_spreadsheet_dropped_are_restored_only_where_that_is_sure(lk, plan):
    planned = apply_plan(lk, plan("postcode,route\n300,Kollupitiya\n1300,Kotahena\n40000,Jaffna\n"))
    assert routes(planned, "01300", "00300") == ["Kotahena", "Colombo"]
    unsure, restored = sorted(map(str, planned.problems))
    assert "If 00300 is meant" in unsure and "1300 is read as 01300" in restored


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.integers(0, 99999), min_size=2, max_size=2), max_size=6), st.integers(1, 5))
def test_routing_all_codes_at_once_agrees_with_asking_for_each(lk, ends, digits):
    rules = [
        Rule(*(f"{end:05}"[:digits] for end in sorted(pair)), str(at), at) for at, pair in enumerate(ends)
    ]
    plan = Plan(tuple(sorted(rules, key=lambda rule: rule.width)), "plan")
    found = [plan.rules[at].route if at >= 0 else None for at in plan.winners(lk.gazetteer)]
    assert found == [plan.route_for(code) for code in lk.gazetteer.postcodes]


def test_the_check_finds_holes_crossings_and_idle_rows(india, plan):
    rows = "600001-600039,A\n600030-600050,B\n600035,C\n600053-600999,D\n699,E\n600035-600036,F\n600036,C\n"
    loaded = plan("postcode,route\n" + rows)
    findings = check_plan(loaded, apply_plan(india, loaded))
    hole, *others = findings.gaps
    assert (hole.first, hole.last, hole.routes, hole.is_hole) == ("600051", "600052", ("600",), True)
    assert len(others) == 2 and others[0].mail > others[1].mail > hole.mail > 0
    assert [(o.winner.route, o.loser.route) for o in findings.overlaps if o.is_crossing] == [("B", "A")]
    assert findings.overlaps[0].is_crossing and len(findings.overlaps) == 9
    assert [(p.line, p.message.split()[1]) for p in findings.problems] == [(6, "covers"), (7, "routes")]


def test_the_check_warns_of_a_listed_town_that_the_plan_divides(plan):
    (city,) = check_plan(plan(CHENNAI), apply_plan(bundled_lexicon("in-tn"), plan(CHENNAI))).divided
    assert (city.place.name_en, city.place.route, city.routes) == ("Chennai", "Centre", 3)


def test_half_a_file_is_a_loss_and_renamed_routes_are_not(load, lk, plan):
    whole = load("name,route\nA,1\nB,1\nC,2\nD,3\n")
    assert losses(whole, load("name,route\nA,1\nB,1\n")) == pytest.approx((1 / 2, 2 / 3))
    assert losses(whole, load("name,route\nA,x\nB,x\nC,y\nD,z\nE,z\n")) == (0, 0)
    planned, half = (apply_plan(lk, plan(f"postcode,route\n{rows}")) for rows in ("1,A\n2,A\n", "1,A\n"))
    assert losses(planned, half).places > 0.4


def test_changes_name_what_moves_with_most_mail_first(load):
    old = load("name,route,volume\nA,1,1\nB,1,7\nC,2,1\nD,3,1\n")
    found = changes(old, load("name,route,volume\nA,2,1\nB,4,7\nC,2,1\nE,2,1\n"))
    assert (found.routes_added, found.routes_removed) == (("4",), ("1", "3"))
    assert (found.places_added, found.places_removed) == ((("E", None),), (("D", None),))
    assert (found.moves[0].before, found.moves[0].after, found.moves[0].mail) == (
        "1",
        "4",
        pytest.approx(0.7),
    )
    assert len(found.moves) == 4 and changes(old, old).moves == ()
