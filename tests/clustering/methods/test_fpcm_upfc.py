"""`fpcm` and `upfc` against their formulas, written out naively."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from tests.clustering.tables import groups, parts, quietly


def squares(x, h):
    """d² at w = 0.5 between parts by rows by variables, and parts by clusters by variables."""
    return ((x[:, :, None] - h[:, None]) ** 2).sum(axis=(0, 3)) / 4


def naive_fpcm(x, h, n, m, eta):
    d = squares(x, h)
    u, t = d ** (-1 / (m - 1)), d ** (-1 / (eta - 1))
    u, t = u / u.sum(axis=1, keepdims=True), t / (n @ t)
    v = u**m + t**eta
    return u, t, v, n @ (v * d).sum(axis=1)


def naive_upfc(x, h, n, m, eta, a, b):
    d, root = squares(x, h), np.sqrt(h.shape[1])
    beta = np.average(squares(x, np.average(x, 1, n)[:, None])[:, 0], weights=n)
    u, t = d ** (-1 / (m - 1)), np.exp(-b * eta * root * d / beta)
    u /= u.sum(axis=1, keepdims=True)
    v, s = a * u**m + b * t**eta, t**eta
    return u, t, v, n @ (v * d + beta / (eta**2 * root) * (s * np.log(s) - s)).sum(axis=1)


@pytest.mark.parametrize("sizes", [(12, 9, 7), (4000, 3000, 2000)])
@pytest.mark.parametrize(
    ("method", "naive", "given"),
    [
        ("fpcm", naive_fpcm, {"m": 2, "eta": 2}),
        ("fpcm", naive_fpcm, {"m": 2.6, "eta": 1.4}),
        ("upfc", naive_upfc, {"m": 2, "eta": 2, "a": 1, "b": 1}),
        ("upfc", naive_upfc, {"m": 1.7, "eta": 2.5, "a": 2, "b": 0.6}),
    ],
)
def test_every_iteration_is_the_naive_one(method, naive, given, sizes):
    frame, truth = groups(sizes=sizes, gap=4)
    n = np.arange(len(frame)) % 4.0
    start = frame.groupby(truth).mean() + 0.5
    fit = fd.cluster("~ .", frame, method=method, init=start, weights=n, tol=1e-12, **given)
    x, h, losses = parts(frame), parts(start), []
    for _ in fit.history:
        u, t, v, loss = naive(x, h, n, **given)
        h = np.einsum("i,ig,pij->pgj", n, v, x) / (n @ v)[:, None]
        losses.append(loss)
    np.testing.assert_allclose(fit.history, losses, rtol=1e-9)
    assert (np.diff(losses) <= 1e-12 * abs(losses[0])).all()
    np.testing.assert_allclose(parts(fit.prototypes), h, atol=1e-9)
    np.testing.assert_allclose(fit.memberships, u, rtol=1e-7)
    np.testing.assert_allclose(fit.typicalities, np.minimum(t, 1), rtol=1e-7)


def test_fpcm_measures_new_rows_against_the_fitted_ones():
    frame, _ = groups()
    fit = fd.cluster("~ .", frame, 3, "fpcm")
    pd.testing.assert_frame_equal(fit.predict(frame[:2]).typicalities, fit.typicalities[:2])
    np.testing.assert_array_equal(np.diag(fit.predict(fit.prototypes).typicalities), 1)


def test_fpcm_shares_typicality_among_the_rows_on_a_prototype():
    fit = quietly("~ .", np.repeat([[0.0], [8.0]], [4, 2], axis=0), 2, "fpcm")
    np.testing.assert_allclose(fit.typicalities, [[0.25, 0]] * 4 + [[0, 0.5]] * 2, atol=1e-9)


def test_fpcm_takes_small_weights_in_units_of_the_least():
    frame, _ = groups(gap=4)
    n = np.arange(90) % 3 + 1
    whole, small = (fd.cluster("~ .", frame, 3, "fpcm", weights=w) for w in (n, n / n.sum()))
    np.testing.assert_allclose(small.typicalities, whole.typicalities, rtol=1e-4)


@pytest.mark.parametrize(
    ("method", "name", "value", "limit"),
    [
        ("fpcm", "m", 1, 1),
        ("fpcm", "eta", 0.5, 1),
        ("upfc", "m", np.inf, 1),
        ("upfc", "eta", 1, 1),
        ("upfc", "a", 0, 0),
        ("upfc", "b", -1, 0),
    ],
)
def test_bad_parameters_are_refused_with_their_range(method, name, value, limit):
    with pytest.raises(fd.FuzzyDataError, match=f"{name} must be a finite number above {limit}"):
        fd.cluster("~ .", groups()[0], 3, method, **{name: value})
