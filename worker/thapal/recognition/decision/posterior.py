"""The chance of each destination, given all that one address and the sorter's hint say."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats
from thapal.lexicon.gazetteer import OUTSIDE, UNROUTED
from thapal.recognition.decision import codes, mentions
from thapal.recognition.decision.cells import Cells
from thapal.recognition.decision.codes import Likelihood
from thapal.recognition.decision.mentions import Weighed
from thapal.recognition.evidence import Address, WrittenCode

# Shares of mail that are presumed to be for no cell.
UNLISTED, UNLISTED_IN_A_DIRECTORY, ABROAD = 0.01, 1e-4, 0.004
NOTHING_BUT_A_CODE = 0.15  # that an address has a town, when every line is plain and none is found
NOT_IN_THE_LIST = 0.02  # of cut-out codes


class Chances(NamedTuple):
    """They add up to 1."""

    cells: Floats
    unlisted: float
    abroad: float


@dataclass(frozen=True, eq=False)
class Posterior:
    cells: Cells
    address: Address
    mentions: list[Weighed]
    by_codes: Likelihood
    by_names: Likelihood
    hint_strength: float  # what the hint alone adds to every likelihood

    @classmethod
    def of(cls, cells: Cells, address: Address, hint: str, *, planned: bool) -> "Posterior":
        weighed = [found for mention in address.mentions if (found := mentions.weigh(cells, mention))]
        if address.names:
            weighed.append(mentions.weigh_matches(cells, address.names, planned=planned))
        # A hint that repeats the written code is the same ink read again: clearer, but no second witness.
        repeated = [
            code for code in address.codes if hint and code.odds > 1e-3 and code.text.startswith(hint)
        ]
        written = [codes.as_hinted(c, hint) if any(c is r for r in repeated) else c for c in address.codes]
        by_hint = codes.of_hint(cells, "" if repeated else hint)
        by_codes = codes.of_codes(cells, written, _mistakes(cells, address, weighed)).times(by_hint)
        by_names = mentions.of_names(cells, weighed, coded=by_codes.unlisted > 1.1)
        return cls(cells, address, weighed, by_codes, by_names, float(by_hint.cells @ cells.weight))

    @cached_property
    def chances(self) -> Chances:
        return self._normalised(self.by_codes.times(self.by_names), mentions.abroad(self.mentions))

    @cached_property
    def codes_alone(self) -> Chances:
        return self._normalised(self.by_codes, 1.0)

    @cached_property
    def names_alone(self) -> Chances:
        return self._normalised(self.by_names, mentions.abroad(self.mentions))

    @cached_property
    def strength(self) -> float:
        """How much likelier the ink is from an address than from writing that is none. A hint is no ink."""
        together = float(self.by_codes.times(self.by_names).cells @ self.cells.weight) / self.hint_strength
        return max(together, float(self.by_names.cells @ self.cells.weight)) / mentions.NO_TOWN_READ

    @cached_property
    def code(self) -> WrittenCode | None:
        """The one that is likelier to be the address's than not."""

        def odds(code: WrittenCode) -> float:
            by_code = codes.of_codes(self.cells, [code], float(not self.address.as_written))
            return max(
                float(by_code.cells @ self.names_alone.cells) - 1, code.odds / 3, 1.1 * bool(code.miscounted)
            )

        rivals = [code for code in self.address.codes if code.odds > (1e-5 if code.miscounted else 1e-4)]
        if len(rivals) == 1 and rivals[0].odds > 3:
            return rivals[0]
        best, code = max(
            ((odds(code), code) for code in rivals), key=lambda pair: pair[0], default=(0.0, None)
        )
        return code if best > 1 else None

    @property
    def postcode_read(self) -> str | None:
        return self.code and (
            self.code.miscounted or codes.as_written(self.cells, self.code, self.names_alone.cells)
        )

    def _normalised(self, likelihood: Likelihood, abroad: float) -> Chances:
        unlisted = UNLISTED_IN_A_DIRECTORY if self.cells.has_directory else UNLISTED
        unlisted = NOT_IN_THE_LIST * mentions.NO_TOWN_READ if self.address.as_written else unlisted
        cells = likelihood.cells * self.cells.weight
        rest = (
            unlisted * likelihood.unlisted,
            ABROAD * mentions.NO_TOWN_READ * (abroad - 1) * likelihood.unlisted,
        )
        total = float(cells.sum()) + sum(rest)
        return Chances(cells / total, rest[0] / total, rest[1] / total)


def _mistakes(cells: Cells, address: Address, weighed: list[Weighed]) -> float:
    """A wrong code matters only if the address names some place. One that names none goes by its code."""
    if address.as_written:
        return 0.0
    names_a_town = any(mention.as_a_town(cells) > 2 * mentions.NO_TOWN_READ for mention in weighed)
    return NOTHING_BUT_A_CODE if not names_a_town and address.all_read() else 1.0


class Routes(NamedTuple):
    chances: Floats  # [route]
    outside: float
    unknown: float

    @classmethod
    def of(cls, cells: Cells, chances: Chances) -> "Routes":
        totals = np.bincount(cells.route - UNROUTED, chances.cells, len(cells.gazetteer.routes) - UNROUTED)
        return cls(
            np.asarray(totals[-UNROUTED:], float),
            totals[OUTSIDE - UNROUTED] + chances.abroad,
            totals[0] + chances.unlisted,
        )

    @property
    def best(self) -> int:
        return int(self.chances.argmax())

    @property
    def leader(self) -> tuple[int, float]:
        """The best route, or OUTSIDE, and its chance."""
        best = float(self.chances[self.best])
        return (self.best, best) if best >= self.outside else (OUTSIDE, self.outside)
