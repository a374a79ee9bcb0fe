import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.datasets import make_xenaki2014


def test_the_first_experiment_has_the_papers_sizes_means_and_covariance():
    data, classes, prototypes = make_xenaki2014()
    assert classes.value_counts(sort=False).to_dict() == {1: 500, 2: 300, 3: 300}
    assert prototypes.to_numpy().tolist() == [[4.1, 3.7], [2.8, 0.8], [3.5, 5.7]]
    residuals = data - prototypes.loc[classes].to_numpy()
    np.testing.assert_allclose(residuals.groupby(classes).mean(), 0, atol=4 * np.sqrt(0.4 / 300))
    np.testing.assert_allclose(residuals.cov(), 0.4 * np.eye(2), atol=0.06)


def test_the_second_has_fifteen_clusters_of_different_covariances():
    data, classes, prototypes = make_xenaki2014(2)
    assert data.shape == (5000, 2)
    np.testing.assert_allclose(data.groupby(classes).mean(), prototypes, atol=0.1)
    correlations = [rows["x1"].corr(rows["x2"]) for _, rows in data.groupby(classes)]
    assert len(correlations) == 15
    assert min(correlations) < -0.25 < 0.25 < max(correlations)


def test_the_seed_decides_the_draw():
    assert make_xenaki2014(seed=1).data.equals(make_xenaki2014(seed=1).data)
    assert not make_xenaki2014(seed=1).data.equals(make_xenaki2014().data)


@pytest.mark.parametrize("bad", [{"experiment": 3}, {"experiment": "1"}, {"seed": -1}])
def test_bad_arguments_are_named(bad):
    with pytest.raises(fd.FuzzyDataError, match=f"{next(iter(bad))} must be a whole number"):
        make_xenaki2014(**bad)
