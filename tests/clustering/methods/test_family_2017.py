"""fkm, pkm, cpkm and pfkm against the formulas written out naively, and on real data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzydata as fd
from tests.clustering.tables import KINDS, groups, parts, quietly

FAMILY = ["fkm", "pkm", "cpkm", "pfkm"]
TIGHT = {"tol": 1e-13, "max_iter": 20000}


def noisy_spreads():
    """Trapezoids whose spreads vary more than their centres, which puts w inside its bounds."""
    rng = np.random.default_rng(1)
    c1 = rng.normal(size=(2, 60)) * 0.6 + np.repeat([0, 8, 16], 20)
    core, left, right = rng.uniform(size=(3, 2, 60))
    return pd.DataFrame(
        {f"x{j}": fd.lr(c1[j], c1[j] + core[j], 2 * left[j], 6 * right[j]) for j in range(2)}
    )


def squares(x, h):
    gaps = ((x[:, :, None] - h[:, None]) ** 2).sum(axis=3)
    return gaps[0] + gaps[1], gaps[2] + gaps[3]


def naive(x, h, w, degrees):
    """Alternate degrees, prototypes and w, as in equations 21 to 29 of the 2017 paper."""
    for _ in range(3000):
        dc, ds = squares(x, h)
        d = w**2 * dc + (1 - w) ** 2 * ds
        u, t, v, penalty = degrees(d)
        h = np.einsum("ig,pij->pgj", v, x) / v.sum(axis=0)[:, None]
        dc, ds = squares(x, h)
        w = max((v * ds).sum() / (v * (dc + ds)).sum(), 0.5)
    return {"h": h, "w": w, "u": u, "t": t, "v": v, "d": d, "loss": (v * d).sum() + penalty}


def mixture(m, eta=2.0, a=1.0, b=0.0, gamma=0.0):
    def degrees(d):
        u = d ** (-1 / (m - 1))
        u /= u.sum(axis=1, keepdims=True)
        t = 1 / (1 + (b * d / gamma) ** (1 / (eta - 1))) if b else np.ones_like(d)
        penalty = (gamma * (1 - t) ** eta).sum()
        return u if a else None, t if b else None, a * u**m + b * t**eta, penalty

    return degrees


def exponential(eta, beta, k):
    def degrees(d):
        t = np.exp(-eta * np.sqrt(k) * d / beta)
        v = t**eta
        return None, t, v, beta / (eta**2 * np.sqrt(k)) * (v * np.log(v) - v).sum()

    return degrees


@pytest.mark.parametrize(
    "call",
    [
        {"method": "fkm", "m": 1.7},
        {"method": "pkm", "m": 2, "eta": 1.6},
        {"method": "cpkm", "m": 2, "eta": 2.5},
        {"method": "pfkm", "m": 1.5, "eta": 2, "a": 3, "b": 1},
        {"method": "pfkm", "m": 2.2, "eta": 1.7, "a": 0.5, "b": 2.5},
    ],
    ids=str,
)
def test_lopsided_trapezoids_agree_with_the_naive_formulas(call):
    frame = noisy_spreads()
    x, m = parts(frame), call["m"]
    expected = first = naive(x, x[:, ::20] + 0.01, 0.5, mixture(m))
    if call["method"] == "cpkm":
        dc, ds = squares(x, x.mean(axis=1, keepdims=True))
        beta = (first["w"] ** 2 * dc + (1 - first["w"]) ** 2 * ds).mean()
        expected = naive(x, first["h"], first["w"], exponential(call["eta"], beta, 3))
    elif call["method"] != "fkm":
        gamma = (first["v"] * first["d"]).sum(axis=0) / first["v"].sum(axis=0)
        rule = mixture(m, call["eta"], call.get("a", 0), call.get("b", 1), gamma)
        expected = naive(x, first["h"], first["w"], rule)

    fit = fd.cluster("~ .", frame, k=3, **call, **TIGHT)
    assert 0.55 < expected["w"] < 0.99
    assert fit.params["w"] == pytest.approx(expected["w"], abs=1e-9)
    assert fit.objective == pytest.approx(expected["loss"], rel=1e-9)
    np.testing.assert_allclose(parts(fit.prototypes), expected["h"], atol=1e-8)
    for ours, theirs in [(fit.memberships, expected["u"]), (fit.typicalities, expected["t"])]:
        assert (ours is None) == (theirs is None)
        if ours is not None:
            np.testing.assert_allclose(ours, theirs, atol=1e-8)


@settings(max_examples=120)
@given(
    method=st.sampled_from(FAMILY),
    kind=st.sampled_from(KINDS),
    seed=st.integers(0, 10**6),
    k=st.integers(1, 5),
    gap=st.floats(0, 6),
    exponents=st.tuples(st.floats(1.05, 4), st.floats(1.05, 4)),
    weights=st.tuples(st.floats(0.1, 5), st.floats(0.1, 5)),
)
def test_the_loss_never_rises(method, kind, seed, k, gap, exponents, weights):
    given = dict(zip(("m", "eta", "a", "b"), exponents + weights, strict=True))
    names = {"fkm": ["m"], "pfkm": list(given)}.get(method, ["m", "eta"])
    frame, _ = groups(kind, (12, 9, 15), gap=gap, seed=seed)
    options = {name: given[name] for name in names}
    history = quietly("~ .", frame, k, method, init="random", starts=1, **options).history
    assert (np.diff(history) <= 1e-11 * history.abs().max()).all()


@pytest.mark.parametrize("seed", range(8))
def test_el_nino_gives_the_same_two_clusters_for_any_seed(seed):
    frame = fd.datasets.load_elnino()
    fit = fd.cluster("~ .", frame, seed=seed)
    assert fit.labels.value_counts().sort_index().tolist() == [40, 21]
    assert round(fit.validity()["xb_pf"], 3) == 0.552
    assert round(fit.objective, 2) == 316.06
    assert fit.params["w"] == 0.5
    assert frame.index[fit.outliers].tolist() == [1983, 1997, 1998]


def test_a_fixed_w_stays_and_a_high_one_is_noted():
    assert fd.cluster("~ .", noisy_spreads(), k=3, w=0.6).params["w"] == 0.6
    fit = fd.cluster("~ .", noisy_spreads(), k=3)
    assert fit.params["w"] > 0.75
    assert any("w=0.5" in note for note in fit.notes)


def test_a_crisp_column_enters_a_fuzzy_table_as_a_crisp_fuzzy_number():
    frame, _ = groups()
    frame["height"] = np.linspace(0, 9, len(frame))
    mixed = fd.cluster("~ . + height", frame, k=3)
    fuzzy = fd.cluster("~ .", frame.astype({"height": "fuzzy"}), k=3)
    np.testing.assert_allclose(mixed.memberships, fuzzy.memberships, atol=1e-12)
    assert mixed.prototypes["height"].dtype == float


def test_rows_in_many_blocks_give_the_naive_answer_with_any_number_of_threads():
    frame, _ = groups(sizes=(9000, 7000, 4001), p=2)
    one, two = (fd.cluster("~ .", frame, 3, "fkm", n_jobs=n, **TIGHT) for n in (1, 2))
    pd.testing.assert_frame_equal(one.memberships, two.memberships, check_exact=True)
    w, x, h = one.params["w"], parts(frame), parts(one.prototypes)
    dc, ds = squares(x, h)
    u, _, v, _ = mixture(2)(w**2 * dc + (1 - w) ** 2 * ds)
    np.testing.assert_allclose(one.memberships, u, atol=1e-10)
    np.testing.assert_allclose(h, np.einsum("ig,pij->pgj", v, x) / v.sum(axis=0)[:, None])
