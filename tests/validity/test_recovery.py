import itertools

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.validity import rec, sep
from tests.clustering.tables import groups, parts


@pytest.mark.parametrize("kind", ["interval", "trapezoidal"])
def test_rec_and_sep_sum_over_all_four_parts(kind):
    found, truth = groups(kind, (4,), seed=1)[0], groups("trapezoidal", (4,), seed=2)[0]
    h, true = parts(found), parts(truth)
    errors = [((h[:, order] - true) ** 2).sum() for order in itertools.permutations(range(4))]
    gaps = [((h[:, g] - h[:, j]) ** 2).sum() for g, j in itertools.combinations(range(4), 2)]
    assert rec(found, truth[truth.columns[::-1]]) == pytest.approx(min(errors))
    assert sep(found) == pytest.approx(min(gaps))


def test_the_matching_is_optimal_where_a_greedy_one_is_not():
    assert rec([[0], [3]], [[2], [6]]) == 4 + 9


def test_a_crisp_number_beside_a_fuzzy_one_has_two_centres():
    assert rec(pd.DataFrame({"x": [1.0]}), pd.DataFrame({"x": fd.sym([3], [1])})) == pytest.approx(
        10
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rec([[0], [1]], [[0]]), "2 rows and truth has 1"),
        (lambda: rec([[0, 1]], [[0]]), "2 columns"),
        (lambda: rec(pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]})), "'a', 'b'"),
        (lambda: rec([[np.inf]], [[0]]), "not a finite number"),
        (lambda: sep([[0, 1]]), "at least two prototypes"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        call()
