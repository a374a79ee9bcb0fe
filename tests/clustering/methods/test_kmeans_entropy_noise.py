"""Hard k-means, the entropy method and the noise cluster."""

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import KMeans

import fuzzydata as fd
from tests.clustering.tables import groups, parts

NOISY = ["fkm", "entropy", "contrast", "gk", "medoids", "relational"]


def test_kmeans_equals_scikit_learns_from_the_same_start():
    x = groups("crisp", gap=2)[0].to_numpy()
    ours = fd.cluster("~ .", x, method="kmeans", init=x[:3], tol=0)
    theirs = KMeans(3, init=x[:3], tol=0).fit(x)
    np.testing.assert_allclose(ours.prototypes, theirs.cluster_centers_, atol=1e-10)
    np.testing.assert_array_equal(ours.memberships, np.eye(3)[theirs.labels_])
    assert ours.objective == pytest.approx(theirs.inertia_)


def test_an_emptied_cluster_keeps_its_prototype_and_is_noted():
    with pytest.warns(fd.FuzzyDataWarning, match="No row belongs mainly to cluster 2"):
        fit = fd.cluster("~ .", np.arange(6.0)[:, None], method="kmeans", init=[[1], [99]])
    assert fit.prototypes["x1"].tolist() == [2.5, 99]


def test_entropy_with_noise_is_a_fixed_point_of_the_naive_formula():
    frame, _ = groups(gap=4)
    fit = fd.cluster("~ .", frame, 3, "entropy", temperature=1.5, noise=2.5, tol=1e-12)
    x, h = parts(frame), parts(fit.prototypes)
    d = np.c_[((x[:, :, None] - h[:, None]) ** 2).sum(axis=(0, 3)) / 4, np.full(90, 2.5**2)]
    u = np.exp(-d / 1.5) / np.exp(-d / 1.5).sum(axis=1, keepdims=True)
    np.testing.assert_allclose(fit.memberships, u[:, :3], atol=1e-10)
    means = np.einsum("ig,pij->pgj", u[:, :3], x) / u[:, :3].sum(axis=0)[:, None]
    np.testing.assert_allclose(h, means, atol=1e-9)
    assert fit.objective == pytest.approx((u * d + 1.5 * u * np.log(u)).sum())
    assert fit.outliers.tolist() == (u.argmax(axis=1) == 3).tolist()
    assert (np.diff(fit.history) <= 1e-10).all()


def test_the_default_temperature_is_about_twice_the_variance_within_clusters():
    frame, _ = groups("crisp", sizes=(500,) * 3)
    fit = fd.cluster("~ .", 7 * frame, 3, "entropy")
    assert fit.params["temperature"] == pytest.approx(2 * 7**2, rel=0.15)


@pytest.mark.parametrize("method", NOISY)
@pytest.mark.parametrize("unit", [1, 1e6])
def test_automatic_noise_takes_the_far_rows_and_leaves_the_groups(method, unit, rng):
    clean, truth = groups("crisp", sizes=(50, 50, 50))
    far = rng.choice([-1, 1], (12, 3)) * rng.uniform(60, 300, (12, 3))
    frame = unit * pd.concat([clean, pd.DataFrame(far, columns=clean.columns)], ignore_index=True)
    fit = fd.cluster("~ .", frame, 3, method, noise="auto")
    assert fit.labels[:150].tolist() == truth.tolist()
    assert fit.outliers[150:].all()
    assert fit.outliers[:150].sum() <= 7
    assert fit.predict(frame).outliers.equals(fit.outliers)


def test_noise_is_refused_where_it_has_no_meaning():
    with pytest.raises(fd.FuzzyDataError, match="'pfkm' has no parameter 'noise'"):
        fd.cluster("~ .", groups()[0], noise=2)
    with pytest.raises(fd.FuzzyDataError, match="noise must be"):
        fd.cluster("~ .", groups()[0], method="fkm", noise=0)
