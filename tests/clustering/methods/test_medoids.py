import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import fuzzydata as fd
from tests.clustering.tables import KINDS, groups, parts, quietly


@pytest.mark.parametrize("kind", KINDS)
def test_the_prototypes_are_rows_of_the_three_groups(kind):
    data, truth = groups(kind)
    fit = fd.cluster("~ .", data, k=3, method="medoids")
    assert (fit.labels == truth).all()
    assert (fit.memberships.max() == 1).all()
    numbers = np.asarray if kind == "crisp" else parts
    rows = data.loc[fit.memberships.idxmax()]
    np.testing.assert_allclose(numbers(fit.prototypes), numbers(rows), rtol=0, atol=1e-13)


@pytest.mark.parametrize("noise", [None, 2.0])
def test_each_medoid_is_the_best_row_by_the_matrix_of_all_pairs(noise):
    data, _ = groups("crisp", gap=3)
    fit = fd.cluster("~ .", data, k=3, method="medoids", m=2, noise=noise)
    u = fit.memberships.to_numpy()
    cost = cdist(data, data, "sqeuclidean") @ u**2
    assert cost.argmin(axis=0).tolist() == fit.memberships.idxmax().tolist()
    lost = (noise or 0) ** 2 * ((1 - u.sum(axis=1)) ** 2).sum()
    assert fit.objective == pytest.approx(cost.min(axis=0).sum() + lost)


@pytest.mark.parametrize("seed", range(10))
def test_crowded_medoids_stay_different_and_the_loss_never_rises(seed):
    answers = np.random.default_rng(seed).integers(1, 5, size=(60, 2))
    start = np.random.default_rng(seed).dirichlet(np.ones(9), size=60)
    fit = quietly("~ .", answers, method="medoids", m=3, init_memberships=start)
    assert fit.converged
    assert not fit.prototypes.duplicated().any()
    assert (np.diff(fit.history) <= 1e-9).all()


def test_the_seed_hardly_matters():
    iris = fd.datasets.load_iris()
    losses = [fd.cluster("~ .", iris, k=3, method="medoids", seed=s).objective for s in range(5)]
    assert max(losses) <= 78.9560896  # fclust's FKM.med at m=1.5


def test_a_weight_counts_as_that_many_rows():
    data, _ = groups("crisp", gap=4)
    weights = np.random.default_rng(1).integers(0, 4, len(data))
    weights[fd.cluster("~ .", data, k=3, method="medoids").memberships.idxmax()] = 0
    weighted = fd.cluster("~ .", data, k=3, method="medoids", weights=weights)
    repeated = fd.cluster("~ .", data.loc[data.index.repeat(weights)], k=3, method="medoids")
    pd.testing.assert_frame_equal(weighted.prototypes, repeated.prototypes)


def test_the_noise_cluster_takes_a_wild_row():
    data, truth = groups("crisp")
    data.iloc[0, 0] = 1e6
    fit = fd.cluster("~ .", data, k=3, method="medoids", noise="auto")
    assert (fit.labels == truth)[1:].all()
    assert fit.outliers[0]
    assert fit.outliers.sum() < 5


def test_the_medoids_of_many_blocks_are_the_rows_nearest_the_means():
    data, _ = groups("crisp", sizes=[6000] * 3)
    fit = fd.cluster("~ .", data, k=3, method="medoids", starts=1)
    v = fit.memberships.to_numpy() ** 1.5
    nearest = cdist(data, v.T @ data.to_numpy() / v.sum(axis=0)[:, None]).argmin(axis=0)
    np.testing.assert_allclose(fit.prototypes, data.iloc[nearest], atol=1e-13)
    assert fit._fit.model.state.each["row"].tolist() == nearest.tolist()
