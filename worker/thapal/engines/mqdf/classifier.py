"""The modified quadratic discriminant function (Kimura, Takashina, Tsuruoka and Miyake, 1987).

g = (|X - M|^2 - sum of l / (l + h^2) * (phi . (X - M))^2) / h^2 + sum of ln(l + h^2), over a class's leading
eigenvalues l and eigenvectors phi. Lower is better.
"""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel
from thapal.engines.mqdf.features import FEATURES
from thapal.model import Part

PADDED = -(-(FEATURES + 1) // 8) * 8  # whole vector registers
EXACT_SHARE = 0.04  # of all pairs of span and unit, unless the model says otherwise
RIVALRY = 0.5  # how far a pair is judged against its span's best unit, and not against the whole word
SAMPLING = 7
ROUGH_PENALTY = 20.0


@dataclass(frozen=True)
class Classifier:
    """g as |X|^2 / h^2 plus one matrix product: for each unit, its scaled axes and then its mean."""

    weights: Floats  # [unit, axis, feature]; X has a 1 appended, which carries the constant terms
    floor: float  # h^2
    whitening: Floats  # [feature, feature], by the covariance that all units share
    centres: Floats  # [unit, feature + 1]: the linear and constant terms of the distance after whitening
    exact_share: float

    @classmethod
    def of(cls, part: Part) -> "Classifier":
        means, values, axes = (part[name].astype(np.float64) for name in ("means", "eigenvalues", "axes"))
        floor = float(part["floor"])
        scaled = axes * np.sqrt(values / (values + floor) / floor)[:, :, None]
        # ln h^2 is taken off each term: the same for every unit, and it keeps g near the feature count.
        volumes = np.log1p(values / floor).sum(axis=1)
        linear = np.concatenate([scaled, -2 * means[:, None] / floor], axis=1)
        offsets = np.column_stack(
            [-np.einsum("uaf,uf->ua", scaled, means), (means**2).sum(axis=1) / floor + volumes]
        )

        spreads = (axes * np.sqrt(values)[:, :, None]).reshape(-1, means.shape[1])
        shared = spreads.T @ spreads / len(means) + floor * np.eye(means.shape[1])
        whitening = np.linalg.cholesky(np.linalg.inv(shared))
        white = means @ whitening
        centres = np.column_stack([-2 * white @ whitening.T, (white**2).sum(axis=1) + volumes.mean()])
        return cls(
            _padded(np.dstack([linear, offsets])),
            floor,
            whitening.astype(np.float32),
            _padded(centres),
            float(part.get("exact_share", EXACT_SHARE)),
        )

    def costs(self, features: Floats, units: Ints) -> Floats:
        """g for each row of features and each of `units`."""
        weights, rows = self.weights[units], _with_ones(features)
        products = weights.reshape(-1, rows.shape[1]) @ rows.T
        return _combine(products.reshape(*weights.shape[:2], len(rows)), self._base(features)).T

    def quick_costs(self, features: Floats) -> Floats:
        """For every unit: g where it is plausible, and a linear estimate, made worse, elsewhere."""
        if not len(features):
            return np.zeros((0, len(self.weights)), np.float32)
        rows, white = _with_ones(features), features @ self.whitening
        costs = self.centres @ rows.T
        costs += np.einsum("sf,sf->s", white, white)
        promise = costs - np.float32(RIVALRY) * costs.min(axis=0)
        sample = promise.ravel()[::SAMPLING]
        rank = int(len(sample) * self.exact_share)
        plausible = promise <= np.partition(sample, rank)[rank]
        costs += ROUGH_PENALTY
        _refine(costs, plausible, self.weights, rows, self._base(features))
        return costs.T

    def _base(self, features: Floats) -> Floats:
        return np.asarray(np.einsum("sf,sf->s", features, features) / np.float32(self.floor))


def _padded(weights: Floats) -> Floats:
    if weights.shape[-1] != FEATURES + 1:
        raise ValueError(f"expected {FEATURES} features")
    padded = np.zeros((*weights.shape[:-1], PADDED), np.float32)
    padded[..., : FEATURES + 1] = weights
    return padded


def _with_ones(features: Floats) -> Floats:
    rows = np.ones((len(features), PADDED), np.float32)
    rows[:, :FEATURES] = features
    return rows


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


@kernel
def _refine(costs: Floats, plausible: Mask, weights: Floats, rows: Floats, base: Floats) -> None:
    """Puts g in place of the plausible estimates. Four spans share each pass over an axis."""
    axes = weights.shape[1] - 1
    chosen = np.zeros(costs.shape[1] + 4, np.uint32)
    for unit in range(len(costs)):
        count = 0
        for span in range(costs.shape[1]):
            chosen[count] = span
            count += plausible[unit, span]
        for place in range(0, count, 4):
            a, b = chosen[place], chosen[min(place + 1, count - 1)]
            c, d = chosen[min(place + 2, count - 1)], chosen[min(place + 3, count - 1)]
            cost_a, cost_b, cost_c, cost_d = base[a], base[b], base[c], base[d]
            for axis in range(axes + 1):
                dot_a = dot_b = dot_c = dot_d = np.float32(0)
                for feature in range(PADDED):
                    weight = weights[unit, axis, feature]
                    dot_a += weight * rows[a, feature]
                    dot_b += weight * rows[b, feature]
                    dot_c += weight * rows[c, feature]
                    dot_d += weight * rows[d, feature]
                if axis < axes:
                    dot_a, dot_b, dot_c, dot_d = (
                        -dot_a * dot_a,
                        -dot_b * dot_b,
                        -dot_c * dot_c,
                        -dot_d * dot_d,
                    )
                cost_a, cost_b, cost_c, cost_d = (
                    cost_a + dot_a,
                    cost_b + dot_b,
                    cost_c + dot_c,
                    cost_d + dot_d,
                )
            costs[unit, a], costs[unit, b], costs[unit, c], costs[unit, d] = cost_a, cost_b, cost_c, cost_d
