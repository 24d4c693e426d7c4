"""A count out of a total, with how far it can be trusted."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

Z_95 = 1.959964


@dataclass(frozen=True)
class Rate:
    count: int
    total: int

    @classmethod
    def of(cls, results: Iterable[object]) -> "Rate":
        truths = [bool(result) for result in results]
        return cls(sum(truths), len(truths))

    @property
    def share(self) -> float | None:
        return self.count / self.total if self.total else None

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which stays honest near 0 and 1."""
        count, widened = self.count, self.total + Z_95**2
        spread = count * (self.total - count) / self.total if self.total else 0
        middle, half = (count + Z_95**2 / 2) / widened, Z_95 * math.sqrt(spread + Z_95**2 / 4) / widened
        return max(0.0, middle - half), min(1.0, middle + half)

    def to_dict(self) -> dict[str, object]:
        return {"count": self.count, "total": self.total, "share": self.share, "interval": self.interval}

    def __str__(self) -> str:
        if self.share is None:
            return "-"
        low, high = self.interval
        return f"{self.share:.2%} ({100 * low:.1f}-{100 * high:.1f})"
