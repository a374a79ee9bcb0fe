import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics import pairwise_distances
from sklearn.preprocessing import scale

import fuzzydata as fd
from tests.core.fuzzy_values import naive_variance


@pytest.fixture
def df(rng):
    a, b = np.sort(rng.normal(size=(2, 4, 6)), axis=1)
    columns = {"a": fd.trap(*a), "b": fd.tri(*b[:3], sides="elliptic"), "z": rng.normal(size=6)}
    return pd.DataFrame(columns, index=list("uvwxyy"))


@pytest.mark.parametrize("w", [0, 0.5, 0.8, 1])
def test_parts_is_the_papers_distance(df, w):
    parts = df.fuzzy.to_xarray().to_numpy()
    gaps = (parts[:, None] - parts) * [w, w, 1 - w, 1 - w]
    result = df.fuzzy.distances(". + z", w=w)
    assert_allclose(result, np.sqrt(np.square(gaps).sum(axis=(2, 3))))
    assert result.equals(result.T)
    assert result.index.equals(df.index)


def test_cuts_is_the_distance_behind_the_variance(df):
    expected = sum(2 * naive_variance(df[name].iloc[[0, 3]]) for name in "ab")
    assert df.fuzzy.distances(metric="cuts").loc["u", "x"] ** 2 == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("options", [{"w": 0.9}, {"metric": "cuts"}])
def test_crisp_tables_have_euclidean_distances(rng, options):
    x = rng.normal(size=(8, 3)) * [1, 10, 100]
    for standardize, points in ((False, x), (True, scale(x))):
        result = pd.DataFrame(x).fuzzy.distances(standardize=standardize, **options)
        assert_allclose(result, pairwise_distances(points))


@pytest.mark.parametrize("metric", ["parts", "cuts"])
def test_missing_rows_stay_and_do_not_move_the_others(df, metric):
    expected = df.iloc[1:].fuzzy.standardize().fuzzy.distances(metric=metric)
    df.iloc[0, 0] = None
    result = df.fuzzy.distances(metric=metric, standardize=True)
    assert result["u"].isna().all()
    assert_allclose(result.iloc[1:, 1:], expected)


@pytest.mark.parametrize("metric", ["parts", "cuts"])
@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_units_carry_over(df, metric, factor):
    result = (df * factor).fuzzy.distances(metric=metric)
    assert_allclose(result / factor, df.fuzzy.distances(metric=metric))


def test_too_many_rows_are_refused_with_the_limit():
    with pytest.raises(fd.FuzzyDataError, match=r"80\.0 GB; the limit is 20,000 rows"):
        pd.DataFrame({"x": np.zeros(100_000)}).fuzzy.distances()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"w": 2}, "w must be"),
        ({"metric": "cut"}, "Did you mean 'cuts'"),
        ({"metric": "cuts", "w": 0.7}, "w belongs to"),
        ({"formula": "empty"}, "No row has a value"),
    ],
)
def test_bad_arguments_are_refused(df, options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        df.assign(empty=np.nan).fuzzy.distances(**options)
