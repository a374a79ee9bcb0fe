"""The internal indices against scikit-learn, R's fclust and their formulas over all pairs."""

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import fuzzydata as fd
from fuzzydata import validity
from tests.clustering.methods.test_peers import PEERS
from tests.clustering.tables import KINDS, groups, parts, quietly

OF_DEGREES = ["pc", "pe", "mpc"]
OF_DATA = ["xb", "fukuyama_sugeno", "calinski_harabasz", "silhouette", "fuzzy_silhouette"]


def value(name, data, u, **options):
    arguments = (u,) if name in OF_DEGREES else (data, u)
    return getattr(validity, name)(*arguments, **options)


def points(frame, w):
    """Rows between which the plain squared distance is the fuzzy d²."""
    return np.hstack(parts(frame) * np.array([w, w, 1 - w, 1 - w])[:, None, None])


def squares(a, b):
    return ((a[:, None] - b) ** 2).sum(axis=2)


@pytest.fixture
def u(rng):
    return rng.dirichlet([0.5] * 3, size=90)


@pytest.mark.parametrize("kind", KINDS)
def test_the_indices_follow_their_formulas(kind, u):
    data, _ = groups(kind)
    w = 0.5 if kind == "crisp" else 0.7
    x = data.to_numpy() if kind == "crisp" else points(data, w)
    v, labels = u**1.7, u.argmax(axis=1)
    h = v.T @ x / v.sum(axis=0)[:, None]
    widths = metrics.silhouette_samples(squares(x, x), labels, metric="precomputed")
    gap = np.diff(np.sort(u)[:, -2:])[:, 0]
    assert validity.silhouette_widths(data, u, w=w).to_numpy() == pytest.approx(widths)
    assert validity.silhouette(data, labels, w=w) == pytest.approx(widths.mean())
    assert validity.fuzzy_silhouette(data, u, w=w) == pytest.approx(gap @ widths / gap.sum())
    assert validity.calinski_harabasz(data, u, w=w) == pytest.approx(
        metrics.calinski_harabasz_score(x, labels)
    )
    assert validity.xb(data, u, m=1.7, w=w) == pytest.approx(
        (v * squares(x, h)).sum() / (90 * squares(h, h)[np.triu_indices(3, 1)].min())
    )
    assert validity.fukuyama_sugeno(data, u, m=1.7, w=w) == pytest.approx(
        (v * (squares(x, h) - squares(x.mean(axis=0, keepdims=True), h))).sum()
    )


def test_xb_pf_follows_its_formula_for_prototypes_unlike_the_data(u, rng):
    data, h = groups("interval")[0], groups("trapezoidal", sizes=(1, 1, 1))[0]
    t, x, centres = rng.random((90, 3)), points(data, 0.6), points(h, 0.6)
    d, least = squares(x, centres), squares(centres, centres)[np.triu_indices(3, 1)].min()
    shares = t / t.sum(axis=1, keepdims=True)
    for given, typical, weight in [(u, t, u**2 + shares**2), (None, t, shares**2), (u, None, u**2)]:
        found = validity.xb_pf(data, given, h, typicalities=typical, w=0.6)
        assert found == pytest.approx((weight * d).sum() / (90 * least))


def test_the_functions_give_the_values_of_fclust():
    case = next(case for case in PEERS["cases"] if "validity" in case["expect"])
    data = PEERS["datasets"][case["dataset"]]
    x, expected = np.array(data["rows"]), case["expect"]["validity"]
    u = fd.cluster("~ .", x, tol=1e-12, **case["call"]).memberships.to_numpy()
    for name, number in expected.items():
        found = value(name, x if name in OF_DATA else data["classes"], u)
        assert found == pytest.approx(number, abs=1e-5), name


def test_the_functions_agree_with_a_fit_that_dropped_rows():
    data, _ = groups(gap=3)
    data.iloc[4, 1] = pd.NA
    fit = quietly("~ .", data, 3, w=0.6)
    u, h, expected = fit.memberships, fit.prototypes, fit.validity()
    assert validity.pe(u) == pytest.approx(expected["pe"])
    assert validity.xb(data, u, h, m=1.5, w=0.6) == pytest.approx(expected["xb"])
    assert validity.xb_pf(data, u, h, typicalities=fit.typicalities, w=0.6) == pytest.approx(
        expected["xb_pf"]
    )
    widths = validity.silhouette_widths(data, fit.labels, w=0.6)
    assert widths.index[widths.isna()].tolist() == [4]
    assert widths.mean() == pytest.approx(expected["silhouette"])


@pytest.mark.parametrize("name", OF_DEGREES + OF_DATA)
def test_a_weight_of_two_equals_the_row_twice_across_blocks(name, u, rng):
    data, weights = groups()[0], rng.integers(0, 200, 90)
    rows = np.repeat(np.arange(90), weights)
    assert len(rows) > 8192
    assert value(name, data, u, weights=weights) == pytest.approx(
        value(name, data.iloc[rows], u[rows])
    )


def test_frames_are_matched_by_label_and_arrays_by_position(u):
    data = groups("crisp")[0].rename(index="row {}".format)
    h = pd.DataFrame([[0, 1, 0], [9, 5, 9], [20, 9, 21]], list("abc"), data.columns)
    expected = validity.xb(data.to_numpy(), u, h.to_numpy())
    framed = pd.DataFrame(u, data.index, h.index)
    assert validity.xb(data, framed[::-1], h.iloc[::-1, ::-1]) == pytest.approx(expected)
    assert validity.xb(data, u, h.set_axis([2, 0, 1])) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["xb", "silhouette", "calinski_harabasz"])
def test_the_origin_and_the_unit_do_not_matter(name, u):
    x = groups("crisp")[0]
    for moved in (x + 1e9, x * 1e-9):
        assert value(name, moved, u) == pytest.approx(value(name, x, u), rel=1e-4)


X = [[0.0], [1.0], [5.0], [6.0]]
U = np.array([[0.9, 0.1], [0.8, 0.2], [0.3, 0.7], [0.0, 1.0]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: validity.pc(U.T), "scikit-fuzzy: transpose"),
        (lambda: validity.xb(X, U.T), "2 rows, but data has 4. Transpose"),
        (lambda: validity.pc(np.sqrt(U)), "Divide typicalities"),
        (lambda: validity.pc([[0.5, np.nan]]), "from 0 to 1, but row 0"),
        (lambda: validity.pc(None), "pass its labels"),
        (lambda: validity.pc("u.csv"), "an entry for each row"),
        (lambda: validity.pc([["a", "b"]]), "plain numbers"),
        (lambda: validity.pc([]), "No row"),
        (lambda: validity.pc(U, weights=[1, -1, 1, 1]), "row 1 is -1.*at least 0"),
        (lambda: validity.mpc([1, 1]), "mpc is undefined here: it needs at least two"),
        (lambda: validity.silhouette(X, [1, 2, 3, 4]), "more than one row"),
        (lambda: validity.silhouette(None, U), "In data"),
        (lambda: validity.silhouette(pd.DataFrame({"a": list("wxyz")}), U), "Column 'a'"),
        (lambda: validity.silhouette(X, U, w=0.7), "no fuzzy column"),
        (lambda: validity.silhouette(np.array(X) * 1e200, U), "too large"),
        (lambda: validity.xb(X, U, [[0]]), "1 rows, but there are 2 clusters"),
        (lambda: validity.xb(X, U, [[0], [np.nan]]), "Row 1 of prototypes is incomplete"),
        (lambda: validity.xb(X, np.c_[U, [0] * 4]), "Cluster 3 .* no share"),
        (lambda: validity.xb(pd.DataFrame(X, list("abcd")), pd.DataFrame(U)), "does not match"),
        (lambda: validity.xb_pf(X, U, [[0], [5]], typicalities=U[:, :1]), "the same ones"),
        (lambda: validity.larger_is_better("silhoutte"), "Did you mean 'silhouette'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        call()


@pytest.mark.parametrize("name", OF_DEGREES + OF_DATA)
def test_the_true_partition_is_better_in_the_stated_direction(name, u):
    data, truth = groups()
    better, worse = value(name, data, truth), value(name, data, u)
    assert validity.larger_is_better(name) == (better > worse)
