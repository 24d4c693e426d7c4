"""Clopper and Pearson's exact interval for a share.

Wilson's is too eager when errors are rare: by it, one missort in 100 would prove a rate above 0.1%.
"""

import math

TAIL = 0.025  # on each side, for 95%
_HALVINGS = 50
_NEGLIGIBLE = 1e-12


def exact_interval(count: int, total: int) -> tuple[float, float]:
    return _lower_bound(count, total), 1 - _lower_bound(total - count, total)


def _lower_bound(count: int, total: int) -> float:
    """The share at which so many or more would be seen with the chance `TAIL`."""
    if count == 0:
        return 0.0
    low, high = 0.0, count / total
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _at_least(count, total, middle) < TAIL else (low, middle)
    return high


def _at_least(count: int, total: int, share: float) -> float:
    """The binomial tail, for a share below count / total, where the terms only shrink."""
    ways = math.lgamma(total + 1) - math.lgamma(count + 1) - math.lgamma(total - count + 1)
    term = chance = math.exp(ways + count * math.log(share) + (total - count) * math.log1p(-share))
    for seen in range(count, total):
        term *= (total - seen) / (seen + 1) * share / (1 - share)
        chance += term
        if term <= _NEGLIGIBLE:
            break
    return chance
