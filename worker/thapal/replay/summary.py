"""What came of a replay: as one JSON object, and as tables for a terminal or a report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from thapal.evaluation import destinations, tables
from thapal.evaluation.outcomes import Outcome
from thapal.evaluation.rates import Rate
from thapal.evaluation.tables import ResultTable, Row
from thapal.lexicon import Lexicon
from thapal.replay.accuracy import mark
from thapal.replay.findings import ChangedVerdict, Difference
from thapal.replay.plan import ReplayPlan
from thapal.replay.player import Player
from thapal.replay.sources import Source
from thapal.replay.timing import GOAL_SHARE, percentiles
from thapal.verdict import Verdict

JSON_VERSION = 1
DIFFERENCES_SHOWN = 20
_NOTABLE_LAG_MS = 10


@dataclass(frozen=True)
class Summary:
    region: str
    source: Source
    plan: ReplayPlan
    player: Player
    lexicon: Lexicon | None  # the workers', where it is known

    @property
    def title(self) -> str:
        findings = self.player.findings
        versions = "".join(f", {name}" for name in (*sorted(findings.models), *sorted(findings.lexicons)))
        return f"Replay {self.player.run} of {self.source.name} to {self.region}{versions}"

    @property
    def lost(self) -> int:
        return self.player.sent - self.player.answered

    @cached_property
    def seconds(self) -> float:
        return sum(stretch.seconds for stretch in self.player.stretches)

    @property
    def throughput(self) -> float:
        return round(self.player.answered / self.seconds, 1) if self.seconds else 0.0

    @cached_property
    def latency_ms(self) -> dict[str, float | None]:
        """A ramp's is that of the highest rate that held, since the steps beyond it were meant to fail."""
        stretches = self.player.stretches
        chosen = [s for s in stretches if s.rate == self.highest_rate] or stretches
        return percentiles(chain.from_iterable(stretch.latency_ms for stretch in chosen))

    @cached_property
    def send_lag_ms(self) -> dict[str, float | None]:
        return percentiles(chain.from_iterable(stretch.lag_ms for stretch in self.player.stretches))

    @cached_property
    def highest_rate(self) -> float | None:
        return max((s.rate for s in self.player.stretches if s.rate and s.held), default=None)

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return mark(self.player.findings.labelled, self.lexicon)

    @cached_property
    def failures(self) -> list[str]:
        player, goal = self.player, self.plan.goal
        found = [f"It stopped early: {player.stopped}."] if player.stopped else []
        if self.lost:
            found.append(f"{self.lost:,} of {player.sent:,} pieces got no verdict.")
        if self.plan.ramp:
            found += [] if self.highest_rate else [f"No rate held a p99 of {goal:g} ms."]
        elif goal and (slow := sum(s.missed_goal for s in player.stretches if not s.can_meet_goal(s.sent))):
            found.append(
                f"The goal is missed: {slow:,} of {player.sent:,} took over {goal:g} ms, or expired."
            )
        timed, in_time = player.findings.with_deadline, player.findings.in_time
        if not self.plan.ramp and in_time < GOAL_SHARE * timed:  # a ramp's last steps are meant to be late
            found.append(f"Only {in_time:,} of {timed:,} pieces with a deadline were read in time.")
        return found

    @cached_property
    def notes(self) -> list[str]:
        found, theirs = list(self.source.notes), self.player.findings.lexicons
        if self.highest_rate:
            found.insert(0, f"{self.highest_rate:,.1f} a second held a p99 of {self.plan.goal:g} ms.")
        if (lag := self.send_lag_ms["p99"] or 0) > max(_NOTABLE_LAG_MS, (self.latency_ms["p99"] or 0) / 4):
            found.append(f"The sender itself fell behind (p99 {lag:g} ms), and latency includes that.")
        if self.outcomes and not self.lexicon:
            found.append("Labels were matched by name, so an alias counts as wrong. Give the --lexicon.")
        elif self.outcomes and self.lexicon and theirs != {self.lexicon.version}:
            found.append(
                f"Labels were matched in {self.lexicon.version}. Give the workers' own --lexicon and --plan."
            )
        return found

    def tables(self) -> list[ResultTable]:
        player, findings = self.player, self.player.findings
        flow: Row = {
            "sent": player.sent,
            "answered": player.answered,
            "lost": self.lost,
            "past_deadline": findings.late,
            **({"in_time": Rate(findings.in_time, findings.with_deadline)} if findings.with_deadline else {}),
            "seconds": round(self.seconds, 1),
            "a_second": self.throughput,
            "accepted": Rate(findings.accepted, player.answered),
        }
        reasons: list[Row] = [{"reason": name, "pieces": n} for name, n in findings.reasons.most_common()]
        changes: Row = {
            "compared": findings.compared,
            **{c.value: findings.changes[c] for c in ChangedVerdict},
        }
        at = f" at {self.highest_rate:.1f} a second, the highest rate that held" if self.highest_rate else ""
        found = [
            ResultTable("flow", "Pieces", [flow]),
            ResultTable("steps", "Steps of the ramp", self._steps()),
            ResultTable("latency", f"Latency in ms from the scheduled time{at}", [dict(self.latency_ms)]),
            ResultTable("reasons", "Rejections", reasons),
            ResultTable("accuracy", "Accuracy against the labels", self._accuracy().rows),
            *self._destinations().values(),
            tables.confusions(self.outcomes),
            destinations.missorts(self.outcomes),
            ResultTable("changes", "Against the recorded verdicts", [changes] if findings.compared else []),
        ]
        return [table for table in found if table.rows]

    def differences(self) -> ResultTable:
        every = self.player.findings.gravest_first()
        rows = [difference_row(difference) for difference in every[:DIFFERENCES_SHOWN]]
        return ResultTable("differences", f"Verdicts that differ ({len(rows)} of {len(every):,})", rows)

    def to_dict(self) -> dict[str, Any]:
        player, findings = self.player, self.player.findings
        return {
            "schema": JSON_VERSION,
            "run": player.run,
            "region": self.region,
            "source": self.source.name,
            "passed": not self.failures,
            "failures": self.failures,
            "notes": self.notes,
            "sent": player.sent,
            "answered": player.answered,
            "lost": self.lost,
            "late": findings.late,
            "with_deadline": findings.with_deadline,
            "in_time": findings.in_time,
            "seconds": round(self.seconds, 3),
            "throughput": self.throughput,
            "latency_ms": self.latency_ms,
            "send_lag_ms": self.send_lag_ms,
            "goal_ms": self.plan.goal,
            "highest_rate": self.highest_rate and round(self.highest_rate, 1),
            "steps": self._steps(),
            "accepted": findings.accepted,
            "reasons": dict(findings.reasons.most_common()),
            "models": sorted(findings.models),
            "lexicons": sorted(findings.lexicons),
            "accuracy": next(iter(self._accuracy().to_list()), None),
            **{key: next(iter(table.to_list()), None) for key, table in self._destinations().items()},
            "compared": findings.compared,
            "differences": [
                {
                    "id": difference.id,
                    "change": difference.change.value,
                    "recorded": difference.recorded.to_dict(difference.id),
                    "replayed": difference.replayed.to_dict(difference.id),
                }
                for difference in findings.gravest_first()
            ],
        }

    def _steps(self) -> list[Row]:
        return [
            {"rate": round(s.rate, 1), "sent": s.sent, **percentiles(s.latency_ms), "held": s.held}
            for s in self.player.stretches
            if s.rate
        ]

    def _accuracy(self) -> ResultTable:
        return self._overall(tables.summary)

    def _destinations(self) -> dict[str, ResultTable]:
        return {
            table.key: table
            for table in map(self._overall, (destinations.by_route, destinations.by_postcode))
        }

    def _overall(self, make: Callable[[Mapping[str, Sequence[Outcome]]], ResultTable]) -> ResultTable:
        table = make({"all": self.outcomes} if self.outcomes else {})
        return replace(table, rows=[{k: v for k, v in row.items() if k != "group"} for row in table.rows])


def difference_row(difference: Difference) -> Row:
    return {
        "id": difference.id,
        "change": difference.change.replace("_", " "),
        "recorded": _in_brief(difference.recorded),
        "replayed": _in_brief(difference.replayed),
    }


def _in_brief(verdict: Verdict) -> str:
    if place := verdict.place:
        return f"{place.name or 'one of several'} -> {place.route} ({verdict.confidence:.4f})"
    return str(verdict.reason)
