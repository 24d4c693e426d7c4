"""From evidence to a verdict: the probability of each route, and whether the best is sure enough."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thapal.lexicon import Lexicon
from thapal.lexicon.postcodes import plain_postcode
from thapal.recognition.decision.addresses import AddressChoice
from thapal.recognition.decision.areas import Area
from thapal.recognition.decision.cells import Cells
from thapal.recognition.decision.hints import checked_against
from thapal.recognition.decision.names import NameChoice
from thapal.recognition.decision.priors import Priors
from thapal.recognition.evidence import Evidence, Match
from thapal.verdict import Cause, Reason, Verdict, amended

CLOSER_LOOK_LEAD = 8.0


class Decision(NamedTuple):
    verdict: Verdict
    weighing: AddressChoice | None  # how addresses were weighed, if there were any

    def is_settled(self, doubt: float) -> bool:
        """Whether the piece's route is known that surely, or that it is for elsewhere."""
        if self.weighing is not None and self.weighing.routes.outside >= 1 - doubt:
            return True
        return self.verdict.accepted and self.verdict.confidence >= 1 - doubt

    def outranks(self, earlier: "Decision") -> bool:
        """A closer look decides, unless it made far less of the scan than the earlier one."""
        if self.weighing is None or earlier.weighing is None:
            return earlier.weighing is None
        return self.weighing.leading.strength * CLOSER_LOOK_LEAD > earlier.weighing.leading.strength


class Decider:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon, self._priors = lexicon, Priors(lexicon)

    def decide(self, evidence: Evidence, max_error_rate: float, hint: str | None = None) -> Decision:
        """`hint` is the sorter's postcode, whole or its first digits."""
        hint, choice = plain_postcode(hint), None
        if evidence.addresses:
            choice = AddressChoice.of(self._lexicon, self._cells, evidence.addresses, hint)
            verdict = choice.verdict(max_error_rate)
            if choice.rests_on_a_word_model:
                by_name = NameChoice(self._lexicon, self._priors, max_error_rate)
                verdict = replace(
                    by_name.verdict(Evidence(choice.leading.address.names), ""),
                    postcode_read=verdict.postcode_read,
                )
        else:
            verdict = NameChoice(self._lexicon, self._priors, max_error_rate).verdict(evidence, hint)
            verdict = checked_against(verdict, hint, self._lexicon.gazetteer) if hint else verdict
        if verdict.reason is Reason.UNKNOWN_NAME and verdict.cause is None:
            cause = Cause.STRUCK_OUT if evidence.struck() else evidence.cause
            verdict = replace(verdict, cause=cause, detail=evidence.if_unknown or verdict.detail)
        model = verdict.model or evidence.model
        verdict = amended(
            verdict,
            model=model,
            turn=evidence.turn,
            barcodes=evidence.barcodes,
            box=evidence.box or verdict.box,
        )
        return Decision(verdict, choice)

    def warm_up(self) -> None:
        """Makes the tables that a name and an address are weighed with."""
        self.decide(Evidence([Match(self._lexicon.places[0].name, (0,), 0.0)]), 1.0)
        self._cells.areas.summed([(Area.CITY, np.array([-1]), np.ones(1))])

    @cached_property
    def _cells(self) -> Cells:
        return Cells(self._lexicon.gazetteer)
