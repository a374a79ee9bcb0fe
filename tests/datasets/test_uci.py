import numpy as np
import pytest
import sklearn.datasets

from fuzzydata.datasets import load_iris, load_wine


@pytest.mark.parametrize(
    ("load", "classes"), [(load_iris, "species"), (load_wine, "cultivar")], ids=["iris", "wine"]
)
def test_the_values_are_scikit_learns_under_names_that_a_formula_takes(load, classes):
    ours, theirs = load(), getattr(sklearn.datasets, load.__name__)()
    assert ours.columns[-1] == classes
    assert all(name.isidentifier() for name in ours.columns)
    np.testing.assert_array_equal(ours[classes].cat.codes, theirs.target)
    np.testing.assert_array_equal(ours.drop(columns=classes), theirs.data, strict=True)
