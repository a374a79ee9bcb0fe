"""The examples of Rousseeuw, Trauwaert and Kaufman (1995)."""

import numpy as np
import pytest

import fuzzydata as fd


def test_the_points_are_numbered_as_in_table_1():
    points = fd.datasets.load_rousseeuw1995()
    assert points.shape == (22, 2)
    assert points.loc[[1, 6, 13, 22]].to_numpy().tolist() == [[1, 9], [7, 14], [7, 7], [8, 1]]


def test_a_sample_follows_its_truth():
    data, classes, prototypes = fd.datasets.make_rousseeuw1995(
        sizes=(2000, 3000), p=2, separation=5
    )
    by_class = data.groupby(classes)
    assert by_class.size().tolist() == [3000, 2000]
    assert prototypes.to_numpy().tolist() == [[0, 0], [5, 0]]
    np.testing.assert_allclose(by_class.mean(), prototypes, atol=0.06)
    np.testing.assert_allclose(by_class.std(), [[1, 1], [0.5, 0.5]], rtol=0.05)


def test_the_seed_fixes_the_sample():
    first, again, other = (fd.datasets.make_rousseeuw1995(seed=seed).data for seed in (1, 1, 2))
    assert first.shape == (64, 4)
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    "bad", [{"sizes": 8}, {"sizes": (8, 0)}, {"p": 0}, {"separation": -1}, {"seed": 0.5}], ids=str
)
def test_bad_arguments_are_refused(bad):
    with pytest.raises(fd.FuzzyDataError, match=f"{next(iter(bad))} must"):
        fd.datasets.make_rousseeuw1995(**bad)
