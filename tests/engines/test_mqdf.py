from itertools import pairwise

import numpy as np
import pytest

from tests.support.samples import sample
from thapal.engines.mqdf.classifier import Classifier
from thapal.engines.mqdf.features import span_features
from thapal.engines.spans import list_spans
from thapal.image.contours import trace
from thapal.image.word import prepare
from thapal.model import bundled_path, load_model


@pytest.fixture(scope="module")
def primitives():
    return prepare(sample("trincomalee.png")).primitives


@pytest.fixture(scope="module")
def part():
    return load_model(bundled_path("tamil", "mqdf")).part("mqdf")


def slow_chain_features(primitives, span):
    _, _, left, top, right, bottom = span
    columns = left + np.floor(np.arange(8) * (right - left) / 7 + 0.5)
    rows = top + np.floor(np.arange(8) * (bottom - top) / 7 + 0.5)
    histogram = np.zeros((7, 7, 4))
    points, ends = trace(primitives.ink)
    for contour in np.split(points, ends[:-1]):
        for (x, y), (next_x, next_y) in pairwise(contour):
            if left <= x < right and top <= y < bottom:
                direction = round(np.arctan2(y - next_y, next_x - x) / (np.pi / 4)) % 4
                histogram[
                    np.searchsorted(rows, y, "right") - 1, np.searchsorted(columns, x, "right") - 1, direction
                ] += 1
    gaussian = np.exp(-0.5 * ((np.arange(7) - 2 * np.arange(4)[:, None]) / 0.95) ** 2)
    gaussian *= 2 / gaussian.sum(axis=1, keepdims=True)
    cells = np.einsum("ry,cx,yxd->rdc", gaussian, gaussian, histogram)
    return np.sqrt(cells.ravel() / max(bottom - top, 1.5 * primitives.spread))


def test_cumulative_histograms_give_the_features_of_counting_each_span_afresh(primitives):
    spans = list_spans(primitives)[::11]
    for span, features in zip(spans, span_features(primitives, spans), strict=True):
        assert features[:64] == pytest.approx(slow_chain_features(primitives, span), abs=1e-4)


def test_the_matrix_form_is_the_papers_equation(primitives, part):
    features, units = span_features(primitives, list_spans(primitives)[:5]), np.array([0, 17, 155])
    floor = float(part["floor"])
    for x, costs in zip(features, Classifier.of(part).costs(features, units), strict=True):
        for unit, cost in zip(units, costs, strict=True):
            offset, values = x - part["means"][unit], part["eigenvalues"][unit]
            along = part["axes"][unit].astype(float) @ offset
            g = (offset @ offset - (values / (values + floor) * along**2).sum()) / floor + np.log(
                values + floor
            ).sum()
            assert cost == pytest.approx(g - len(values) * np.log(floor), rel=1e-3)


def test_the_quick_costs_are_exact_for_the_best_units(primitives, part):
    classifier, features = Classifier.of(part), span_features(primitives, list_spans(primitives))
    exact, quick = classifier.costs(features, np.arange(156)), classifier.quick_costs(features)
    best = np.argsort(exact, axis=None)[:10]
    assert np.isclose(quick.ravel()[best], exact.ravel()[best], rtol=1e-3).mean() >= 0.9
