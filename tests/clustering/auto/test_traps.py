"""What users of other mixture packages report, for `mixture` and for `auto`."""

import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng as rng

import fuzzydata as fd
from tests.clustering.tables import answers, likert, quietly, recovery

pytestmark = pytest.mark.parametrize("method", ["mixture", "auto"])

GROUP = np.arange(200) % 2
BLOBS = pd.DataFrame(rng(0).normal(size=(200, 2)) + 6 * GROUP[:, None], columns=["a", "b"])


def fitted(frame, method, **options):
    return fd.cluster("~ .", frame, method=method, **options)


@pytest.mark.parametrize(("items", "least"), [(4, 0.72), (8, 0.87)])
@pytest.mark.parametrize("form", [pd.DataFrame, likert])
def test_tied_answers_give_their_groups(method, items, least, form):
    fit = fitted(form(answers(items, 0.8)), method)
    assert fit.k == 3
    assert recovery(fit) > least


def test_one_cloud_gives_one_cluster(method):
    for x in (rng(0).normal(size=(300, 2)), rng(0).normal(3, 1, (500, 2)).round().clip(1, 5)):
        fit = fitted(x, method)
        assert (fit.k, fit.structure().verdict) == (1, "none")


def test_the_largest_k_tried_gets_a_note(method):
    assert "largest that was tried" in " ".join(fitted(BLOBS, method, k=[1, 2]).notes)


def test_units_are_of_no_account(method):
    units = pd.DataFrame(
        {"a": rng(0).normal(size=200) + 8 * GROUP, "b": rng(1).normal(size=200) * 1e3}
    )
    assert recovery(fitted(units, method), 2) == 1
    for changed in (BLOBS * 1e-8, BLOBS * 1e8, BLOBS + 1e9, BLOBS * [1e-3, 1e3]):
        assert fitted(changed, method).labels.tolist() == (GROUP + 1).tolist()


@pytest.mark.parametrize("k", [None, 5])
def test_the_order_of_rows_and_columns_is_of_no_account(method, k):
    close = answers(5, 1, n=200, k=5, seed=2)
    first = fitted(close, method, k=k)
    for changed in (close.iloc[:, ::-1], close.sample(frac=1, random_state=0)):
        fit = fitted(changed, method, k=k)
        assert fit.labels.sort_index().equals(first.labels)
        assert fit.validity()["bic"] == pytest.approx(first.validity()["bic"], rel=1e-9)


def test_flat_directions_do_no_harm(method):
    for column in (BLOBS["a"] + BLOBS["b"], 1.0, GROUP * rng(3).normal(size=200)):
        fit = fitted(BLOBS.assign(c=column), method)
        assert recovery(fit, 2) == 1
        assert np.isfinite(fit.validity()["bic"])


def test_too_few_rows_give_a_simpler_model_and_reasons(method):
    fit = fitted(rng(0).normal(size=(20, 30)), method)
    assert fit.k == 1
    assert fit.method.covariance != "full"
    full = fit.selection.query("covariance == 'full'")
    assert len(full)
    assert full["skipped"].str.contains("needs .* rows").all()
    with pytest.raises(fd.FuzzyDataError, match=r"needs \d+ rows"):
        fitted(rng(0).normal(size=(20, 30)), method, k=2, covariance="full")


def test_blank_cells_are_kept_and_predicted(method):
    gaps = likert(answers(20, 0.8).mask(rng(1).random((300, 20)) < 0.08)).rename(index=str)
    fit = fitted(gaps, method, missing="keep", k=[2, 3, 4], shared=True)
    assert recovery(fit) > 0.9
    assert fit.labels.index.equals(gaps.index)
    pd.testing.assert_frame_equal(fit.predict(gaps).memberships, fit.memberships)
    assert fit.outliers.mean() < 0.03


@pytest.mark.parametrize("dof", [10, np.inf])
def test_a_far_row_gets_posteriors_and_a_flag(method, dof):
    far = fitted(BLOBS, method, dof=dof).predict(pd.DataFrame({"a": [1e6, -1e100], "b": 1e6}))
    np.testing.assert_allclose(far.memberships.sum(axis=1), 1)
    assert far.outliers.all()


def test_counts_equal_repeated_rows_and_survey_weights_have_no_unit(method):
    counts = rng(0).integers(0, 4, 200)
    counted = fitted(BLOBS, method, weights=counts)
    repeated = fitted(BLOBS.loc[BLOBS.index.repeat(counts)], method)
    assert counted.validity()["bic"] == pytest.approx(repeated.validity()["bic"], rel=1e-9)
    np.testing.assert_allclose(counted.prototypes, repeated.prototypes, atol=1e-9)
    survey = rng(1).uniform(0.5, 3, 200).round(3)
    fits = [
        quietly("~ .", BLOBS, None, method, weights=w) for w in (survey, (1e3 * survey).round())
    ]
    assert [fit.k for fit in fits] == [2, 2]
    assert fits[0].objective == pytest.approx(fits[1].objective)


def test_the_summary_says_which_way_is_better_and_which_entropy_it_shows(method):
    fit = fitted(BLOBS + 1e4 * GROUP[:, None], method, dof=np.inf)
    assert (fit.memberships == 0).any(axis=None)
    assert fit.validity()["pe"] == 0
    text = " ".join(fit.summary().as_text().split())
    assert "Larger bic and icl are better" in text
    assert "pe is the mean entropy" in text
