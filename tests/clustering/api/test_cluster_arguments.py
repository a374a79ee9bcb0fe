"""What the arguments of `cluster` mean, and how bad ones are refused."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from tests.clustering.tables import groups, parts, quietly


@pytest.mark.parametrize("method", ["fkm", "pkm", "cpkm", "pfkm"])
@pytest.mark.parametrize("standardize", [False, True])
def test_a_weight_of_two_equals_the_row_twice(method, standardize, rng):
    frame, _ = groups(gap=5)
    counts = rng.integers(0, 4, size=len(frame))
    options = {"k": 3, "method": method, "standardize": standardize, "tol": 1e-12}
    weighted = fd.cluster("~ .", frame, weights=counts, **options)
    repeated = fd.cluster("~ .", frame.loc[frame.index.repeat(counts)], **options)
    np.testing.assert_allclose(parts(weighted.prototypes), parts(repeated.prototypes), atol=1e-8)
    np.testing.assert_allclose(weighted.validity(), repeated.validity(), rtol=1e-7)
    np.testing.assert_allclose(
        weighted.outlier_scores.repeat(counts), repeated.outlier_scores, atol=1e-6
    )


def test_a_column_of_weights_is_not_a_variable():
    frame, _ = groups("crisp")
    fit = fd.cluster("~ .", frame.assign(n=np.arange(90) % 3 + 1), k=3, weights="n")
    assert fit.prototypes.columns.tolist() == ["x1", "x2", "x3"]


def test_standardising_equals_fitting_the_standardised_table_in_the_datas_units():
    frame, _ = groups(gap=5)
    frame["x2"] = frame["x2"] * 1000 + 7
    fit = fd.cluster("~ .", frame, k=3, standardize=True)
    plain = fd.cluster("~ .", frame.fuzzy.standardize(), k=3)
    np.testing.assert_allclose(fit.memberships, plain.memberships, atol=1e-6)
    centres = parts(frame)[:2]
    back = parts(plain.prototypes) * centres.std(axis=(0, 1))
    back[:2] += centres.mean(axis=(0, 1))
    np.testing.assert_allclose(parts(fit.prototypes), back, rtol=1e-5)
    assert any("standardize=True" in note for note in fd.cluster("~ .", frame, k=3).notes)


def test_missing_rows_are_left_out_and_stay_missing():
    frame, _ = groups()
    frame.loc[[4, 50], "x2"] = pd.NA
    fit, complete = (fd.cluster("~ .", table, k=3) for table in (frame, frame.dropna()))
    for member in ("labels", "outliers", "outlier_scores", "memberships", "typicalities"):
        values = getattr(fit, member)
        assert values.loc[[4, 50]].isna().all(axis=None)
        assert values.dropna().equals(getattr(complete, member))
    assert "2 rows left out" in " ".join(fit.notes)
    with pytest.raises(fd.FuzzyDataError, match="Column 'x2', row 4 is missing"):
        fd.cluster("~ .", frame, missing="raise")


def test_clusters_ascend_unless_a_start_gives_their_order():
    frame, truth = groups()
    fit = fd.cluster("~ .", frame, k=3)
    assert fit.labels.tolist() == truth.tolist()
    assert fd.cluster("~ .", frame, init=fit.prototypes[::-1]).labels.equals(4 - fit.labels)
    backwards = fit.memberships.to_numpy()[:, ::-1]
    assert fd.cluster("~ .", frame, init_memberships=backwards).labels.equals(4 - fit.labels)


def test_more_starts_keep_the_least_loss():
    frame, _ = groups(sizes=(10,) * 8, gap=4)
    # Cut short, so that no two starts end alike.
    losses = [quietly("~ .", frame, 8, "fkm", starts=n, max_iter=1).objective for n in (1, 5, 100)]
    assert losses[0] >= losses[1] >= losses[2]
    assert losses[0] > losses[2]


def test_a_cube_an_array_and_a_method_object_are_accepted():
    frame, _ = groups()
    fit = fd.cluster("~ .", frame, k=3, m=2)
    other = fd.cluster("~ .", frame.fuzzy.to_xarray(), 3, fd.clustering.PFKM(m=2))
    np.testing.assert_allclose(fit.memberships, other.memberships, atol=1e-9)
    crisp, truth = groups("crisp")
    assert fd.cluster("~ .", crisp.to_numpy()).labels.tolist() == truth.tolist()


def test_the_callers_frame_and_the_fit_do_not_touch_each_other():
    frame, _ = groups()
    before = frame.copy(deep=True)
    fit = frame.fuzzy.cluster(k=3, standardize=True)
    text = fit.summary().as_text()
    fit.augment()
    pd.testing.assert_frame_equal(frame, before)
    frame.loc[0, "x1"] = fd.tri(1e3, 2e3, 3e3)
    memberships = fit.memberships
    memberships.iloc[0] = 0.0
    assert fit.augment()["x1"].equals(before["x1"])
    assert fit.memberships.iloc[0].sum() == pytest.approx(1)
    assert fit.summary().as_text() == text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "k must be a whole number of at least 1, not 0"),
        ({"k": 2.5}, "k must be a whole number"),
        ({"k": 91}, "k must be from 1 to 90, the number of distinct rows"),
        ({"k": []}, "k is empty"),
        ({"m": 1}, "m must be a finite number above 1, not 1"),
        ({"w": 0.2}, "w must be a finite number of at least 0.5"),
        ({"etta": 2}, "Did you mean 'eta'"),
        ({"standardise": True}, "Did you mean 'standardize'"),
        ({"n_clusters": 3}, "Did you mean 'k'"),
        ({"scale": True}, "Did you mean 'standardize'"),
        ({"method": "fkm", "eta": 2}, "'fkm' has no parameter 'eta'"),
        ({"method": "pfcm"}, "Did you mean"),
        ({"k": 2, "gamma": [1, 2, 3]}, "gamma has 3 values, but k is 2"),
        ({"starts": 0}, "starts must be"),
        ({"missing": "impute"}, "missing must be one of 'drop', 'raise'"),
        ({"weights": -np.ones(90)}, "weight of row 0 is -1"),
        ({"weights": np.ones(3)}, "the data has 90 rows"),
        ({"init": np.zeros((3, 3))}, "frame of fuzzy columns"),
        ({"tune": "quick"}, "tune must be one of"),
        ({"tune": {"m": [2]}, "m": 2}, "both set and in tune"),
        ({"index": "xb_fp"}, "Did you mean"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"formula": "~ x1 + x22"}, "Did you mean 'x2'"),
        ({"data": "wines.csv"}, "file name"),
    ],
    ids=lambda value: None if isinstance(value, str) else "-".join(value),
)
def test_a_bad_argument_is_refused_with_its_cause(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.cluster(**{"formula": "~ .", "data": groups()[0], **options})


def test_a_call_without_a_formula_or_data_is_told_its_form():
    with pytest.raises(TypeError, match=r'write cluster\("~ \.", data\)'):
        fd.cluster(groups()[0], k=3)
    with pytest.raises(TypeError, match=r"data must be a DataFrame.*not None"):
        fd.cluster("~ .", k=3)
