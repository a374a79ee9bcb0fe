"""High-contrast clustering, against Rousseeuw, Trauwaert and Kaufman (1995) and its formulas."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering.methods.common.fuzzifier import coefficients, memberships
from tests.clustering.tables import KINDS, groups, quietly

CRITERIA = ["kmeans", "adaptive", "determinant", "product", "volume", "sand"]
SHAPES = [(0, 1), (1 / 3, 1), (0.2, 0.6), (0, 0.3)]

# Table 1 in hundredths, a line for each cluster.
ORDER = [2, 3, 1]  # our numbers for the paper's clusters
PLAIN = [
    [97, 98, 100, 96, 99, 50, 2, 1, 1, 1, 1, 2, 37, 3, 1, 2, 2, 0, 1, 3, 2, 2],
    [1, 1, 0, 1, 0, 34, 96, 98, 97, 98, 97, 96, 22, 2, 1, 3, 1, 0, 1, 2, 1, 2],
    [2, 1, 0, 3, 1, 16, 2, 1, 2, 1, 2, 2, 41, 95, 98, 95, 97, 100, 98, 95, 97, 96],
]
SHARP = [
    [100] * 5 + [69] + [0] * 6 + [45] + [0] * 9,
    [0] * 5 + [31] + [100] * 6 + [9] + [0] * 9,
    [0] * 12 + [46] + [100] * 9,
]


def contrast(data, k, **options):
    return quietly("~ .", data, k=k, method="contrast", **options)


def overlapping():
    rng = np.random.default_rng(1)
    parts = [
        rng.normal(size=(n, 3)) @ (np.eye(3) + 0.3 * rng.normal(size=(3, 3))) + at
        for n, at in ((20, [0, 0, 0]), (30, [4, 1, 0]), (25, [6, 5, 1]))
    ]
    return pd.DataFrame(np.concatenate(parts))


def f(u, c, knee):
    """Equations 12 and 13 as printed."""
    line = ((2 - c * knee) * u - (1 - c) * knee) / (2 - knee)
    return np.where(u <= knee, c * u + (1 - c) / (knee * (2 - knee)) * u**2, line)


def criterion_of(u, x, criterion, c, knee, theta=1.0, noise=None):
    """Equations 5 and 16 to 23 as functions of the memberships alone."""
    v, n, p = f(u, c, knee), u.sum(axis=0), x.shape[1]
    w = np.array([np.cov(x.T, aweights=each, bias=True) * each.sum() for each in v.T])
    lost = 0 if noise is None else noise**2 * f(1 - u.sum(axis=1), c, knee).sum()
    if criterion == "kmeans":
        return np.trace(w.sum(axis=0)) + lost
    w += 1e-6 * np.diag(x.var(axis=0))
    det = np.linalg.det(w / n[:, None, None])
    return {
        "adaptive": p * ((theta * np.linalg.det(w)) ** (1 / p)).sum() + lost,
        "determinant": np.log(np.linalg.det(w.sum(axis=0) / len(x))),
        "product": n @ np.log(det),
        "volume": np.log(np.sqrt(det).sum()),
        "sand": (det ** (1 / p)).sum(),
    }[criterion]


@pytest.mark.parametrize(("c", "table", "loss"), [(0, PLAIN, 57.68886), (0.4, SHARP, 79.49468)])
def test_table_1(c, table, loss):
    fit = contrast(fd.datasets.load_rousseeuw1995(), 3, contrast=c)
    np.testing.assert_allclose(fit.memberships[ORDER].T, np.array(table) / 100, rtol=0, atol=0.006)
    assert fit.objective == pytest.approx(loss, abs=1e-5)


def test_the_second_block_of_table_1_is_not_at_its_printed_contrast():
    fit = contrast(fd.datasets.load_rousseeuw1995(), 3, contrast=0.3)
    assert np.abs(fit.memberships[ORDER].T.to_numpy() - np.array(SHARP) / 100).max() > 0.05


def test_the_pattern_of_table_2():
    data, classes, _ = fd.datasets.make_rousseeuw1995(seed=23)

    def labels(c):
        options = {"criterion": "volume", "contrast": c, "init": "random", "starts": 1}
        return [contrast(data, 2, seed=seed, **options).labels for seed in range(10)]

    assert [each.value_counts().tolist() for each in labels(0)] == [[51, 13]] * 10
    assert all((each == classes).all() for each in labels(1 / 3) + labels(0.5))
    assert sum((each == classes).all() for each in labels(0.95)) < 5


@pytest.mark.parametrize(("c", "knee"), [*SHAPES, (0.99, 1), (1, 1)])
def test_memberships_meet_the_conditions_for_a_minimum(c, knee):
    rng = np.random.default_rng(0)
    b, a = rng.lognormal(size=(6, 500)), rng.normal(scale=0.3, size=(6, 1))
    b[:2, :20], b[3, 20:40] = b[0, :20], 1e-12
    u = memberships(b, a, *coefficients(c, knee))
    slope = b * (f(u + 1e-7, c, knee) - f(u - 1e-7, c, knee)) / 2e-7 - 2 * a
    assert u.min() >= 0
    np.testing.assert_allclose(u.sum(axis=0), 1, rtol=1e-14)
    assert (slope - slope.min(axis=0))[u > 0].max() < 1e-5


@pytest.mark.parametrize(("c", "knee"), SHAPES)
@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_fit_descends_to_a_minimum_of_the_papers_criterion(criterion, c, knee):
    data = overlapping()
    fit = contrast(data, 3, criterion=criterion, contrast=c, knee=knee, tol=1e-10)
    x, u, history = data.to_numpy(), fit.memberships.to_numpy(), np.asarray(fit.history)
    loss = criterion_of(u, x, criterion, c, knee)
    assert fit.converged
    assert fit.objective == pytest.approx(loss, rel=1e-7)
    assert np.diff(history).max() <= 1e-12 * np.abs(history).max()
    np.testing.assert_allclose(
        fit.prototypes, (f(u, c, knee) / f(u, c, knee).sum(0)).T @ x, atol=1e-6
    )
    for i in np.argsort(u.max(axis=1))[:12]:
        for corner in np.eye(3):
            nudged = u.copy()
            nudged[i] += 1e-4 * (corner - u[i])
            assert criterion_of(nudged, x, criterion, c, knee) >= loss - 1e-11 * abs(loss)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_loss_never_rises_from_random_starts(criterion):
    data = fd.datasets.make_rousseeuw1995(sizes=(20, 44), seed=23).data
    for seed in range(4):
        options = {"contrast": 0.1 * seed, "init": "random", "starts": 1, "seed": seed}
        history = np.asarray(contrast(data, 2, criterion=criterion, **options).history)
        assert history[-1] < history[0]
        assert np.diff(history).max() <= 1e-12 * np.abs(history).max()


@pytest.mark.parametrize(("c", "knee"), [(0.8, 1), (0.3, 0.4)])
def test_halving_keeps_a_tight_cluster_from_overshooting(c, knee):
    # Full steps raise the loss here by 0.1 or more.
    rng = np.random.default_rng(0)
    x = np.r_[rng.normal(size=(40, 4)), 0.1 * rng.normal(size=(30, 4)) + [6, 0, 0, 0]]
    fit = contrast(x, 2, criterion="volume", contrast=c, knee=knee, starts=1)
    assert np.diff(fit.history).max() <= 0
    loss = criterion_of(fit.memberships.to_numpy(), x, "volume", c, knee)
    assert fit.objective == pytest.approx(loss, abs=1e-9)


@pytest.mark.parametrize("criterion", ["kmeans", "adaptive"])
def test_the_noise_cluster_takes_a_wild_row(criterion):
    data, truth = groups("crisp")
    data.iloc[0, 0] = 60.0
    fit = contrast(data, 3, criterion=criterion, noise=5, tol=1e-10)
    assert fit.outliers.tolist() == [True] + [False] * 89
    assert (fit.labels == truth)[1:].all()
    u = fit.memberships.to_numpy()
    loss = criterion_of(u, data.to_numpy(), criterion, 1 / 3, 1, noise=5)
    assert fit.objective == pytest.approx(loss, rel=1e-7)
    assert np.diff(fit.history).max() <= 1e-12 * loss


def test_volumes_are_the_papers_theta():
    data, theta = overlapping(), np.array([1, 2, 0.5])
    fit = contrast(data, 3, criterion="adaptive", volumes=theta, tol=1e-10)
    loss = criterion_of(fit.memberships.to_numpy(), data.to_numpy(), "adaptive", 1 / 3, 1, theta)
    assert fit.objective == pytest.approx(loss, rel=1e-7)
    assert fit.params["volumes"] == (1, 2, 0.5)


@pytest.mark.parametrize(("criterion", "method"), [("kmeans", "fkm"), ("adaptive", "gk")])
def test_no_contrast_is_the_strictly_fuzzy_method(criterion, method):
    plain = fd.cluster("~ .", overlapping(), k=3, method=method, m=2)
    fit = contrast(overlapping(), 3, criterion=criterion, contrast=0)
    np.testing.assert_allclose(fit.memberships, plain.memberships, atol=1e-4)


@pytest.mark.parametrize("hard", [{"contrast": 1}, {"knee": 0}])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_full_contrast_or_no_knee_is_hard(criterion, hard):
    fit = contrast(overlapping(), 3, criterion=criterion, **hard)
    assert set(fit.memberships.to_numpy().ravel()) == {0, 1}


def test_a_row_midway_is_shared_equally_and_one_on_a_prototype_is_crisp():
    data = pd.DataFrame({"x": [-1.0, -1, 1, 1]})
    for options in ({}, {"knee": 0.2}, {"contrast": 0}):
        u = contrast(data, 2, **options).predict(pd.DataFrame({"x": [0.0, 1]})).memberships
        assert u.to_numpy().tolist() == [[0.5, 0.5], [0, 1]]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("criterion", CRITERIA)
def test_every_criterion_finds_clear_groups(criterion, kind):
    data, truth = groups(kind)
    fit = fd.cluster("~ .", data, k=3, method="contrast", criterion=criterion)
    assert (fit.labels == truth).all()
    assert not fit.notes


@pytest.mark.parametrize("criterion", ["volume", "sand"])
def test_clusters_too_small_for_a_volume_are_refused(criterion):
    with pytest.raises(fd.FuzzyDataError, match=r"fewer than 13 rows.*Lower k"):
        contrast(groups(sizes=(10, 10, 10))[0], 3, criterion=criterion, starts=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contrast": 1.1}, "contrast must be"),
        ({"knee": -1}, "knee must be"),
        ({"criterion": "volum"}, "Did you mean 'volume'"),
        ({"criterion": "product", "noise": 2}, "noise has no meaning"),
        ({"volumes": [1, 2]}, "volumes has no meaning"),
        ({"criterion": "adaptive", "volumes": [1, 2, 3]}, "3 values, but k is 2"),
    ],
)
def test_bad_parameters_are_refused(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        contrast(overlapping(), 2, **options)
