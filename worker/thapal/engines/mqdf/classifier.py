"""The modified quadratic discriminant function (Kimura, Takashina, Tsuruoka and Miyake, 1987).

g = (|X - M|^2 - sum of l / (l + h^2) * (phi . (X - M))^2) / h^2 + sum of ln(l + h^2), over a class's leading
eigenvalues l and eigenvectors phi. Lower is better.
"""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.model import Part


@dataclass(frozen=True)
class Classifier:
    """g as |X|^2 / h^2 plus one matrix product: for each unit, its scaled axes and then its mean."""

    weights: Floats  # [unit, axis, feature]; X has a 1 appended, which carries the constant terms
    floor: float  # h^2

    @classmethod
    def of(cls, part: Part) -> "Classifier":
        means, values, axes = (part[name].astype(np.float64) for name in ("means", "eigenvalues", "axes"))
        floor = float(part["floor"])
        scaled = axes * np.sqrt(values / (values + floor) / floor)[:, :, None]
        # ln h^2 is taken off each term: the same for every unit, and it keeps g near the feature count.
        constant = (means**2).sum(axis=1) / floor + np.log1p(values / floor).sum(axis=1)
        linear = np.concatenate([scaled, -2 * means[:, None] / floor], axis=1)
        offsets = np.column_stack([-np.einsum("uaf,uf->ua", scaled, means), constant])
        return cls(np.dstack([linear, offsets]).astype(np.float32), floor)

    def costs(self, features: Floats, units: Ints | None = None) -> Floats:
        """g for each row of features and each of `units`, or every unit."""
        weights = self.weights if units is None else self.weights[units]
        columns = np.ones((weights.shape[2], len(features)), np.float32)
        columns[:-1] = features.T
        products = weights.reshape(-1, len(columns)) @ columns
        base = np.einsum("sf,sf->s", features, features) / np.float32(self.floor)
        return _combine(products.reshape(*weights.shape[:2], len(features)), base).T


@kernel
def _combine(products: Floats, base: Floats) -> Floats:
    units, rows, spans = products.shape
    costs = np.empty((units, spans), np.float32)
    for unit in range(units):
        for span in range(spans):
            costs[unit, span] = base[span] + products[unit, rows - 1, span]
        for axis in range(rows - 1):
            for span in range(spans):
                costs[unit, span] -= products[unit, axis, span] ** 2
    return costs
