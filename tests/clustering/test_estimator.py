import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.cluster import KMeans
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import fuzzydata as fd
from fuzzydata.clustering import FKM, FuzzyClusterer
from fuzzydata.clustering.methods import METHODS
from tests.clustering.tables import groups, parts

# The checks cluster noise, on which the fits rightly warn.
noisy = pytest.mark.filterwarnings("ignore::fuzzydata.FuzzyDataWarning")
FOLDS = KFold(2, shuffle=True, random_state=0)


@noisy
@estimator_checks.parametrize_with_checks([FuzzyClusterer()])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@noisy
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform",
    ],
)
def test_scikit_learns_checks_of_names(check):
    getattr(estimator_checks, check)("FuzzyClusterer", FuzzyClusterer(2))


@noisy
@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_what_cluster_gives(method):
    df, _ = groups("interval", sizes=(20, 20))
    k = None if method == "seqsapcm" else 2
    model = pickle.loads(pickle.dumps(FuzzyClusterer(k, method, starts=1).fit(df)))
    fit = fd.cluster("~ .", df, k, method, starts=1)
    np.testing.assert_array_equal(model.labels_, fit.labels - 1)
    np.testing.assert_array_equal(model.predict(df), model.labels_)
    np.testing.assert_array_equal(model.outliers_, fit.outliers)
    np.testing.assert_allclose(model.predict_proba(df).sum(axis=1), 1)
    if fit.memberships is not None:
        np.testing.assert_allclose(model.predict_proba(df), fit.memberships, atol=1e-6)
    index, sign = {"fcom": ("xb", -1), "mixture": ("icl", 1)}.get(method, ("xb_pf", -1))
    assert model.score(df) == pytest.approx(sign * fit.validity()[index])


def test_hard_clusters_equal_scikit_learns(rng):
    x, weights = groups("crisp", gap=2)[0].to_numpy(), rng.uniform(size=90)
    ours = FuzzyClusterer(3, "kmeans", init=x[::30]).fit(x, sample_weight=weights)
    theirs = KMeans(3, init=x[::30], tol=0).fit(x, sample_weight=weights)
    np.testing.assert_array_equal(ours.labels_, theirs.labels_)
    np.testing.assert_allclose(ours.cluster_centers_, theirs.cluster_centers_)
    np.testing.assert_allclose(ours.transform(x + 1), theirs.transform(x + 1))


def test_transform_is_the_fuzzy_distance_even_in_parts_that_were_constant():
    model = FuzzyClusterer(3, FKM(w=0.6)).fit(groups("interval")[0])
    new = groups(seed=1)[0]
    gaps = parts(new)[:, :, None] - parts(model.prototypes_)[:, None]
    expected = np.einsum("p,pigj->ig", np.array([0.6, 0.6, 0.4, 0.4]) ** 2, gaps**2)
    np.testing.assert_allclose(model.transform(new) ** 2, expected)


def test_a_search_finds_k_and_reaches_the_methods_parameters():
    grid = {"k": [2, 3, 5], "method": ["fkm", "pfkm"], "method__m": [1.3, 1.6]}
    search = GridSearchCV(FuzzyClusterer(starts=2), grid, cv=FOLDS).fit(groups()[0])
    assert search.best_params_["k"] == 3
    assert search.best_estimator_.clustering_.params["m"] == search.best_params_["method__m"]
    assert len(set(search.cv_results_["mean_test_score"])) == 12


def test_in_a_pipeline_before_a_classifier():
    df, truth = groups()
    pipeline = make_pipeline(FuzzyClusterer(3), LogisticRegression()).set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"fuzzyclusterer__method__b": [1, 2]}, cv=FOLDS)
    assert search.fit(df, truth).best_score_ == 1
    assert search.best_estimator_[1].feature_names_in_[0] == "fuzzyclusterer0"


def test_parameters_of_a_method_are_cloned_and_checked():
    model = clone(FuzzyClusterer(method=FKM(m=3)).set_params(method__w=0.5))
    assert model.method == FKM(m=3, w=0.5)
    assert model.get_params()["method__m"] == 3
    with pytest.raises(fd.FuzzyDataError, match="no parameter 'eta'"):
        model.set_params(method__eta=2)


def test_every_column_counts_unless_a_formula_says_otherwise():
    df, truth = groups(p=1)
    df = df.set_axis(["a b"], axis=1).assign(size=truth)
    assert FuzzyClusterer(3).fit(df).prototypes_.columns.tolist() == ["a b", "size"]
    df = df.assign(word="x", gap=np.nan)
    model = FuzzyClusterer(3, formula="~ sym(size, 1)", index="pc").fit(df)
    np.testing.assert_allclose(model.cluster_centers_, [[1], [2], [3]])
    assert model.score(df) == pytest.approx(1)


def test_weights_go_by_position_in_fit_and_score(rng):
    df, weights = groups(gap=3)[0], rng.integers(0, 3, 90)
    backwards = pd.Series(weights, df.index[::-1])
    repeated = df.loc[df.index.repeat(weights)]
    model = FuzzyClusterer(3).fit(df, sample_weight=backwards)
    assert model.score(df, None, backwards) == pytest.approx(
        clone(model).fit(repeated).score(repeated)
    )


def test_bad_frames_are_refused():
    df, _ = groups()
    model = FuzzyClusterer(3).fit(df)
    with pytest.raises(ValueError, match="feature names should match"):
        model.predict(df[["x2", "x1", "x3"]])
    with pytest.raises(fd.FuzzyDataError, match="too large"):
        model.predict(df.assign(x1=1e200))
    with pytest.raises(fd.FuzzyDataError, match="xb_pf, is undefined"):
        FuzzyClusterer(1).fit(df).score(df)
    df.loc[5, "x2"] = pd.NA
    for call in (model.predict, model.fit):
        with pytest.raises(fd.FuzzyDataError, match="'x2', row 5 is missing"):
            call(df)
    with pytest.raises(NotFittedError):
        model.predict(df)


def test_without_scikit_learn_only_using_the_class_fails(tmp_path):
    script = """if True:
        import pydoc, sys
        sys.modules["sklearn"] = None
        import fuzzydata as fd
        from fuzzydata.clustering import *
        assert "FuzzyClusterer" in dir(fd.clustering)
        assert "class FuzzyClusterer" in pydoc.plain(pydoc.render_doc(fd.clustering))
        try:
            FuzzyClusterer(k=2)
        except ImportError as error:
            print(error)
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip().endswith(b": python -m pip install scikit-learn"), done.stderr


@pytest.mark.parametrize(
    ("method", "index", "used"),
    [("fcom", None, "xb"), ("fkm", None, "xb_pf"), ("fcom", "pe", "pe")],
)
def test_the_index_follows_the_method_unless_named(method, index, used):
    df = fd.datasets.load_elnino()
    model = FuzzyClusterer([2, 3], method, **({"index": index} if index else {})).fit(df)
    assert used in model.clustering_.selection
    assert model.score(df) == pytest.approx(-model.clustering_.validity()[used])
