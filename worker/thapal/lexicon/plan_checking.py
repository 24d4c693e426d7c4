"""What an operator should know of a sort plan: the codes that it misses, and the rows that contend."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.lexicon.gazetteer import OUTSIDE, Gazetteer
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.merging import SORTING_DISTRICT_DIGITS
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.plans import Plan, Rule, fitted


@dataclass(frozen=True)
class Gap:
    """A run of the region's postcodes that no row covers. They keep the lexicon's routes."""

    first: str
    last: str
    postcodes: int
    routes: tuple[str, ...]
    is_hole: bool  # the plan covers other codes of its sorting district or city, so it may be a slip
    mail: float


@dataclass(frozen=True)
class Overlap:
    winner: Rule
    loser: Rule
    is_crossing: bool  # the winner is not simply an exception within the loser, so it may be a slip
    mail: float


@dataclass(frozen=True)
class DividedCity:
    """A listed town whose postcodes go several ways. Its name alone goes by the one that is listed."""

    place: Place
    routes: int
    mail: float


@dataclass(frozen=True)
class PlanFindings:
    """In each list, likely slips come first, and then whatever touches most mail."""

    rows: int
    problems: list[Problem]
    gaps: list[Gap]
    overlaps: list[Overlap]
    divided: list[DividedCity]


def check_plan(plan: Plan, planned: Lexicon) -> PlanFindings:
    """`planned` is the lexicon that the plan was applied to."""
    gazetteer = planned.gazetteer
    plan = fitted(plan, gazetteer)
    winners, coded = plan.winners(gazetteer), gazetteer.postcode >= 0
    mail = np.bincount(gazetteer.postcode[coded], gazetteer.share_of_mail[coded], len(winners)).astype(float)
    return PlanFindings(
        len({rule.line for rule in plan.rules}),
        sorted(_idle_rows(plan, winners, gazetteer), key=lambda problem: problem.line),
        sorted(_gaps(winners, mail, gazetteer), key=lambda gap: (not gap.is_hole, -gap.mail)),
        sorted(_overlaps(plan, mail, gazetteer), key=lambda found: (not found.is_crossing, -found.mail)),
        sorted(_divided_cities(winners, gazetteer), key=lambda city: -city.mail),
    )


def _idle_rows(plan: Plan, winners: Ints, gazetteer: Gazetteer) -> Iterator[Problem]:
    for at in np.setdiff1d(np.arange(len(plan.rules)), winners).tolist():
        rule = plan.rules[at]
        covered = [code for span in gazetteer.postcodes_between(rule.first, rule.last) for code in span]
        if not covered:
            yield Problem(rule.line, f"{rule} covers no known postcode", plan.source)
        elif all(plan.rules[winner].route != rule.route for winner in winners[covered].tolist()):
            yield Problem(rule.line, f"{rule} routes nothing: narrower rows take all its codes", plan.source)


def _gaps(winners: Ints, mail: Floats, gazetteer: Gazetteer) -> Iterator[Gap]:
    codes, inside = gazetteer.postcodes, (gazetteer.route != OUTSIDE) & (gazetteer.postcode >= 0)
    touched = {codes[at][:SORTING_DISTRICT_DIGITS] for at in np.flatnonzero(winners >= 0).tolist()}
    routes: dict[int, set[int]] = {}
    for code, route in zip(
        gazetteer.postcode[inside].tolist(), gazetteer.route[inside].tolist(), strict=True
    ):
        routes.setdefault(code, set()).add(route)

    in_city = inside & (gazetteer.city >= 0)
    city_of = dict(zip(gazetteer.postcode[in_city].tolist(), gazetteer.city[in_city].tolist(), strict=True))
    touched_cities = {city for at, city in city_of.items() if winners[at] >= 0}

    def run_of(at: int) -> tuple[bool, bool]:
        is_near = codes[at][:SORTING_DISTRICT_DIGITS] in touched or city_of.get(at) in touched_cities
        return bool(winners[at] < 0), is_near

    for (is_gap, is_hole), members in groupby(sorted(routes), run_of):
        if is_gap:
            run = list(members)
            kept = sorted({gazetteer.routes[route] for at in run for route in routes[at] if route >= 0})
            ends = codes[run[0]], codes[run[-1]]
            yield Gap(*ends, len(run), tuple(kept), is_hole, float(mail[run].sum()))


def _overlaps(plan: Plan, mail: Floats, gazetteer: Gazetteer) -> Iterator[Overlap]:
    open_rules: list[Rule] = []
    for rule in sorted(plan.rules, key=lambda rule: rule.first):
        open_rules = [other for other in open_rules if other.covers(rule.first)]
        for other in (other for other in open_rules if other.route != rule.route):
            winner, loser = sorted((rule, other), key=lambda one: one.width)
            last = min(rule, other, key=lambda one: one.ends[1]).last
            shared = sum(mail[s.start : s.stop].sum() for s in gazetteer.postcodes_between(rule.first, last))
            is_within = loser.ends[0] <= winner.ends[0] and winner.ends[1] <= loser.ends[1]
            yield Overlap(winner, loser, not is_within, float(shared))
        open_rules.append(rule)


def _divided_cities(winners: Ints, gazetteer: Gazetteer) -> Iterator[DividedCity]:
    is_planned = np.append(winners, -1)[gazetteer.postcode] >= 0
    for city in np.unique(gazetteer.city[is_planned & (gazetteer.city >= 0)]).tolist():
        if (seat := gazetteer.city_seat.item(city)) < len(gazetteer.listed):
            rows = gazetteer.city == city
            if (routes := len(np.unique(gazetteer.route[rows & is_planned]))) > 1:
                yield DividedCity(gazetteer.listed[seat], routes, float(gazetteer.share_of_mail[rows].sum()))
