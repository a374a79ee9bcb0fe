"""The outlier rule's scale is a standard deviation, by SciPy's account of the normal."""

import numpy as np
import pytest
from scipy import stats

from fuzzydata.clustering._engine.outliers import ArrayDeviations, OutlierRule


def test_the_scale_of_normal_values_is_their_deviation():
    z = stats.norm(10, 0.5).ppf((np.arange(100_001) + 0.5) / 100_001)
    rule = OutlierRule.estimate(ArrayDeviations(z, None), 1.0, 2.5)
    assert (rule.centre, rule.scale) == pytest.approx((10, 0.5), rel=1e-4)


def test_where_most_rows_tie_the_scale_is_that_of_a_normal_with_their_mean_deviation():
    z = np.array([2.0] * 7 + [1.0, 4.0, 9.0])  # on average 1 from their median
    rule = OutlierRule.estimate(ArrayDeviations(z, None), 1.0, 2.5)
    assert stats.halfnorm(scale=rule.scale).mean() == pytest.approx(1.0, rel=1e-12)
