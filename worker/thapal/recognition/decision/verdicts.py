"""What every verdict has in common, whatever was weighed to reach it."""

import math

LISTED_CANDIDATES = 8
KNOWN_ODDS = 10.0  # below these, a route leads only because most mail is presumed to be listed
_DECIMALS = 10**6


def rounded(probability: float) -> float:
    """Down, and never to certainty."""
    return min(math.floor(max(probability, 0.0) * _DECIMALS), _DECIMALS - 1) / _DECIMALS


def short_of(confidence: float, max_error_rate: float) -> str:
    return f"the best route has confidence {confidence:g}; {1 - max_error_rate:g} is needed"
