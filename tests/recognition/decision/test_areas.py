import numpy as np
import pytest

from thapal.recognition.decision.areas import Area, Areas
from thapal.recognition.decision.cells import Cells
from thapal.recognition.decision.codes import exactly


def test_sparse_sums_are_the_dense_ones():
    rng, counts = np.random.default_rng(0), [50, 20, 0, 6, 3]
    columns = [np.arange(50), *(rng.integers(-1, count, 50) for count in counts[1:])]
    sums = [
        [(area, rng.integers(-1, counts[area], 3), rng.random(3)) for area in areas]
        for areas in ([Area.CELL, Area.POSTCODE], [Area.CITY], [Area.DISTRICT, Area.DISTRICT, Area.STATE])
    ]
    cells, odds = Areas(columns, counts).summed(*sums)
    for terms, row in zip(sums, odds, strict=True):
        dense = sum(
            values @ ((ids[:, None] == columns[area]) & (columns[area] >= 0)) for area, ids, values in terms
        )
        assert np.bincount(cells, row, 50) == pytest.approx(dense)


def test_a_code_s_chance_is_the_product_of_its_digits(india):
    gazetteer, chances = india.lexicon.gazetteer, np.random.default_rng(0).dirichlet(np.ones(10), 6)
    wanted = [chances[range(6), list(map(int, code))].prod() for code in list(gazetteer.postcodes)[::500]]
    assert exactly(Cells(gazetteer), chances)[::500] == pytest.approx(wanted)
