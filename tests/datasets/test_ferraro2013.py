import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.datasets import make_ferraro2013
from tests.clustering.tables import parts


def test_groups_and_outliers_are_moved_as_in_the_paper():
    data, classes, prototypes = make_ferraro2013(separation=10)
    c1, c2, left, right = parts(data)
    assert classes.tolist() == [1] * 10 + [2] * 10 + [0, 0]
    assert np.floor(c1).T.tolist() == [[0] * 10 + [10] * 10 + [5, 0]] * 2
    assert np.floor(left).T.tolist() == [[0] * 21 + [5]] * 2
    np.testing.assert_allclose([c2, right], [c1, left])
    means = parts(data)[:, :20].reshape(4, 2, 10, 2).mean(axis=2)
    np.testing.assert_allclose(parts(prototypes), means)


def test_the_seed_sets_the_draw():
    assert make_ferraro2013(seed=1).data.equals(make_ferraro2013(seed=1).data)
    assert not make_ferraro2013(seed=1).data.equals(make_ferraro2013().data)


@pytest.mark.parametrize(("name", "value"), [("separation", -1), ("seed", 0.5)])
def test_bad_arguments_are_refused(name, value):
    with pytest.raises(fd.FuzzyDataError, match=name):
        make_ferraro2013(**{name: value})
