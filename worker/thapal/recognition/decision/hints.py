"""Whether the sorter's postcode hint contradicts the name that was read."""

from dataclasses import replace

import numpy as np

from thapal.lexicon.gazetteer import OUTSIDE, UNROUTED, Gazetteer
from thapal.recognition.decision.cells import LOCAL_DIGITS
from thapal.recognition.decision.verdicts import rounded
from thapal.verdict import Cause, Reason, Verdict

NAME_AGAINST_A_CODE = 0.5  # the most that either is believed


def checked_against(verdict: Verdict, hint: str, gazetteer: Gazetteer) -> Verdict:
    """The name stands if the hint is no listed code, or is one slip away from the code of its place."""
    if verdict.place is None or not hint:
        return verdict
    wanted, route = gazetteer.postcodes_from(hint), gazetteer.routes.index(verdict.place.route)
    hinted = np.flatnonzero((gazetteer.postcode >= wanted.start) & (gazetteer.postcode < wanted.stop))
    routes = gazetteer.route[hinted]
    own = [
        gazetteer.postcodes[at]
        for at in np.unique(gazetteer.postcode[gazetteer.route == route]).tolist()
        if at >= 0
    ]
    if not len(hinted) or not own or np.isin(routes, (route, UNROUTED)).any():
        return verdict
    code = (verdict.place.postcode or "").replace(" ", "")
    slipped = (
        len(code) == len(hint) > LOCAL_DIGITS and sum(a != b for a, b in zip(code, hint, strict=True)) == 1
    )
    name = (verdict.place.name_en or verdict.place.name or "").casefold()
    namesake = len(hinted) < 1000 and any(gazetteer.name[row].casefold() == name for row in hinted.tolist())
    if slipped and not namesake:
        return verdict
    confidence = rounded(verdict.confidence * NAME_AGAINST_A_CODE)
    candidates = tuple(
        replace(c, confidence=rounded(c.confidence * NAME_AGAINST_A_CODE)) for c in verdict.candidates
    )
    verdict = replace(verdict, place=None, confidence=confidence, candidates=candidates)
    if namesake and (routes == OUTSIDE).all():
        detail = f"the hint {hint} is of a place of that name outside this region"
        return replace(verdict, reason=Reason.UNKNOWN_NAME, cause=Cause.OUTSIDE, detail=detail)
    detail = f"the name is of route {gazetteer.routes[route]}, but the hint {hint} is not"
    return replace(verdict, reason=Reason.AMBIGUOUS, cause=Cause.CONFLICT, detail=detail)
