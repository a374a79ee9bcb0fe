"""The external indices against scikit-learn and their formulas over all pairs."""

import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import fuzzydata as fd
from fuzzydata import validity

HARD = ["rand", "adjusted_rand", "success_rate"]
FUZZY = ["generalized_rand", "fuzzy_rand", "fuzzy_adjusted_rand", "fuzzy_jaccard"]


def drawn(rng, n, k=4):
    """Three classes, and memberships that lean towards them."""
    classes = rng.integers(3, size=n)
    u = rng.random((n, k)) ** 3 + 0.6 * (classes[:, None] == np.arange(k))
    return classes, u / u.sum(axis=1, keepdims=True)


def test_the_hard_indices_equal_scikit_learn_and_the_best_of_all_matchings(rng):
    classes, u = drawn(rng, 200)
    labels = u.argmax(axis=1)
    assert validity.rand(classes, u) == pytest.approx(metrics.rand_score(classes, labels))
    assert validity.adjusted_rand(classes, labels) == pytest.approx(
        metrics.adjusted_rand_score(classes, labels)
    )
    best = max((np.array(to)[classes] == labels).mean() for to in itertools.permutations(range(4)))
    assert validity.success_rate(classes, 7 - labels) == pytest.approx(best)


@pytest.mark.parametrize(
    ("a", "b"), [([1, 1, 1], [2, 2, 2]), ([1, 2, 3], [3, 2, 1]), ([1, 1, 1], [1, 2, 3])]
)
def test_trivial_partitions_are_scored_as_scikit_learn_does(a, b):
    assert validity.adjusted_rand(a, b) == metrics.adjusted_rand_score(a, b)
    assert validity.fuzzy_adjusted_rand(a, b) == metrics.adjusted_rand_score(a, b)


def test_the_fuzzy_indices_follow_their_formulas(rng):
    classes, u = drawn(rng, 300)
    i, j = np.triu_indices(300, 1)
    least, alike = np.minimum(u[i, :, None], u[j, None, :]), classes[i] == classes[j]
    same, different = (least[:, cells].max(axis=1) for cells in (np.eye(4) == 1, np.eye(4) == 0))
    a, b, c, d = (np.minimum(x, y).sum() for x in (same, different) for y in (alike, ~alike))
    chance = (a + b) * (a + c) / (a + b + c + d)
    similar = 1 - np.linalg.norm(u[i] - u[j], axis=1) / np.sqrt(2)
    assert [getattr(validity, name)(classes, u) for name in FUZZY] == pytest.approx(
        [
            1 - np.abs(similar - alike).mean(),
            (a + d) / (a + b + c + d),
            (a - chance) / (a + (b + c) / 2 - chance),
            a / (a + b + c),
        ]
    )


@pytest.mark.parametrize("name", HARD + FUZZY)
def test_weights_repeat_rows_and_missing_ones_are_left_out(name, rng):
    index, (classes, u), weights = getattr(validity, name), drawn(rng, 60), rng.integers(4, size=60)
    rows = np.repeat(np.arange(2, 60), weights[2:])
    expected = index(classes[rows], u[rows])
    words = pd.Series(classes).map({0: "a", 1: 2.5, 2: ("c", 1)})
    words[0], u[1], weights[:2] = None, np.nan, 3
    assert index(words, u, weights=weights) == pytest.approx(expected)
    assert validity.larger_is_better(name)


@pytest.mark.parametrize("name", HARD + FUZZY)
def test_small_equal_weights_change_nothing(name, rng):
    index, (classes, u) = getattr(validity, name), drawn(rng, 60)
    assert index(classes, u, weights=np.full(60, 1 / 60)) == pytest.approx(index(classes, u))


def test_a_sample_is_seeded_and_near_the_exact_value_even_with_a_heavy_row(rng):
    classes, u = drawn(rng, 3000)
    for weights in (None, np.r_[2000, np.ones(2999)]):
        exact = validity.fuzzy_rand(classes, u, weights=weights, max_rows=None)
        first, again, other = (
            validity.fuzzy_rand(classes, u, weights=weights, max_rows=1000, seed=seed)
            for seed in (0, 0, 1)
        )
        assert first == again != other
        assert [first, other] == pytest.approx([exact, exact], abs=0.02)


def test_all_pairs_are_visited_without_a_matrix_of_them(rng):
    classes, u = drawn(rng, 5000)
    tracemalloc.start()
    validity.fuzzy_rand(classes, u, max_rows=None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000**2 / 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: validity.rand([1, 2], [1, 2, 3]), "3 rows, but classes has 2"),
        (lambda: validity.rand([1], [1]), "rand is undefined here: it needs a pair"),
        (lambda: validity.rand([None, None], [1, 2]), "No row"),
        (lambda: validity.rand(np.eye(2), [1, 2]), "one label for each row, not a table"),
        (lambda: validity.rand(pd.Series([[1], [2]]), [1, 2]), "one label for each row"),
        (lambda: validity.rand([1, 2], [[0, 0], [0, 1]]), "Row 0 .* 0 in every cluster"),
        (lambda: validity.rand(range(2000), range(2000)), "the limit is 1,000"),
        (lambda: validity.fuzzy_rand([1, 2], [1, 2], max_rows=1), "at least 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        call()
