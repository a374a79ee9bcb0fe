"""What every registered method promises, with its default parameters."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering.methods import METHODS
from tests.clustering.tables import KINDS, groups, parts, quietly

pytestmark = pytest.mark.parametrize("method", METHODS)


def degrees(fit):
    return pd.concat([fit.memberships, fit.typicalities], axis=1).to_numpy()


@pytest.mark.parametrize("kind", KINDS)
def test_three_clear_groups_are_recovered(method, kind):
    frame, truth = groups(kind)
    fit = fd.cluster("~ .", frame, 3, method)
    assert type(fit) is fd.Clustering
    assert fit.converged
    assert fit.labels.tolist() == truth.tolist()
    assert ((degrees(fit) >= 0) & (degrees(fit) <= 1)).all()
    if fit.memberships is not None:
        np.testing.assert_allclose(fit.memberships.sum(axis=1), 1)

    assert fit.prototypes.dtypes.equals(frame.dtypes)
    c1, c2, left, right = parts(fit.prototypes.astype("fuzzy"))
    assert (np.array([c2 - c1, left, right]) >= 0).all()
    means = parts(frame.astype("fuzzy").groupby(truth).mean())
    np.testing.assert_allclose([c1, c2], means[:2], atol=1.5)
    if kind == "triangular":
        np.testing.assert_allclose([c1, left], [c2, right], atol=1e-9)

    again = fit.predict(frame)
    assert again.labels.equals(fit.labels)
    assert again.outliers.equals(fit.outliers)
    np.testing.assert_array_equal(
        degrees(fd.cluster("~ .", frame, 3, method, n_jobs=1)), degrees(fit)
    )


@pytest.mark.parametrize("kind", ["crisp", "trapezoidal"])
def test_a_change_of_units_changes_no_label(method, kind):
    frame, _ = groups(kind, gap=5)
    labels = quietly("~ .", frame, 3, method).labels
    for changed in (frame * 1e-9, frame * 1e9, frame + 1e9):
        fit = quietly("~ .", changed, 3, method)
        assert np.isfinite(degrees(fit)).all()
        assert fit.labels.equals(labels)


def test_missing_rows_standardising_and_choosing_k_work_together(method):
    frame, truth = groups()
    frame["x2"] *= 1000
    frame.loc[5, "x3"] = pd.NA
    fit = fd.cluster("~ .", frame, method=method, standardize=True)
    assert fit.labels.isna().tolist() == [row == 5 for row in frame.index]
    assert fit.labels.dropna().tolist() == np.delete(truth, 5).tolist()
    assert "Rows dropped" in fit.summary().as_text()


def test_the_biplot_is_drawn(method):
    from matplotlib.figure import Figure

    ax = fd.cluster("~ .", groups()[0], 3, method).plot.biplot(ax=Figure().add_subplot())
    assert {"1", "2", "3", "x1"} <= {text.get_text() for text in ax.texts}


def test_parameters_are_tuned_or_it_is_said_why_not(method):
    frame, truth = groups()
    if not METHODS[method]._grid:
        with pytest.raises(fd.FuzzyDataError, match="nothing to tune"):
            fd.cluster("~ .", frame, 3, method, tune="fast")
        return
    fit = fd.cluster("~ .", frame, 3, method, tune="fast")
    assert len(fit.selection) > 1
    assert fit.labels.tolist() == truth.tolist()
