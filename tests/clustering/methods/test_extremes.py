"""The searches that avoid a matrix of all pairs, against that matrix."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from fuzzydata.clustering.methods.common.farthest import farthest_pair, largest_isolation


def cloud(shape, n, p):
    rng = np.random.default_rng([n, p])
    x = rng.normal(size=(n, p))
    x = {
        "blob": x,
        "groups": x + 8 * rng.normal(size=(3, p))[np.arange(n) % 3],
        "sphere": x / np.linalg.norm(x, axis=1, keepdims=True),
        "heavy tails": rng.standard_cauchy(size=(n, p)),
        "grid": rng.integers(0, 40, size=(n, p)).astype(float),
    }[shape]
    return np.unique(x, axis=0)


@pytest.mark.parametrize("shape", ["blob", "groups", "sphere", "heavy tails", "grid"])
@pytest.mark.parametrize(("n", "p"), [(2, 2), (9, 3), (257, 2), (1100, 3), (1100, 30)])
def test_the_extremes_are_exact(shape, n, p):
    x = cloud(shape, n, p)
    d = squareform(pdist(x, "sqeuclidean"))
    assert d[farthest_pair(x)] == pytest.approx(d.max(), rel=1e-8)
    np.fill_diagonal(d, np.inf)
    assert largest_isolation(x) == pytest.approx(d.min(axis=1).max(), rel=1e-12)


@pytest.mark.parametrize("unit", [1.0, 0.1, 1e-9, 7e9])
def test_of_pairs_that_tie_the_first_wins_in_any_units(unit):
    grid = np.mgrid[:20, :20].reshape(2, -1).T
    assert farthest_pair(grid * unit) == (0, 399)
