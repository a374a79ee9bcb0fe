import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fuzzydata.core.values.array import FuzzyArray
from fuzzydata.stats.standardize import location_scale, standardize


def column(corners, dtype=None):
    return pd.Series(FuzzyArray(corners, dtype))


@pytest.fixture
def corners(rng):
    return np.sort(rng.integers(0, 99, (4, 30)).astype(float), axis=0)


def test_both_centres_are_pooled_and_missing_rows_ignored(corners):
    corners[:, 3] = np.nan
    expected = np.nanmean(corners[1:3]), np.nanstd(corners[1:3])
    assert_allclose(location_scale(column(corners)), expected)


def test_a_weight_equals_repeating_the_row(corners, rng):
    weights = rng.integers(0, 4, 30)
    repeated = column(np.repeat(corners, weights, axis=1))
    assert_allclose(location_scale(column(corners), weights * 1.0), location_scale(repeated))


@pytest.mark.parametrize(("factor", "shift"), [(1, 1e9), (1e-200, 0), (1e200, 0)])
def test_the_scale_follows_a_change_of_units(corners, factor, shift):
    _, scale = location_scale(column(corners * factor + shift))
    assert_allclose(scale, corners[1:3].std() * factor, rtol=1e-13)


@pytest.mark.parametrize("values", [[0.1] * 7, [0.3, 0.1 + 0.2], [0, 0], [np.nan], [1e9 + 0.1] * 3])
def test_a_constant_column_has_scale_one(values):
    assert location_scale(pd.Series(values))[1] == 1


def test_standardize_scales_spreads_and_keeps_all_else(corners):
    frame = pd.DataFrame({"x": column(corners, "fuzzy[parabolic]"), "age": range(30), "tag": "a"})
    frame.index = [7] * 30
    result = standardize(frame)
    assert_allclose(result.x.array.corners, (corners - corners[1:3].mean()) / corners[1:3].std())
    assert result.x.dtype == frame.x.dtype
    pd.testing.assert_frame_equal(result[["age", "tag"]], frame[["age", "tag"]])
    assert_allclose(frame.x.array.corners, corners)
    assert standardize(frame, "~ age").age.std(ddof=0) == pytest.approx(1)
    assert frame.age.tolist() == list(range(30))
