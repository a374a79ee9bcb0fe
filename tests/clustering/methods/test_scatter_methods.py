"""Gustafson-Kessel, Gath-Geva, and what all methods with scatter matrices share."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering import GG, GK, Contrast
from fuzzydata.clustering._engine.rows import MemoryRows
from tests.clustering.tables import KINDS, groups, parts, quietly

CRITERIA = ("adaptive", "determinant", "product", "volume", "sand")
METHODS = {"gk": GK(), "gg": GG()} | {name: Contrast(criterion=name) for name in CRITERIA}
REGULARISED = {"shrunk": GK(shrink=0.2, max_condition=5), "noisy": GK(noise="auto")}


def over(methods):
    return pytest.mark.parametrize("method", methods.values(), ids=methods)


def near(kind="crisp", p=2):
    return groups(kind, p=p, gap=4.0)[0]


def covariances(x, v):
    return np.array([np.cov(x.T, aweights=each, bias=True) for each in v.T])


def mahalanobis(x, h, f):
    e = x[:, None] - h
    return np.einsum("igj,gjl,igl->ig", e, np.linalg.inv(f), e)


def shared_out(d, m):
    u = d ** (-1 / (m - 1))
    return u / u.sum(axis=1, keepdims=True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"m": 2, "volumes": (1, 3, 0.5)},
        {"shrink": 0.3, "max_condition": 4},
        {"noise": 4.0},
    ],
    ids=str,
)
def test_gk_is_a_fixed_point_of_its_formulas(options):
    data = near(p=3) * [1, 3, 0.5]
    fit = fd.cluster("~ .", data, k=3, method="gk", tol=1e-11, **options)
    x, u, m = data.to_numpy(), fit.memberships.to_numpy(), fit.params["m"]
    shrink, sphere = options.get("shrink", 0), np.linalg.det(np.cov(x.T)) ** (1 / 3) * np.eye(3)
    values, vectors = np.linalg.eigh((1 - shrink) * covariances(x, u**m) + shrink * sphere)
    values = np.maximum(values, values[:, -1:] / options.get("max_condition", np.inf))
    f = vectors * values[:, None] @ vectors.transpose(0, 2, 1)
    h = (u**m / (u**m).sum(axis=0)).T @ x
    d = (np.array(options.get("volumes", 1)) * np.linalg.det(f)) ** (1 / 3) * mahalanobis(x, h, f)
    if "noise" in options:
        d = np.column_stack([d, np.full(len(x), 16.0)])
    np.testing.assert_allclose(fit.prototypes, h, atol=1e-8)
    np.testing.assert_allclose(u, shared_out(d, m)[:, :3], atol=1e-8)
    assert fit.objective == pytest.approx((shared_out(d, m) ** m * d).sum())
    if not shrink:
        assert np.diff(fit.history).max() <= 1e-12 * fit.objective


@pytest.mark.parametrize("m", [1.5, 2])
def test_gg_is_a_fixed_point_of_its_formulas(m):
    data = near()
    fit = fd.cluster("~ .", data, k=3, method="gg", m=m, tol=1e-11)
    x, u = data.to_numpy(), fit.memberships.to_numpy()
    f, prior = covariances(x, u**m), (u**m).sum(axis=0) / (u**m).sum()
    q = mahalanobis(x, fit.prototypes.to_numpy(), f)
    d = np.sqrt(np.linalg.det(f)) / prior * np.exp(q / 2)
    np.testing.assert_allclose(u, shared_out(d, m), atol=1e-8)
    assert fit.objective == pytest.approx((u**m * d).sum())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{}, {"m": 1.0001}], ids=str)
@pytest.mark.parametrize("method", ["gk", "gg"])
def test_clear_groups_are_found(method, options, kind):
    data, truth = groups(kind)
    fit = fd.cluster("~ .", data, k=3, method=method, **options)
    assert (fit.labels == truth).all()
    assert not fit.notes


def test_gk_from_random_starts_parts_long_clusters_that_fkm_cuts_across():
    side = np.repeat([0, 1], 60)
    for seed in range(5):
        rng = np.random.default_rng(seed)
        data = pd.DataFrame({"along": rng.normal(0, 5, 120), "across": rng.normal(3 * side, 0.3)})
        for method, cells in (("gk", 2), ("fkm", 4)):
            labels = fd.cluster("~ .", data, k=2, method=method, init="random").labels
            assert len(set(zip(labels, side, strict=True))) == cells


@over(METHODS | REGULARISED)
def test_equal_spreads_merge_into_one_coordinate(method):
    data = near("triangular", p=1)
    centre, _, spread, _ = parts(data)[:, :, 0]
    # d² = (2·Δcentre² + 2·Δspread²)/4.
    plain = pd.DataFrame({"centre": centre, "spread": spread}) / np.sqrt(2)
    ours, theirs = (quietly("~ .", each, k=2, method=method, tol=1e-9) for each in (data, plain))
    np.testing.assert_allclose(ours.memberships, theirs.memberships, atol=1e-4)
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-5)
    np.testing.assert_allclose(*parts(ours.prototypes)[2:])


@over(METHODS)
def test_units_change_no_membership(method):
    data = near(p=3)
    start = {"method": method, "init_memberships": np.repeat(np.eye(3), 30, axis=0)}
    expected = fd.cluster("~ .", data, **start).memberships
    for other in (data * [1e9, 1, 1e-9], data + 1e9, data.assign(total=data.x1 * 1e6 + data.x2)):
        np.testing.assert_allclose(quietly("~ .", other, **start).memberships, expected, atol=1e-4)


@over(METHODS)
def test_rounding_does_not_unmerge_equal_spreads(method):
    data, truth = groups("triangular")
    fit = fd.cluster("~ .", data + 1e9, k=3, method=method)
    assert (fit.labels == truth).all()
    assert fit.objective == pytest.approx(fd.cluster("~ .", data, k=3, method=method).objective)


@over(METHODS | REGULARISED)
def test_a_weight_counts_as_repeated_rows(method):
    data, weights = near(), np.tile([0, 1, 2], 30)
    options = {"k": 3, "method": method, "tol": 1e-9}
    weighted = quietly("~ .", data, weights=weights, **options)
    repeated = quietly("~ .", data.loc[data.index.repeat(weights)], **options)
    np.testing.assert_allclose(weighted.prototypes, repeated.prototypes, atol=1e-6)
    assert weighted.objective == pytest.approx(repeated.objective, rel=1e-6)


def test_small_weights_do_not_make_rows_too_few():
    options = {"k": 3, "method": METHODS["volume"]}
    light = fd.cluster("~ .", near(), weights=np.full(90, 1e-3), **options)
    np.testing.assert_allclose(
        light.memberships, fd.cluster("~ .", near(), **options).memberships, atol=1e-5
    )


@over(METHODS | {"shrunk": REGULARISED["shrunk"], "kmeans": Contrast()})
def test_blocks_add_up_to_the_whole(method, monkeypatch):
    data = near()
    options = {"method": method, "init": data.iloc[[0, 30, 60]], "max_iter": 4}
    small = quietly("~ .", data, weights=np.full(90, 100), **options)
    solve = type(method)._solve

    def by_blocks(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(MemoryRows, "whole", None)
            return solve(*arguments)

    monkeypatch.setattr(type(method), "_solve", by_blocks)
    large = data.loc[data.index.repeat(100)]
    one, two = (quietly("~ .", large, n_jobs=n_jobs, **options) for n_jobs in (1, 2))
    assert one.memberships.equals(two.memberships)
    # The first scatter depends a little on the sample of large data.
    np.testing.assert_allclose(one.prototypes, small.prototypes, atol=1e-3)


@over(METHODS | REGULARISED)
def test_new_rows_are_judged_in_every_direction(method):
    data, _ = groups("triangular", p=1)
    fit = fd.cluster("~ .", data, k=3, method=method)
    assert fit.predict(data).memberships.equals(fit.memberships)
    left = np.array([0.7, 0.7, 0.7])
    new = pd.DataFrame({"x1": fd.lr([10, 10, 1e100], [10, 30, 1e100], left, left)})
    assert fit.predict(new).outliers.tolist() == [False, True, True]
    assert np.isfinite(fit.predict(new).memberships.to_numpy()).all()


def test_a_new_row_off_a_line_of_collinear_columns_is_an_outlier():
    data = groups("crisp", p=1)[0].assign(copy=lambda frame: frame.x1)
    new = pd.DataFrame({"x1": [10, 5], "copy": [10, 15]})
    for noise in (None, "auto"):
        fit = fd.cluster("~ .", data, k=3, method="gk", noise=noise)
        assert fit.predict(new).outliers.tolist() == [False, True]


def test_outliers_are_judged_by_the_clusters_shape():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 2)) * [10, 0.1])
    new = pd.DataFrame([[15, 0], [0, 1.0]])
    for method in METHODS.values():
        fit = fd.cluster("~ .", data, k=1, method=method)
        assert fit.predict(new).outliers.tolist() == [False, True]


@pytest.mark.parametrize("method", [GK(noise="auto"), Contrast(criterion="adaptive", noise="auto")])
def test_noise_keeps_a_wild_row_out_of_the_scatter(method):
    data, truth = groups("crisp")
    data.iloc[0] = 1e9
    fit = fd.cluster("~ .", data, k=3, method=method)
    assert fit.outliers[0]
    assert (fit.labels == truth)[1:].all()
    assert not any("singular" in note for note in fit.notes)


SINGULAR = {
    "identical": pd.DataFrame(np.repeat([[0.0, 0], [1, 0], [5, 5]], 10, axis=0)),
    "flat": groups("crisp", p=2)[0].assign(x2=np.repeat([0.0, 9, 3], 30)),
    "wide": groups("crisp", sizes=(6, 6, 6), p=200)[0],
}


@pytest.mark.parametrize("data", SINGULAR.values(), ids=SINGULAR)
@over({name: METHODS[name] for name in ("gk", "gg", "adaptive", "determinant", "product")})
def test_a_singular_scatter_gives_finite_degrees_and_the_remedy(method, data):
    fit = quietly("~ .", data, k=3, method=method)
    np.testing.assert_allclose(fit.memberships.sum(axis=1), 1)
    assert np.isfinite(fit.objective)
    assert any("singular" in note and "shrink=0.1" in note for note in fit.notes)


@pytest.mark.parametrize("data", SINGULAR.values(), ids=SINGULAR)
def test_the_remedy_works(data):
    fit = fd.cluster("~ .", data, k=3, method="gk", shrink=0.1)
    assert fit.labels.tolist() == np.repeat([1, 2, 3], len(data) // 3).tolist()
    assert not any("singular" in note for note in fit.notes)


@over({name: METHODS[name] for name in ("gk", "gg", "adaptive", "determinant", "product")})
def test_a_start_far_from_every_row_ends_finite(method):
    fit = quietly("~ .", near(), method=method, init=[[0, 0], [8, 4], [1e6, 1e6]])
    assert np.isfinite(fit.prototypes.to_numpy()).all()
    np.testing.assert_allclose(fit.memberships.sum(axis=1), 1)
    assert fit.labels.nunique() == 3 or any("No row belongs" in note for note in fit.notes)


def test_gg_says_when_its_objective_overflows():
    data, truth = groups("crisp")
    fit = fd.cluster("~ .", data * 1e120, k=3, method="gg")
    assert (fit.labels == truth).all()
    assert any("objective is too large" in note for note in fit.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "gg", "m": 1}, "m must be"),
        ({"method": "gg", "noise": 1}, "no parameter 'noise'"),
        ({"method": "gk", "shrink": 2}, "shrink must be"),
        ({"method": "gk", "max_condition": 0.5}, "max_condition must be"),
        ({"method": "gk", "volumes": 1}, "one number for each cluster"),
        ({"method": "gk", "volumes": [1, 0, 1]}, "Each of volumes"),
        ({"method": "gk", "volumes": [1, 1]}, "2 values, but k is 3"),
    ],
)
def test_bad_parameters_are_refused(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.cluster("~ .", near(), k=3, **options)


@pytest.mark.parametrize("k", [2, 3, 5])
@pytest.mark.parametrize("init", [None, "random"])
def test_dropping_starts_that_join_an_earlier_run_changes_nothing(k, init, monkeypatch):
    iris = fd.datasets.load_iris()
    quick = quietly("species ~ .", iris, k, "gk", init=init)
    monkeypatch.setattr("fuzzydata.clustering.methods.scatter.gk._JOINED", 0.0)
    whole = quietly("species ~ .", iris, k, "gk", init=init)
    np.testing.assert_array_equal(quick.history, whole.history)
