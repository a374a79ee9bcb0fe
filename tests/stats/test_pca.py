import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.values.array import FuzzyArray


def table(corners):
    return pd.DataFrame({f"x{j}": FuzzyArray(corners[..., j]) for j in range(corners.shape[2])})


@pytest.fixture
def corners(rng):
    centres = rng.normal(size=(40, 4)) @ rng.normal(size=(4, 4))
    return centres + np.cumsum(rng.random((4, 40, 4)), axis=0)


@pytest.mark.parametrize("standardize", [False, True])
@pytest.mark.parametrize("shape", [(60, 5), (50, 2000)])
def test_crisp_data_gives_scikit_learns_pca(rng, shape, standardize):
    x = rng.normal(size=shape) * rng.uniform(1, 5, shape[1])
    ours = pd.DataFrame(x).fuzzy.pca(components=4, standardize=standardize)
    peer = PCA(4, svd_solver="full")
    assert_allclose(ours.scores, peer.fit_transform(scale(x) if standardize else x), atol=1e-9)
    assert_allclose(ours.loadings, peer.components_.T, atol=1e-9)
    assert_allclose(ours.explained, peer.explained_variance_ratio_)


def test_loadings_are_eigenvectors_of_the_weighted_scatter(corners):
    a, b, c, d = corners
    scatter = 0.7**2 * (np.cov(b.T) + np.cov(c.T))
    scatter += 0.3**2 * (np.cov((b - a).T) + np.cov((d - c).T))
    fit = table(corners).fuzzy.pca(w=0.7)
    values = np.linalg.eigvalsh(scatter)[::-1]
    assert_allclose(scatter @ fit.loadings, fit.loadings * values, atol=1e-12)
    assert_allclose(fit.explained, values / values.sum())


@pytest.mark.parametrize("rotation", [None, "varimax"])
@pytest.mark.parametrize("ends", [[0, 3], [1, 2]])
def test_scores_are_the_shadow_of_the_hyper_rectangle(corners, ends, rotation):
    fit = table(corners).fuzzy.pca(standardize=True, rotation=rotation)
    scaled = (corners - corners[1:3].mean(axis=(0, 1))) / corners[1:3].std(axis=(0, 1))
    vertices = [scaled[pick, :, range(4)].T for pick in itertools.product(ends, repeat=4)]
    for name, loading in fit.loadings.items():
        shadow = np.array(vertices) @ loading.to_numpy()
        expected = shadow.min(axis=0), shadow.max(axis=0)
        assert_allclose(fit.scores[name].array.corners[ends], expected, atol=1e-12)


def test_varimax_beats_every_other_turn_and_keeps_the_variance(corners):
    plain, turned = (
        table(corners).fuzzy.pca(components=2),
        table(corners).fuzzy.pca(rotation="varimax"),
    )
    z = plain.loadings.to_numpy() @ [1, 1j] * np.exp(1j * np.linspace(0, np.pi, 999))[:, None]
    best = np.max(np.sum(z.real**4 + z.imag**4, axis=1))
    assert np.sum(turned.loadings.to_numpy() ** 4) >= best - 1e-9
    assert_allclose(turned.loadings.T @ turned.loadings, np.eye(2), atol=1e-12)
    assert turned.explained.sum() == pytest.approx(plain.explained.sum())


def test_varimax_leaves_a_start_that_is_the_worst_turn(rng):
    fit = pd.DataFrame(rng.normal(size=(30, 2))).fuzzy.pca(standardize=True, rotation="varimax")
    assert_allclose(np.sort(fit.loadings, axis=None), [0, 0, 1, 1], atol=1e-6)


def test_a_weight_equals_repeating_the_row(corners, rng):
    weights = rng.integers(0, 4, 40)
    weighted = table(corners).fuzzy.pca(weights=weights, standardize=True)
    repeated = table(np.repeat(corners, weights, axis=1)).fuzzy.pca(standardize=True)
    assert_allclose(weighted.loadings, repeated.loadings)


def test_a_missing_row_is_left_out_and_kept_as_na(corners):
    corners[:, 0, 2] = np.nan
    fit = table(corners).fuzzy.pca()
    assert fit.scores.isna().sum(axis=1).tolist() == [4] + [0] * 39
    assert_allclose(fit.loadings, table(corners[:, 1:]).fuzzy.pca().loadings)


def test_a_far_origin_changes_nothing(corners):
    assert_allclose(
        table(corners + 1e9).fuzzy.pca().loadings, table(corners).fuzzy.pca().loadings, atol=1e-5
    )


def test_constant_crisp_and_single_variables_work(corners):
    frame = table(corners).assign(flat=0.1, age=np.arange(40))
    fit = frame.fuzzy.pca("~ . + flat + age", standardize=True)
    assert fit.loadings.shape == (6, 5)
    assert_allclose(fit.loadings.loc["flat"], 0, atol=1e-12)
    assert frame.fuzzy.pca("~ x0", rotation="varimax").explained.tolist() == [1]


def test_transform_matches_columns_by_name(corners):
    frame = table(corners)
    fit = frame.fuzzy.pca()
    new = frame.iloc[5:9, ::-1].assign(extra="a")
    assert_allclose(fit.transform(new).PC2.array.corners, fit.scores.PC2.array.corners[:, 5:9])
    with pytest.raises(FuzzyDataError, match="x1"):
        fit.transform(frame.drop(columns="x1"))


def test_scores_refuse_to_merge_side_shapes(corners):
    frame = table(corners).assign(x0=FuzzyArray(corners[..., 0], "fuzzy[parabolic]"))
    with pytest.raises(FuzzyDataError, match="one side shape"):
        _ = frame.fuzzy.pca().scores


def test_summary_and_repr_stay_short(rng):
    fit = pd.DataFrame(rng.normal(size=(50, 200))).fuzzy.pca()
    text = fit.summary().as_text()
    assert "6 of 49 components" in text
    assert len(text.splitlines()) < 66
    assert repr(fit).startswith(f"<FuzzyPCA of 50 rows by 200: PC1 {fit.explained['PC1']:.1%}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"components": 5}, "from 1 to 4"),
        ({"rotation": "varimx"}, "Did you mean 'varimax'"),
        ({"w": 2}, "at most 1"),
        ({"weights": [1, 2]}, r"shape \(2,\), but the data has 40 rows"),
        ({"weights": [-1] * 40}, "weight of row 0 is -1"),
        ({"weights": [0] * 40}, "at least 2 complete rows"),
    ],
)
def test_bad_options_are_named(corners, options, message):
    with pytest.raises(FuzzyDataError, match=message):
        table(corners).fuzzy.pca(**options)


def test_data_that_does_not_vary_is_refused():
    with pytest.raises(FuzzyDataError, match="no variable varies"):
        pd.DataFrame({"x": [0.1] * 3}).fuzzy.pca()


def test_weights_with_labels_are_matched_by_label_as_in_cluster(corners, rng):
    df = table(corners)
    weights = pd.Series(rng.integers(0, 4, 40), df.index)
    in_order, backwards = (df.fuzzy.pca(weights=w).loadings for w in (weights, weights[::-1]))
    assert_allclose(backwards, in_order)
