"""Fuzzy c-ordered-means against its formulas written out naively, and on dirty data."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata
from sklearn.metrics import adjusted_rand_score

import fuzzydata as fd
from fuzzydata.clustering._engine.rows import Block
from fuzzydata.clustering.methods.fcom.losses import Loss
from fuzzydata.clustering.methods.fcom.ranks import _sort, log_weights
from tests.clustering.dirty import centre_error, scattered
from tests.clustering.tables import KINDS, groups, quietly

LOSSES = {
    "square": lambda r: r**2,
    "linear": lambda r: r,
    "huber": lambda r: np.where(r <= 1.5, (r / 1.5) ** 2, r / 1.5),
    "sigmoid": lambda r: (r > 0) / (1 + np.exp(-6 * (r - 1))),
    "sigmoid-linear": lambda r: r / (1 + np.exp(-6 * (r - 1))),
    "log": lambda r: np.log1p(r**2),
    "log-linear": lambda r: r * np.log1p(r**2),
    "power": lambda r: r**0.7,
}
SHAPES = {"huber": {"delta": 1.5}, "power": {"power": 0.7}}
STARTS = {1: [[-1, 1], [0, 0], [1, -1]], 2: [[-250, 800], [25, 800]]}


def fcom(data, **options):
    return quietly("~ .", data, method="fcom", **options)


def naive(x, h, scale, loss="huber", ordering="sigmoid", epsilon=0, m=2, variant="default"):
    """Memberships, typicalities, the loss and the next shift, sorting every set of residuals."""
    n, e = len(x), (x[:, None] - h) / scale
    r = np.maximum(np.abs(e) - epsilon, 0)
    cost = LOSSES[loss](r)
    d = np.maximum(cost.sum(axis=2), 1e-100)
    u = d ** (-1 / (m - 1)) / (d ** (-1 / (m - 1))).sum(axis=1, keepdims=True)
    inside = (r == 0) & (epsilon > 0)
    z = inside.sum(axis=0)
    share = (1 + (n - 1) * (rankdata(r, axis=0) - z - 1) / np.maximum(n - z - 1, 1)) / n
    alpha = {
        "sigmoid": 1 / (1 + np.exp(2.944 * (share - 0.5) / 0.2)),
        "linear": np.clip((0.5 - share) / 0.4 + 0.5, 0, 1).round(12),
        "none": np.ones_like(share),
    }[ordering]
    beta = np.where(inside, 1, alpha).prod(axis=2) ** (1 if variant == "paper" else 1 / x.shape[1])
    used = u
    if variant == "paper":
        used = u * beta.max(axis=1, keepdims=True) / (beta * u).sum(axis=1, keepdims=True)
    v = (beta * used**m)[..., None] * cost / np.where(r > 0, r, 1) ** 2
    shift = (v * np.sign(e) * r).sum(axis=0) / v.sum(axis=0)
    return u, beta, (beta * used**m * d).sum(), scale * shift


@pytest.mark.parametrize("epsilon", [0, 0.4])
@pytest.mark.parametrize("ordering", ["sigmoid", "linear", "none"])
@pytest.mark.parametrize("loss", LOSSES)
def test_degrees_and_loss_follow_the_formulas(loss, ordering, epsilon):
    df, truth = groups("crisp", gap=6)
    call = {"loss": loss, "ordering": ordering, "epsilon": epsilon, "m": 1.8}
    start = df.groupby(truth).mean()
    fit = fcom(df, init=start, scale=1.3, max_iter=8, **call, **SHAPES.get(loss, {}))
    u, beta, value, _ = naive(df.to_numpy(), fit.prototypes.to_numpy(), 1.3, **call)
    np.testing.assert_allclose(fit.memberships, u, atol=1e-8)
    assert fit.objective == pytest.approx(value, rel=1e-8)
    if ordering == "none":
        assert fit.typicalities is None
    else:
        np.testing.assert_allclose(fit.typicalities, beta, atol=1e-9)
    assert (fit.labels == u.argmax(axis=1) + 1).all()


@pytest.mark.parametrize("epsilon", [0, 0.4])
@pytest.mark.parametrize("loss", LOSSES)
def test_one_update_is_the_reweighted_mean(loss, epsilon):
    x, h = groups("crisp", sizes=(700,))[0].to_numpy(), np.array([[0.5, -0.3, 0.1]])
    _, beta, _, shift = naive(x, h, 1.3, loss, epsilon=epsilon)
    ours = Loss(loss, 1.3, epsilon, 1.5 if loss == "huber" else 0.7, 0.0)
    np.testing.assert_allclose(ours.shift(x.T, h[0], beta[:, 0]), shift[0], rtol=1e-9)


@pytest.mark.parametrize("variant", ["default", "paper"])
@pytest.mark.parametrize("epsilon", [0, 0.3])
def test_prototypes_are_a_fixed_point_of_the_naive_update(variant, epsilon):
    df, _ = groups("crisp", sizes=(1000, 1000), p=2, gap=6)
    call = {"epsilon": epsilon, "variant": variant}
    fit = fcom(df, k=2, delta=1.5, max_iter=100, **call)
    _, beta, value, shift = naive(
        df.to_numpy(), fit.prototypes.to_numpy(), fit.params["scale"], **call
    )
    # Ranks are steps, so the update jumps by about 1/n and need not be exactly 0 anywhere.
    assert np.abs(shift).max() < 1 / len(df)
    np.testing.assert_allclose(fit.typicalities, beta, atol=1e-9)
    assert fit.objective == pytest.approx(value)


@pytest.mark.parametrize("epsilon", [0, 1])
@pytest.mark.parametrize("centre", [-3, 0, 1, 1.25, 2, 2.5, 4, 9])
def test_tied_residuals_share_their_mean_rank(rng, centre, epsilon):
    x = np.column_stack([rng.integers(0, 5, 300), rng.integers(0, 40, 300) / 4])
    h, ranking = np.full((1, 2), float(centre)), _sort(Block.of(x))
    with np.errstate(invalid="ignore"):
        expected = 2 * np.log(naive(x, h, 1, epsilon=epsilon)[1].T)
    fitted = ranking.log_weights(h[0], epsilon, False)
    new = log_weights(Block.of(x), ranking.values, ranking.below, h, epsilon, False)
    np.testing.assert_allclose(fitted, expected[0], atol=1e-10)
    np.testing.assert_allclose(new, expected, atol=1e-10)


def test_square_loss_without_ordering_is_fuzzy_k_means():
    df, _ = groups(gap=4)
    ours = fcom(df, k=3, loss="square", ordering="none", tol=1e-11)
    theirs = fd.cluster("~ .", df, k=3, method="fkm", w=0.5, tol=1e-11)
    np.testing.assert_allclose(ours.memberships, theirs.memberships, atol=1e-7)


@pytest.mark.parametrize("init", ["robust", "k-means++"])
def test_linear_loss_without_ordering_finds_the_median(rng, init):
    x = rng.exponential(size=(51, 2))
    fit = fcom(x, k=1, loss="linear", ordering="none", init=init, tol=1e-9)
    np.testing.assert_allclose(fit.prototypes.iloc[0], np.median(x, axis=0), atol=1e-4)


@pytest.mark.parametrize("loss", ["square", "linear", "power"])
def test_loss_never_rises_where_reweighting_minimises_it(loss):
    fit = fcom(groups(gap=3)[0], k=3, loss=loss, ordering="none", init="random", starts=1)
    history = np.asarray(fit.history)
    assert len(history) > 5
    assert np.diff(history).max() <= 1e-10 * history[0]


def test_the_paper_variant_starts_with_four_iterations_without_ordering():
    df, call = groups("crisp", gap=4)[0], {"k": 3, "variant": "paper", "tol": 0}
    for steps, same in ((4, True), (5, False)):
        ordered = fcom(df, max_iter=steps, **call)
        plain = fcom(df, max_iter=steps, ordering="none", **call)
        assert np.allclose(ordered.prototypes, plain.prototypes) == same
    assert ordered.params["scale"] == 1


@pytest.mark.parametrize(
    ("experiment", "outliers", "most"),
    [(1, n, 0.35) for n in (0, 10, 20, 30)] + [(2, n, 1) for n in (0, 25, 50, 75, 100)],
)
def test_leski_experiments_from_the_papers_start(experiment, outliers, most):
    errors = []
    for seed in range(11):
        sample = fd.datasets.make_leski2014(experiment, outliers=outliers, seed=seed)
        fit = fcom(sample.data, init=STARTS[experiment], scale=1)
        errors.append(centre_error(fit.prototypes, sample.prototypes))
    assert np.median(errors) <= most


@pytest.mark.parametrize(("experiment", "outliers", "least"), [(1, 30, 5), (2, 100, 100)])
def test_fuzzy_k_means_fails_those_experiments(experiment, outliers, least):
    sample = fd.datasets.make_leski2014(experiment, outliers=outliers)
    fit = quietly("~ .", sample.data, method="fkm", init=STARTS[experiment])
    assert centre_error(fit.prototypes, sample.prototypes) > least


@pytest.mark.parametrize(
    ("name", "standardize", "least"), [("iris", False, 0.72), ("wine", True, 0.84)]
)
def test_iris_and_wine(name, standardize, least):
    df = getattr(fd.datasets, f"load_{name}")()
    fit = fcom(df.select_dtypes("number"), k=3, standardize=standardize)
    assert adjusted_rand_score(df.select_dtypes(exclude="number").iloc[:, 0], fit.labels) >= least


@pytest.mark.parametrize(
    ("sizes", "p", "scatter"),
    [((60, 60, 60), 2, 0.2), ((60, 60, 60), 12, 0.2), ((180, 20), 2, 0), ((180, 20), 2, 0.2)],
)
def test_finds_the_groups_despite_scatter_and_a_typo(sizes, p, scatter):
    found = 0
    for seed in range(10):
        x, truth, centres = scattered(seed, sizes, p, scatter, typo=1e6)
        fit = fcom(x, k=len(sizes))
        agreement = adjusted_rand_score(truth, fit.labels[: len(truth)])
        found += agreement > 0.9 and centre_error(fit.prototypes, centres) < 2
        assert fit.outliers.iloc[-1]
    assert found >= 9


@pytest.mark.parametrize("kind", KINDS)
def test_keeps_a_group_that_is_a_tenth_of_the_data(kind):
    df, truth = groups(kind, sizes=(180, 20))
    fit = fd.cluster("~ .", df, k=2, method="fcom")
    assert (fit.labels == truth).all()
    pd.testing.assert_frame_equal(fit.predict(df).typicalities, fit.typicalities)


@pytest.mark.parametrize(("factor", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e9), (1e130, 0)])
def test_units_do_not_matter(factor, shift):
    df, _ = groups("crisp", gap=4)
    fit, other = fcom(df, k=3, epsilon=0.2), fcom(df * factor + shift, k=3, epsilon=0.2)
    np.testing.assert_allclose(other.memberships, fit.memberships, atol=1e-4)
    assert other.params["scale"] == pytest.approx(fit.params["scale"] * factor, rel=1e-5)


def test_weights_count_rows_and_fractions_count_alike(rng):
    df, _ = groups(gap=4)
    weights = rng.integers(0, 4, len(df))
    repeated = fcom(df.loc[df.index.repeat(weights)], k=3).predict(df)
    for scaled in (weights, weights / weights.sum()):
        fit = fcom(df, k=3, weights=scaled)
        np.testing.assert_allclose(fit.typicalities, repeated.typicalities, atol=1e-5)
        np.testing.assert_allclose(fit.memberships, repeated.memberships, atol=1e-5)


def test_blocks_and_threads_change_nothing():
    df, _ = groups("crisp", sizes=(6000, 6000), p=2)
    fit = fcom(df, k=2, n_jobs=2, delta=1.5)
    beta = naive(df.to_numpy(), fit.prototypes.to_numpy(), fit.params["scale"])[1]
    np.testing.assert_allclose(fit.typicalities, beta, atol=1e-9)
    assert fcom(df, k=2, n_jobs=1, delta=1.5).memberships.equals(fit.memberships)


@pytest.mark.parametrize("epsilon", [0, 0.3])
@pytest.mark.parametrize("loss", LOSSES)
def test_a_stray_row_does_not_carry_off_clusters_of_identical_rows(loss, epsilon):
    x = np.repeat([[0, 0], [1, 1], [5, 0], [3, 3]], [10, 10, 10, 1], axis=0)
    fit = fcom(x, k=3, loss=loss, epsilon=epsilon, ordering="linear", max_iter=100)
    assert fit.labels[:30].tolist() == [1] * 10 + [2] * 10 + [3] * 10


def test_a_new_row_off_a_constant_column_is_less_typical_and_less_clear():
    df = groups("crisp")[0].assign(constant=1.0)
    fit = fcom(df, k=3)
    new = fit.predict(df.iloc[[0, 0]].assign(constant=[1.0, 50.0]))
    np.testing.assert_allclose(new.typicalities.iloc[0], fit.typicalities.iloc[0])
    assert new.typicalities[1].iloc[1] < 0.2 < 0.8 < new.typicalities[1].iloc[0]
    assert new.memberships[1].iloc[1] < new.memberships[1].iloc[0]


def test_where_the_loss_levels_off_the_nearest_prototype_gets_the_row():
    fit = fcom(groups("crisp")[0], k=3, loss="sigmoid")
    far = pd.DataFrame([[-1e3] * 3, [1e3] * 3], columns=["x1", "x2", "x3"])
    assert fit.predict(far).labels.tolist() == [1, 3]


def test_doubtful_settings_get_a_note(rng):
    assert any("Lower epsilon" in note for note in fcom(groups()[0], k=3, epsilon=50).notes)
    wide = fcom(rng.normal(size=(60, 40)), k=1, ordering="linear")
    assert any("Use ordering='sigmoid'" in note for note in wide.notes)
    assert not fcom(groups("crisp")[0], k=3, ordering="linear", epsilon=0.2).notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loss": "hubert"}, "Did you mean 'huber'"),
        ({"ordering": None}, "ordering must be one of"),
        ({"epsilon": -1}, "epsilon must be .* at least 0"),
        ({"scale": 0}, "scale must be"),
        ({"power": 1.5}, "power belongs to loss='power'"),
        ({"loss": "log", "delta": 2}, "delta belongs to loss='huber'"),
        ({"loss": "power", "power": 3}, "at most 2"),
        ({"variant": "leski"}, "variant must be one of"),
    ],
)
def test_bad_parameters_are_refused(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fcom(groups()[0], k=3, **options)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_walk_in_stretches_ranks_as_a_sort_of_the_residuals(rng, weighted):
    for _ in range(300):
        n, step = rng.integers(2, 70), rng.choice([1, 2**-3, 2**-20])
        x = (rng.exponential(4, size=(n, 2)) / step).round() * step
        times = rng.integers(1, 9, n) if weighted else np.ones(n, int)
        h = rng.choice([x[0], (x[0] + x[1]) / 2, rng.normal(4, 6, 2)])
        ranks = rankdata(np.abs(x.repeat(times, axis=0) - h), axis=0)[np.cumsum(times) - 1]
        expected = -np.log1p(np.exp(2.944 / 0.2 * (ranks / times.sum() - 0.5))).sum(axis=1)
        found = _sort(Block.of(x, times.astype(float))).log_weights(h, 0.0, False)
        np.testing.assert_allclose(found, expected, atol=1e-10)
