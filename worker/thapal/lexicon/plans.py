"""Sort plans: tables that send postcodes to routes, whatever a lexicon's own routes are."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from thapal.arrays import Ints
from thapal.errors import DataError, LexiconError
from thapal.lexicon.cells import postcode_in, route_in, text_in
from thapal.lexicon.columns import HEADINGS as LEXICON_HEADINGS
from thapal.lexicon.gazetteer import Gazetteer, Offices, WithOffices
from thapal.lexicon.lexicon import VERSION_BYTES, Lexicon
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.postcodes import plain_postcode
from thapal.lexicon.routes import route_key, unjoined
from thapal.tables import Headings, Row, read_bytes, read_table

_CODES = ("postcode", "post code", "postal code", "pin", "pin code", "zip", "zip code", "code")
HEADINGS = Headings(
    synonyms={
        "postcode": (
            *_CODES,
            *(f"{code}{rest}" for code in _CODES for rest in ("s", " range", " prefix")),
            *("pin no", "prefix", "range", "அஞ்சல் குறியீடு", "ਪਿੰਨ ਕੋਡ"),
        ),
        **{
            words[0]: (*words, *(n for w in words for c in _CODES for n in (f"{w} {c}", f"{c} {w}")))
            for words in (("from", "start", "first"), ("to", "end", "last"))
        },
        "route": ("route name", "bin", "bag", "chute"),
    },
    required=("route",),
    plain_list=False,
)

_LIST = re.compile(r"[|;]|,\s+|,(?=\d{4})")  # 600,001 is one code that a spreadsheet has formatted
_RANGE = re.compile(r"\s*(?:[-‐‑‒–—−]|\.\.+|\bto\b)\s*", re.IGNORECASE)
_WILDCARD = re.compile(r"(?<=\d)\s*[xX*?]+$")
_LONGEST_CODE = 12  # characters
_AFTER_ALL = "\U0010ffff"


@dataclass(frozen=True)
class Rule:
    """The codes that begin with `first`, with `last` or with anything between."""

    first: str
    last: str
    route: str
    line: int

    def __str__(self) -> str:
        return self.first if self.first == self.last else f"{self.first}-{self.last}"

    @property
    def ends(self) -> tuple[int, int]:
        """As numbers, such that rules of any length compare: the first code, and the one after the last."""
        base, step = (10 if (self.first + self.last).isdigit() else 36), _LONGEST_CODE - len(self.first)
        return int(self.first, base) * base**step, (int(self.last, base) + 1) * base**step

    @property
    def width(self) -> int:
        return self.ends[1] - self.ends[0]

    def covers(self, postcode: str) -> bool:
        return self.first <= postcode < self.last + _AFTER_ALL


@dataclass(frozen=True)
class Plan:
    rules: tuple[Rule, ...]  # the narrowest first
    source: str
    problems: tuple[Problem, ...] = ()

    def route_for(self, postcode: str) -> str | None:
        """For any code, listed or not. None if no row covers it."""
        code = plain_postcode(postcode)
        return next((rule.route for rule in self.rules if rule.covers(code)), None)

    def winners(self, gazetteer: Gazetteer) -> Ints:
        """[postcode] the index of the rule that routes it, or -1."""
        winner = np.full(len(gazetteer.postcodes), -1, np.int32)
        for at in reversed(range(len(self.rules))):
            for span in gazetteer.postcodes_between(self.rules[at].first, self.rules[at].last):
                winner[span.start : span.stop] = at
        return winner


def load_plan(path: Path | str) -> Plan:
    """A row that cannot be understood refuses the whole plan, as its mail would go the wrong way."""
    source = str(path)
    try:
        table = read_table(read_bytes(path), source, HEADINGS)
        rules = [rule for row in table.rows for rule in _rules_in(row, source)]
    except DataError as error:
        raise LexiconError(str(error)) from error
    if not rules:
        raise LexiconError(f"{source} has no rows; a sort plan is a table of postcode and route")
    _check_keys(rules, source)
    problems = tuple(Problem(line, message, source) for line, message in table.notes)
    return Plan(_ranked(rules, source), source, problems)


def looks_like_a_plan(path: Path | str) -> bool:
    """Whether its header has a route and postcodes, and no names."""
    try:
        table = read_table(read_bytes(path), str(path), HEADINGS)
        columns = next(table.rows).cells
    except (DataError, StopIteration):
        return False
    has_names = LEXICON_HEADINGS.suffice(LEXICON_HEADINGS.known_in(list(table.unread.values())))
    return not has_names and ("postcode" in columns or "from" in columns)


def apply_plan(lexicon: Lexicon, plan: Plan | Path | str) -> Lexicon:
    """The same places on the plan's routes. A place that no row covers keeps its route."""
    gazetteer = lexicon.gazetteer
    plan = fitted(plan if isinstance(plan, Plan) else load_plan(plan), gazetteer)
    winners = plan.winners(gazetteer)
    winner = np.append(winners, -1)[gazetteer.postcode]
    if (winner < 0).all():
        raise LexiconError(
            f"no row of {plan.source} covers a postcode of {lexicon.region}; is it another region's plan?"
        )
    # Where the plan and the lexicon spell one routing key in two ways, the plan's spelling is used.
    by_key = dict(zip(gazetteer.route_keys, gazetteer.routes, strict=True))
    by_key |= {route_key(rule.route): rule.route for rule in plan.rules}
    index = {key: at for at, key in enumerate(sorted(by_key))}
    planned = np.array([index[route_key(rule.route)] for rule in plan.rules])[winner]
    kept = np.array([index[key] for key in gazetteer.route_keys])[np.maximum(gazetteer.route, 0)]
    route = np.where(winner >= 0, planned, np.where(gazetteer.route >= 0, kept, gazetteer.route))
    keys = list(index)
    listed = tuple(
        replace(place, route=by_key[keys[at]], route_key=keys[at])
        for place, at in zip(gazetteer.listed, route.tolist(), strict=False)
    )
    rerouted = gazetteer.rerouted(route, [by_key[key] for key in keys], listed)
    content = "\n".join([lexicon.version, *sorted(f"{rule}\t{rule.route}" for rule in plan.rules)])
    digest = hashlib.blake2b(content.encode(), digest_size=VERSION_BYTES).hexdigest()
    return replace(
        lexicon,
        version=f"{lexicon.region}-{digest}",
        places=_places_like(lexicon, rerouted),
        problems=lexicon.problems + plan.problems,
        planned_postcodes=int((winners >= 0).sum()),
        planned=rerouted,
    )


def _places_like(lexicon: Lexicon, gazetteer: Gazetteer) -> Sequence[Place]:
    if isinstance(lexicon.places, WithOffices):
        return WithOffices.of(gazetteer)
    return Offices(gazetteer) if lexicon.is_directory else gazetteer.listed


def fitted(plan: Plan, gazetteer: Gazetteer) -> Plan:
    """With the zeros that a spreadsheet dropped put back, where that is the only way to read a row."""
    length, codes = gazetteer.postcode_length, set(gazetteer.postcodes)
    longest = max(map(len, codes), default=_LONGEST_CODE)
    for rule in plan.rules:
        if len(rule.first) > longest:
            raise LexiconError(
                f"{plan.source}, line {rule.line}: {rule} is longer than a postcode of {length} digits"
            )
    if any(rule.first.startswith("0") for rule in plan.rules):
        return plan
    rules, problems = [], list(plan.problems)
    for rule in plan.rules:
        padded = replace(rule, first=rule.first.zfill(length), last=rule.last.zfill(length))
        if padded != rule and {padded.first, padded.last} <= codes:
            if any(gazetteer.postcodes_between(rule.first, rule.last)):
                message = (
                    f"{rule} is read as the first digits of codes. If {padded} is meant, write its zeros"
                )
            else:
                message, rule = f"{rule} is read as {padded}; format the column as text", padded
            problems.append(Problem(rule.line, message, plan.source))
        rules.append(rule)
    return Plan(_ranked(rules, plan.source), plan.source, tuple(problems))


def _rules_in(row: Row, source: str) -> Iterator[Rule]:
    if next(iter(row.cells.values())).startswith("# "):
        return
    try:
        if row.overflows:
            raise ValueError("there are more cells than headings (a cell with a comma needs quotes)")
        spans = _spans_in(row)
        if not (route := route_in(row.cells["route"])):
            raise ValueError("there is no route")
        for first, last in spans:
            yield Rule(*_checked(first, last), route, row.line)
    except ValueError as error:
        raise DataError(f"{source}, line {row.line}: {error}") from error


def _spans_in(row: Row) -> list[tuple[str, str]]:
    if "postcode" not in row.cells and "from" not in row.cells:
        raise ValueError("a sort plan needs a 'postcode' column, or 'from' and 'to' columns")
    codes, first, last = (text_in(row.cells.get(column, "")) for column in ("postcode", "from", "to"))
    if first and last and not codes:
        return [(first, last)]
    if codes and last and not first:
        return [(codes, last)]
    if codes and first:
        raise ValueError("it has both a postcode and a 'from'; give one of them")
    if not (codes := codes or first):
        raise ValueError("there is no postcode")
    cells = [_RANGE.split(part.strip(), maxsplit=1) for part in _LIST.split(codes) if part.strip()]
    return [(ends[0], ends[-1]) for ends in cells]


def _checked(first: str, last: str) -> tuple[str, str]:
    low, high = _code(first), _code(last)
    if len(low) != len(high):
        raise ValueError(f"the ends of the range {low}-{high} differ in length; write both in full")
    if low > high:
        raise ValueError(f"the range {low}-{high} runs backwards")
    return low, high


def _code(text: str) -> str:
    code = (postcode_in(_WILDCARD.sub("", text)) or "").upper()
    if len(code) > _LONGEST_CODE or not re.fullmatch(r"\d+|[A-Z]{1,2}\d[A-Z\d ]*", code):
        raise ValueError(f"{text!r} is not a postcode, its first digits, or a range such as 600001-600039")
    return plain_postcode(code)


def _check_keys(rules: Sequence[Rule], source: str) -> None:
    first_with_key: dict[str, Rule] = {}
    for rule in rules:
        first = first_with_key.setdefault(route_key(rule.route), rule)
        if unjoined(first.route) != unjoined(rule.route):
            raise LexiconError(
                f"{source}, line {rule.line}: the routes {rule.route!r} and {first.route!r} "
                f"(line {first.line}) would share the routing key {route_key(rule.route)!r}; "
                "spell them alike, or rename one"
            )


def _ranked(rules: Sequence[Rule], source: str) -> tuple[Rule, ...]:
    """The narrowest first, without repeats. No order of rows may decide a route, so a tie is an error."""
    distinct = {(rule.first, rule.last, rule.route): rule for rule in reversed(rules)}.values()
    ranked = sorted(distinct, key=lambda rule: (rule.width, rule.ends, rule.line))
    for _, as_wide in groupby(ranked, key=lambda rule: rule.width):
        for one, other in pairwise(as_wide):
            if other.ends[0] < one.ends[1] and unjoined(one.route) != unjoined(other.route):
                raise LexiconError(
                    f"{source}, line {other.line}: {other} goes to {other.route!r}, but overlaps {one} "
                    f"(line {one.line}), which goes to {one.route!r}. Neither is narrower; change one of them"
                )
    return tuple(ranked)
