import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.datasets import make_leski2014


def test_the_first_experiment_has_three_groups_and_a_clump():
    data, classes, prototypes = make_leski2014(outliers=7)
    assert np.bincount(classes).tolist() == [7, 25, 25, 25]
    assert (data[classes == 0] == -6).all(axis=None)
    np.testing.assert_allclose(data.groupby(classes).mean()[1:], prototypes)
    np.testing.assert_allclose(prototypes, [[-4, 4], [4, 4], [4, -4]], atol=0.5)
    assert data.groupby(classes).std()[1:].mean(axis=None) == pytest.approx(0.7, abs=0.1)


def test_the_second_has_heavy_tails_in_wide_noise():
    data, classes, prototypes = make_leski2014(2, outliers=100)
    assert np.bincount(classes).tolist() == [100, 50, 50]
    sizes = np.abs(data[:100].to_numpy() - prototypes.loc[classes[:100]].to_numpy())
    assert np.median(sizes) == pytest.approx(1, abs=0.3)
    assert sizes.max() > 20
    assert 900 < data[100:].abs().max(axis=None) <= 1000


@pytest.mark.parametrize("experiment", [1, 2])
def test_the_seed_alone_sets_the_groups(experiment):
    clean = make_leski2014(experiment, outliers=0, seed=3).data
    assert make_leski2014(experiment, seed=3).data[: len(clean)].equals(clean)
    assert not make_leski2014(experiment, outliers=0).data.equals(clean)


@pytest.mark.parametrize(("name", "value"), [("experiment", 3), ("outliers", -1), ("seed", None)])
def test_bad_arguments_are_refused(name, value):
    with pytest.raises(fd.FuzzyDataError, match=name):
        make_leski2014(**{name: value})
