"""What a fit's summary says of the columns left out and of the least typical rows."""

import pytest

import fuzzydata as fd


@pytest.fixture(scope="module")
def table():
    df = fd.datasets.load_elnino()
    return df.assign(n=df.index % 3 + 1, late=df.index > 1980, depth=df.index / 2, site="a")


def unused(fit):
    return next(iter(fit.summary().tables.values()))["value"].get("Not used")


def test_columns_that_the_fit_did_not_read_are_named(table):
    assert unused(fd.cluster("~ . - q1", table, k=2)) == "q1, n, late, depth, site"
    assert unused(fd.cluster("~ .", table.iloc[:, :4], k=2)) is None
    assert unused(fd.cluster("~ sym(depth, n)", table.iloc[:, 4:], k=2)) == "late, site"


def test_weights_and_known_classes_count_as_used(table, tmp_path):
    for weights in ("n", table["n"]):
        fit = fd.cluster("late ~ .", table, k=2, weights=weights)
        assert unused(fit) == "depth, site"
    fit.save(tmp_path / "fit.nc")
    assert unused(fd.load(tmp_path / "fit.nc")) == "depth, site"


def test_a_dask_fit_names_its_unused_columns(table):
    lazy = pytest.importorskip("dask.dataframe").from_pandas(table, npartitions=2)
    fit = fd.cluster("late ~ .", lazy, k=2, method="fkm", weights="n", starts=1, tol=1e-2)
    assert unused(fit) == "depth, site"


def test_many_unused_columns_are_counted(table):
    wide = table.iloc[:, :4].assign(**{f"c{j}": j for j in range(30)})
    assert unused(fd.cluster("~ .", wide, k=2)).endswith("c22, c23 and 6 more")


@pytest.mark.parametrize(("method", "explained"), [("pfkm", True), ("fkm", False)])
def test_the_order_of_the_least_typical_rows_is_explained(table, method, explained):
    text = fd.cluster("~ .", table, k=2, method=method).summary().as_html()
    assert ("Ordered by largest typicality" in text) == explained
