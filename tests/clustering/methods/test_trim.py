"""`trim=`, against a naive loop and against the fit of the clean rows."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import fuzzydata as fd
from tests.clustering.dirty import centre_error
from tests.clustering.tables import groups, parts, quietly

each_method = pytest.mark.parametrize("method", ["fkm", "kmeans", "gk"])


def with_wild_rows(seed, wild="scattered", sizes=(54, 53, 53)):
    """Three groups, then a tenth as many wild rows."""
    rng = np.random.default_rng(seed)
    truth = np.repeat([0, 1, 2], sizes)
    clean = np.array([[0, 0], [8, 0], [0, 8]])[truth] + rng.normal(size=(len(truth), 2))
    count = len(truth) // 10
    angle = rng.uniform(0, 2 * np.pi, count)
    far = {
        "scattered": np.c_[np.cos(angle), np.sin(angle)] * rng.uniform(30, 300, (count, 1)),
        "together": rng.normal(size=(count, 2)) + 60,
        "typed": np.c_[np.full(count, 9999), clean[:count, 1]],
    }[wild]
    return pd.DataFrame(np.r_[clean, far], columns=["x", "y"]), truth


def naive(method, x, h, v):
    """The memberships and each row's loss, at these prototypes and weights."""
    e = x[:, None] - h
    d, m = (e**2).sum(axis=2), 1.5
    if method == "gk":
        f = np.einsum("ig,igj,igl->gjl", v, e, e) / v.sum(axis=0)[:, None, None]
        d = np.sqrt(np.linalg.det(f)) * np.einsum("igj,gjl,igl->ig", e, np.linalg.inv(f), e)
    u = 1.0 * (d == d.min(axis=1, keepdims=True)) if method == "kmeans" else d ** (-1 / (m - 1))
    u /= u.sum(axis=1, keepdims=True)
    return u, (u**m * d).sum(axis=1)


@each_method
@pytest.mark.parametrize("sizes", [(54, 53, 53), (3000, 3000, 3000)])
def test_the_fit_is_a_fixed_point_of_the_naive_formula(method, sizes):
    frame, _ = with_wild_rows(0, sizes=sizes)
    given = {} if method == "kmeans" else {"m": 1.5}
    fit = fd.cluster("~ .", frame, 3, method, trim=0.15, tol=1e-11, starts=1, **given)
    x, h, kept = frame.to_numpy(), fit.prototypes.to_numpy(), ~fit.outliers.to_numpy(bool)
    v = fit.memberships.to_numpy() ** 1.5 * kept[:, None]
    u, loss = naive(method, x, h, v)
    assert set(np.argsort(-loss)[: len(x) * 15 // 100]) == set(np.flatnonzero(~kept))
    np.testing.assert_allclose(fit.memberships, u, atol=1e-8)
    np.testing.assert_allclose(h, v.T @ x / v.sum(axis=0)[:, None], atol=1e-8)
    assert fit.objective == pytest.approx(loss[kept].sum())
    assert (np.diff(fit.history) <= 1e-10 * fit.objective).all()
    assert fit.outliers.equals((fit.outlier_scores > fit.outlier_cutoff).astype("boolean"))


@each_method
@pytest.mark.parametrize("wild", ["scattered", "together", "typed"])
def test_sixteen_wild_rows_among_176_do_not_move_three_groups(method, wild):
    for seed in range(3):
        frame, _ = with_wild_rows(seed, wild)
        fit = fd.cluster("~ .", frame, 3, method, trim=16 / 176)
        assert fit.outliers.tolist() == [False] * 160 + [True] * 16
        clean = fd.cluster("~ .", frame[:160], 3, method)
        assert centre_error(fit.prototypes, clean.prototypes) < 1e-5


@each_method
def test_the_indices_and_the_choice_of_k_ignore_the_trimmed_rows(method):
    frame, _ = with_wild_rows(1)
    fit = fd.cluster("~ .", frame, [2, 3, 4], method, trim=16 / 176)
    clean = fd.cluster("~ .", frame[:160], 3, method)
    pd.testing.assert_series_equal(fit.validity(), clean.validity(), rtol=1e-4)


def test_the_silhouette_figure_has_the_mean_of_the_kept_rows():
    fit = fd.cluster("~ .", with_wild_rows(1)[0], 3, "fkm", trim=0.1)
    ax = fit.plot.silhouette(ax=Figure().add_subplot())
    marked = [line.get_xdata()[0] for line in ax.lines]
    assert pytest.approx(fit.validity()["silhouette"]) in marked


@each_method
def test_fuzzy_rows_are_trimmed_predicted_and_saved(method, tmp_path):
    frame, truth = groups(sizes=(40, 40, 40), p=2)
    frame.loc[[7, 50], "x1"] = fd.tri(-90, 5, 95)  # wild in its spreads
    fit = fd.cluster("~ .", frame, 3, method, trim=0.02)
    assert fit.outliers[fit.outliers].index.tolist() == [7, 50]
    assert (fit.labels == truth).drop([7, 50]).all()
    assert "trimmed rows" in fit.summary().as_text()
    fit.save(tmp_path / "fit.nc")
    new = pd.concat([frame[:9], frame[:1] + 40])
    flags = fd.load(tmp_path / "fit.nc").predict(new).outliers
    assert np.flatnonzero(flags).tolist() == [7, 9]


@each_method
def test_a_weight_of_two_is_the_row_twice(method):
    frame, _ = with_wild_rows(2)
    n, start = np.arange(176) % 4, [[0, 0], [8, 0], [0, 8]]
    weighted = fd.cluster("~ .", frame, 3, method, trim=0.17, init=start, weights=n)
    repeated = fd.cluster("~ .", frame.loc[frame.index.repeat(n)], 3, method, trim=0.17, init=start)
    np.testing.assert_allclose(weighted.prototypes, repeated.prototypes, atol=1e-6)
    assert weighted.outliers.repeat(n).equals(repeated.outliers)


def test_weights_that_add_up_to_one_are_trimmed_by_share():
    frame, _ = with_wild_rows(2)
    fit = fd.cluster("~ .", frame, 3, "fkm", trim=16 / 176, weights=np.full(176, 1 / 176))
    assert fit.outliers.tolist() == [False] * 160 + [True] * 16


@pytest.mark.parametrize(("trim", "flagged", "mean"), [(0.15, 4, 100 / 17), (0.05, 0, 300 / 19)])
def test_equal_rows_share_the_cut(trim, flagged, mean):
    x = np.repeat([[-1.0], [1.0], [100.0]], [8, 8, 4], axis=0)
    fit = fd.cluster("~ .", x, 1, "kmeans", trim=trim)
    assert (fit.outliers.sum(), fit.prototypes.iloc[0, 0]) == (flagged, pytest.approx(mean))


def test_rows_on_their_prototypes_are_no_outliers():
    x = np.repeat([[0.1], [0.7], [1.3]], [11, 7, 3], axis=0)
    assert not quietly("~ .", x, 3, "kmeans", trim=0.3).outliers.any()


def test_a_cut_that_the_sample_misses_is_still_exact(rng):
    x, n = rng.normal(size=(30_000, 1)), np.ones(30_000)
    x[:40], n[:40] = rng.uniform(50, 60, (40, 1)), rng.pareto(0.8, 40).round() * 20 + 1
    fit = fd.cluster("~ .", x, 1, "kmeans", trim=0.3, weights=n, init=[[0]])
    squares = np.sort(np.repeat((x[:, 0] - fit.prototypes.iloc[0, 0]) ** 2, n.astype(int)))
    assert fit.objective == pytest.approx(squares[: -(len(squares) * 3 // 10)].sum(), rel=1e-9)


def test_dask_trims_the_same_rows():
    frame, _ = with_wild_rows(3, sizes=(3000, 3000, 3000))
    lazy, eager = (
        fd.cluster("~ .", data, 3, "fkm", trim=0.1, starts=1)
        for data in (dd.from_pandas(frame, npartitions=3), frame)
    )
    np.testing.assert_allclose(lazy.prototypes, eager.prototypes, atol=1e-7)
    assert lazy.outliers.compute().tolist() == eager.outliers.tolist()


@each_method
def test_nothing_to_trim(method):
    frame, _ = groups()
    plain, zero = (fd.cluster("~ .", frame, 3, method, trim=trim) for trim in (None, 0))
    np.testing.assert_array_equal(parts(zero.prototypes), parts(plain.prototypes))
    tiny = fd.cluster("~ .", frame, 3, method, trim=0.01)
    assert not tiny.outliers.any()
    assert any("less than one row" in note for note in tiny.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trim": -0.1}, "at least 0 and at most 0.5"),
        ({"trim": 10}, "at least 0 and at most 0.5"),
        ({"trim": "auto"}, "at least 0 and at most 0.5"),
        ({"trim": 0.1, "noise": 3}, "trim or noise, not both"),
        ({"trim": 0.1, "outlier_cutoff": 3}, "Leave outlier_cutoff out"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.cluster("~ .", groups()[0], 3, "fkm", **options)


def test_the_cutoff_of_a_trimmed_fit_cannot_be_changed():
    with pytest.raises(fd.FuzzyDataError, match="change trim"):
        fd.cluster("~ .", groups()[0], 3, "fkm", trim=0.1).with_outlier_cutoff(3)
