"""What was sent, and what came back."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field


@dataclass
class Ledger:
    confirmed: set[int] = field(default_factory=set)
    resent: int = 0  # by the sender, for want of a confirm; these can be answered twice too
    verdicts: Counter[int] = field(default_factory=Counter)
    entries: Counter[int] = field(default_factory=Counter)  # in the journal
    failed: set[int] = field(default_factory=set)
    set_aside: set[int] = field(default_factory=set)  # found in thapal.dead or thapal.unrouted
    outcomes: dict[Hashable, set] = field(default_factory=lambda: defaultdict(set))  # by image

    def note(self, number: int, image: Hashable, verdict: dict, journal: bool = False) -> None:
        (self.entries if journal else self.verdicts)[number] += 1
        if verdict["reason"] == "failed":
            self.failed.add(number)
        else:  # a verdict given to the wrong piece would show here
            self.outcomes[image].add((verdict["reason"], verdict["place"] and verdict["place"]["route"]))

    def unanswered(self) -> set[int]:
        return self.confirmed - self.verdicts.keys() - self.set_aside

    def not_in_journal(self) -> set[int]:
        return self.verdicts.keys() - self.entries.keys()

    def totals(self) -> dict[str, int]:
        return {
            "sent": len(self.confirmed),
            "answered": len(self.verdicts),
            "lost": len(self.unanswered()),
            "journalled": len(self.entries),
            "lost_from_journal": len(self.not_in_journal()),
            "set_aside": len(self.set_aside),
            "duplicates": self.verdicts.total() - len(self.verdicts),
            "resent": self.resent,
            "failed": len(self.failed),
            "inconsistent": sum(len(outcomes) > 1 for outcomes in self.outcomes.values()),
        }
