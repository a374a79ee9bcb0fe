"""The robust start lands on the groups, not on the outliers."""

import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.clustering._engine.robust_start import robust_seeds
from fuzzydata.clustering._engine.rows import Block
from tests.clustering.dirty import centre_error, scattered
from tests.clustering.tables import groups

ANSWERS = np.array([[1, 1, 5], [3, 5, 3], [5, 2, 1]])


def seeds(x, k, seed=0, weights=None):
    return robust_seeds(Block.of(x, weights), k, 5, np.random.default_rng(seed))


@pytest.mark.parametrize(
    "case",
    [
        {},
        {"typo": 1e6},
        {"typo": 1e100},
        {"scatter": 0.2},
        {"scatter": 0.2, "p": 12},
        {"sizes": (180, 20)},
        {"sizes": (180, 20), "scatter": 0.2},
        {"sizes": (5, 5), "typo": 1e4},
    ],
    ids=str,
)
def test_lands_on_the_groups_in_every_draw(case):
    for seed in range(20):
        x, _, centres = scattered(seed, **case)
        assert centre_error(seeds(x, len(centres), seed), centres) < 2


@pytest.mark.parametrize("outliers", [10, 20])
def test_passes_over_a_dense_clump_smaller_than_the_groups(outliers):
    for seed in range(10):
        sample = fd.datasets.make_leski2014(outliers=outliers, seed=seed)
        assert centre_error(seeds(sample.data.to_numpy(), 3, seed), sample.prototypes) < 1


@pytest.mark.parametrize("noise", [0, 0.3, 0.6])
def test_repeated_answers_with_a_typo(noise):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x = np.clip(np.round(rng.normal(ANSWERS.repeat(40, axis=0), noise)), 1, 5)
        assert centre_error(seeds(np.r_[x, [[555, 1, 1]]], 3, seed), ANSWERS) < 1.5


def test_thinning_large_data_keeps_a_much_repeated_row(rng):
    centres = np.array([[0, 0], [8, 8], [8, -8]])
    x = rng.normal(centres.repeat(2700, axis=0), np.repeat([0, 1, 1], 2700)[:, None])
    for seed in range(3):
        assert centre_error(seeds(x, 3, seed), centres) < 0.5


def test_ignores_the_order_of_rows_and_their_units_and_counts_weights(rng):
    x = scattered(0, scatter=0.2)[0]
    weights = rng.integers(1, 4, len(x))
    expected = seeds(x, 3, weights=weights.astype(float))
    np.testing.assert_allclose(seeds(rng.permutation(x.repeat(weights, axis=0)), 3), expected)
    np.testing.assert_allclose(seeds(x * 1e-9, 3, weights=weights / 7), expected * 1e-9)


@pytest.mark.parametrize(("rows", "k"), [(1, 1), (2, 1), (2, 2), (3, 2), (7, 6)])
def test_gives_k_different_seeds_among_few_rows(rng, rows, k):
    assert len(np.unique(seeds(rng.normal(size=(rows, 2)), k), axis=0)) == k


def test_is_open_to_other_methods():
    df, truth = groups()
    assert (fd.cluster("~ .", df, k=3, method="fkm", init="robust").labels == truth).all()
