import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering.methods import METHODS
from tests.clustering.tables import groups, quietly


def assert_same(first, second):
    for name in ("agreement", "intervals", "clusters"):
        pd.testing.assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)
    pd.testing.assert_series_equal(first.retention, second.retention, check_exact=True)


@pytest.mark.parametrize("method", [name for name in METHODS if not METHODS[name]._finds_k])
def test_clear_groups_come_back_under_every_method(method):
    df, _ = groups("triangular", sizes=(25, 25), gap=20)
    fit = quietly("~ .", df, 2, method, starts=2)
    result = fit.stability(4)
    assert result.clusters["agreement"].min() > 0.85
    assert (result.intervals["lower"] <= result.intervals["upper"]).all()


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name]._finds_k])
def test_a_method_that_finds_k_finds_it_afresh(method):
    x = np.repeat([[0.0, 0], [10, 0], [5, 9]], [20, 20, 3], axis=0)
    fit = quietly("~ .", x, method=method, **({} if method == "apcm" else {"sparsity": 0.1}))
    result = fit.stability(20)
    lost = int((result.agreement == 0).any(axis=1).sum())
    assert fit.k == 3
    assert 0 < lost < 20
    assert f"{lost} of 20 resamples gave another number of clusters" in " ".join(result.notes)
    np.testing.assert_allclose(result.intervals.loc[3, "lower"], [5, 9], atol=1e-6)


def test_a_cut_through_one_group_does_not_come_back(rng):
    angle = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    x = np.vstack([np.column_stack([np.cos(angle), np.sin(angle)]), rng.normal(30, 0.1, (40, 2))])
    result = fd.cluster("~ .", x, k=3, method="kmeans").stability(40)
    assert result.clusters["verdict"].tolist()[2] == "stable"
    # Two random halves of a ring, matched at best, are 0 to 90 degrees apart: 4·ln 1.5 − 1 = 0.62.
    np.testing.assert_allclose(result.clusters["agreement"], [0.62, 0.62, 1], atol=0.1)
    assert (result.retention[90:] == 1).all()
    assert result.retention[:90].mean() == pytest.approx(0.75, abs=0.08)
    assert result.tables["Least settled rows"].index.max() < 90


@pytest.mark.parametrize("kind", [None, "frequency", "sampling"])
def test_the_error_of_a_hard_prototype_is_that_of_a_mean(kind):
    df, truth = groups(sizes=(60, 60), p=1, gap=50)
    weights = None if kind is None else np.full(120, 4)
    fit = fd.cluster("~ .", df, 2, "kmeans", weights=weights, standardize=True, starts=1)
    table = fit.stability(300, level=0.9, weight_type=kind).intervals.loc[2, "x1"]
    values = df["x1"][truth == 2].fuzzy
    centre = (values.c1 + values.c2) / 2
    parts = np.array([centre, values.low, values.core_low, values.core_high, values.high])
    error = parts.std(axis=1) / np.sqrt(240 if kind == "frequency" else 60)
    assert table.index.tolist() == ["centre", "low", "core_low", "core_high", "high"]
    np.testing.assert_allclose(table["estimate"], parts.mean(axis=1))
    np.testing.assert_allclose(table["std_error"], error, rtol=0.15)
    np.testing.assert_allclose(table["upper"] - table["lower"], 2 * 1.645 * error, rtol=0.15)


def test_the_answer_depends_on_the_seed_alone():
    fit = fd.cluster("~ .", groups(gap=2)[0], k=2)
    alone = fit.stability(9, n_jobs=1)
    assert_same(alone, fit.stability(9, n_jobs=3))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_same(alone, fit.stability(9, executor=executor))
    assert not alone.intervals.equals(fit.stability(9, seed=1).intervals)


def test_dropped_rows_keep_their_place_and_labels_stay_text():
    df, _ = groups("crisp", p=2)
    df = df.set_axis(["<i>", 3], axis=1).set_axis(["same"] * 90)
    df.iloc[4, 0] = np.nan
    result = fd.cluster("~ .", df, k=4).stability(10)
    assert result.retention.index.equals(df.index)
    assert np.flatnonzero(result.retention.isna()).tolist() == [4]
    assert "&lt;i&gt;" in result._repr_html_()
    assert "resamples=80" in repr(result)


def test_resamples_that_cannot_be_fitted_count_against_the_clusters():
    x = np.repeat([0.0, 5.0, 10.0], [20, 20, 1])[:, None]
    result = quietly("~ .", x, 3, "kmeans").stability(30)
    failed = int((result.agreement == 0).all(axis=1).sum())
    assert 0 < failed < 30
    assert result.clusters["agreement"].tolist() == pytest.approx([1 - failed / 30] * 3)
    assert f"{failed} of 30 resamples could not be fitted" in " ".join(result.notes)
    with pytest.raises(fd.FuzzyDataError, match="fewer than 20 different rows"):
        quietly("~ .", np.arange(20.0)[:, None], 20, "kmeans").stability(3)


def test_progress_and_refits_that_do_not_converge_are_shown(capsys):
    result = quietly("~ .", groups(gap=1)[0], k=2, max_iter=1).stability(6, progress=True)
    assert "6/6" in capsys.readouterr().err
    assert "6 of 6 refits did not converge" in " ".join(result.notes)


@pytest.mark.parametrize(
    "option", [{"resamples": 1}, {"level": 1}, {"seed": None}, {"n_jobs": 0}, {"executor": 2}]
)
def test_bad_arguments_are_named(option):
    with pytest.raises(fd.FuzzyDataError, match=f"^{next(iter(option))} must"):
        fd.cluster("~ .", groups()[0], k=3).stability(**option)
