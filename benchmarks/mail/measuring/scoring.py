"""Answers beside their truth, and the figures that they add up to."""

import statistics
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from benchmarks.mail.folders import Item
from benchmarks.mail.truth import Truth

CONFIDENCE_BANDS = (0.0, 0.5, 0.9, 0.99, 0.999, 0.9999)  # where each begins
TURN_TOLERANCE = 20  # degrees; a turn may be given in quarters


@dataclass(frozen=True)
class Answer:
    accepted: bool = False
    route: str = ""  # the first choice, even of a rejection
    confidence: float | None = None
    code: str = ""
    why: str = ""  # it was rejected
    box: tuple[int, int, int, int] | None = None
    turn: float | None = None
    barcodes: tuple[str, ...] = ()
    cpu_ms: float = 0.0

    @classmethod
    def of(cls, verdict: dict[str, Any]) -> "Answer":
        """From a verdict message."""
        best = verdict["place"] or next(iter(verdict["candidates"]), None)
        box = verdict.get("box")
        return cls(
            accepted=verdict["status"] == "accepted",
            route=best["route"] if best else "",
            confidence=verdict["confidence"],
            code=verdict.get("postcode_read") or "",
            why=verdict.get("cause") or verdict["reason"] or "",
            box=box and (box["x"], box["y"], box["width"], box["height"]),
            turn=verdict.get("turn"),
            barcodes=tuple(verdict.get("barcodes") or ()),
        )


@dataclass(frozen=True)
class Outcome:
    item: Item
    answer: Answer
    routes: Collection[str]  # those that are right; none if only a rejection is

    @property
    def first(self) -> bool:
        return self.answer.route in self.routes

    @property
    def routed(self) -> bool:
        return self.answer.accepted and self.first

    @property
    def missorted(self) -> bool:
        return self.answer.accepted and not self.first

    @property
    def failed(self) -> bool:
        return self.missorted or (bool(self.routes) and not self.routed)

    @property
    def tags(self) -> list[str]:
        return self.item.truth.tags.split()


def listed_route(truth: Truth) -> Collection[str]:
    return {truth.route} - {""}


ROUTING = ("Count", "First choice", "Routed", "Missorted", "Codes exact", "CPU ms")
FINDING = ("To reject", "Rejected", "Sent to sender", "Box", "Turn", "Barcodes")
CALIBRATION = ("Stated confidence", "Pieces", "Errors expected", "Errors seen")


def routing(outcomes: Sequence[Outcome]) -> list[object]:
    """Shares are of the pieces that have a right route, but missorts are counted on every piece."""
    routable = [outcome for outcome in outcomes if outcome.routes]
    missorted = sum(outcome.missorted for outcome in outcomes)
    return [
        f"{len(outcomes):,}",
        share(outcome.first for outcome in routable),
        share(outcome.routed for outcome in routable),
        f"{missorted} ({missorted / len(outcomes):.2%})",
        share(o.answer.code == o.item.truth.code for o in routable if o.item.truth.code),
        f"{statistics.fmean(outcome.answer.cpu_ms for outcome in outcomes):.0f}",
    ]


def finding(outcomes: Sequence[Outcome]) -> list[object]:
    """Box and turn are judged on the pieces that were routed."""
    unroutable = [outcome for outcome in outcomes if not outcome.routes]
    located = [outcome for outcome in outcomes if outcome.routed and outcome.item.truth.box]
    return [
        len(unroutable),
        sum(not outcome.answer.accepted for outcome in unroutable),
        sum(o.missorted and o.answer.route == o.item.truth.sender_route for o in outcomes),
        share(map(_boxed, located)),
        share(map(_upright, located)),
        share(text in o.answer.barcodes for o in outcomes for text in o.item.truth.barcodes.split()),
    ]


def calibration(outcomes: Iterable[Outcome]) -> list[list[object]]:
    """Every first choice counts, accepted or not. An error is a first choice whose route is wrong."""
    bands = defaultdict(list)
    for outcome in outcomes:
        if outcome.answer.route and (confidence := outcome.answer.confidence) is not None:
            bands[bisect_right(CONFIDENCE_BANDS, confidence) - 1].append((1 - confidence, not outcome.first))
    edges = (*CONFIDENCE_BANDS, 1)
    return [
        [
            f"{edges[band]:g} to {edges[band + 1]:g}",
            len(pairs),
            f"{sum(doubt for doubt, _ in pairs):.2f}",
            sum(wrong for _, wrong in pairs),
        ]
        for band, pairs in sorted(bands.items())
    ]


def by_tag(outcomes: Sequence[Outcome]) -> list[list[object]]:
    """The features that fail most often come first."""
    groups = defaultdict(list)
    for outcome in outcomes:
        for tag in outcome.tags:
            groups[tag].append(outcome)
    worst = sorted(groups, key=lambda tag: (-statistics.fmean(o.failed for o in groups[tag]), tag))
    return [[f"`{tag}`", *routing(groups[tag])] for tag in worst]


def share(flags: Iterable[bool]) -> str:
    flags = list(flags)
    return f"{statistics.fmean(flags):.1%}" if flags else ""


def _boxed(outcome: Outcome) -> bool:
    """Whether the middle of the verdict's box lies on the addressee."""
    if outcome.answer.box is None:
        return False
    x, y, width, height = outcome.answer.box
    left, top, across, down = map(int, outcome.item.truth.box.split(","))
    return 0 <= x + width / 2 - left <= across and 0 <= y + height / 2 - top <= down


def _upright(outcome: Outcome) -> bool:
    error = (outcome.answer.turn or 0) - float(outcome.item.truth.turn)
    return abs((error + 180) % 360 - 180) <= TURN_TOLERANCE
