"""A formula with a left side: the external indices and the confusion table."""

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from threadpoolctl import threadpool_limits

import fuzzydata as fd
from tests.clustering.tables import groups, quietly
from tests.validity.test_external_indices import FUZZY, HARD


def classed(sizes=(30, 30, 30)):
    data, truth = groups("crisp", sizes, gap=2.5)
    return data.assign(kind=np.array(["c", "a", "<b>"])[truth - 1])


@pytest.mark.parametrize("method", ["pfkm", "pkm"])
def test_missing_rows_and_classes_and_weights_are_minded(method, rng):
    data, weights = classed(), rng.integers(4, size=90)
    data.loc[3, "x1"], data.loc[[5, 70], "kind"] = np.nan, None
    fit = quietly("kind ~ .", data, 3, method, weights=weights)
    degrees = fit.memberships if method == "pfkm" else fit.typicalities
    shares = degrees.div(degrees.sum(axis=1), axis=0)
    for name in HARD + FUZZY:
        expected = getattr(fd.validity, name)(data["kind"], shares, weights=weights)
        assert fit.validity()[name] == pytest.approx(expected), name
    summary = fit.summary()
    table = pd.crosstab(data["kind"], fit.labels, weights, aggfunc="sum").fillna(0)
    found = summary.tables["Known classes"]
    assert found.index.tolist() == table.index.tolist()
    assert found[table.columns.tolist()].to_numpy().tolist() == table.to_numpy().tolist()
    assert "in the external indices: 2." in summary.as_html()
    assert "&lt;b&gt;" in summary.as_html()


def test_the_generalised_rand_of_a_sparse_fit_is_the_published_one():
    iris = load_iris(as_frame=True).frame
    found = fd.cluster("target ~ .", iris, method="seqsapcm", sparsity=0.15).validity()
    published = {"rand": 0.8859, "generalized_rand": 0.8873, "success_rate": 0.9}
    assert found[list(published)].to_dict() == pytest.approx(published, abs=5e-4)


def test_ordered_classes_keep_their_order():
    data = classed().astype({"kind": pd.CategoricalDtype(["c", "unused", "a", "<b>"])})
    table = fd.cluster("kind ~ .", data, 3).summary().tables["Known classes"]
    assert table.index.tolist() == ["c", "a", "<b>"]
    assert table.sum(axis=1).tolist() == [30, 30, 30]


def test_without_classes_there_are_no_external_indices():
    assert "Known classes" not in fd.cluster("~ .", classed(), 3).summary().tables
    fit = fd.cluster("kind ~ .", classed().assign(kind=None), 3)
    assert "rand" not in fit.validity()
    assert "No row used has a known class" in fit.summary().as_text()


def test_the_summary_says_when_pairs_are_sampled():
    assert "sample" not in fd.cluster("kind ~ .", classed(), 3).summary().as_text()
    data = classed((3000, 3000, 3000))
    fit = fd.cluster("kind ~ .", data, 3)
    assert "seeded sample of 4,000 of the 9,000 rows" in fit.summary().as_html()
    with threadpool_limits(1):  # as in a fit, since the last digits depend on BLAS's threads
        alone = fd.validity.fuzzy_rand(data["kind"], fit.memberships)
    assert fit.validity()["fuzzy_rand"] == alone
