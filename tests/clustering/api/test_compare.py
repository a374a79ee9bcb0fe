import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import fuzzydata as fd
from fuzzydata.clustering import FKM
from tests.clustering.tables import groups


@pytest.fixture(scope="module")
def data():
    table, truth = groups("crisp", gap=2.5)
    table.iloc[7], table.iloc[11, 0] = [-9, 9, 0], np.nan
    return table.assign(kind=truth).set_axis(["<i>"] * 90)


def test_each_column_is_that_of_the_method_alone(data):
    methods = {"pfkm": {"tune": {"m": [1.5, 2]}}, "two": {"method": "fkm", "k": 2}, "s": FKM(m=1.3)}
    compared = fd.compare("kind ~ .", data, methods, 3, standardize=True)
    alone = {
        "pfkm": fd.cluster("kind ~ .", data, 3, tune={"m": [1.5, 2]}, standardize=True),
        "two": fd.cluster("kind ~ .", data, 2, "fkm", standardize=True),
        "s": fd.cluster("kind ~ .", data, 3, "fkm", m=1.3, standardize=True),
    }
    for name, fit in alone.items():
        pd.testing.assert_series_equal(compared.validity()[name], fit.validity(), check_names=False)
        assert compared.labels[name].equals(fit.labels)
        assert compared.outliers[name].equals(fit.outliers)
        for other, second in alone.items():
            expected = adjusted_rand_score(fit.labels.dropna(), second.labels.dropna())
            assert compared.agreement.loc[name, other] == pytest.approx(expected)


def test_the_summary_names_methods_and_the_rows_most_flagged(data):
    compared = fd.compare(
        "~ . - kind", data.reset_index(drop=True), ["pfkm", FKM(m=1.5)], iter([3])
    )
    tables = compared.summary().tables
    assert tables["Fits"].index.tolist() == ["pfkm", "fkm(m=1.5)"]
    assert tables["Outliers"].index[0] == 7
    assert "pfkm: Missing values: 1 row" in repr(compared)


def test_an_index_that_one_method_lacks_is_missing_there(data):
    table = fd.compare(
        "kind ~ .", data, {"one": {"method": "fkm", "k": 1}, "fkm": {}}, 2
    ).validity()
    assert table.loc["xb"].isna().tolist() == [True, False]
    assert table.index[:3].tolist() == ["pc", "pe", "mpc"]


def test_a_warning_names_its_method(data):
    with pytest.warns(fd.FuzzyDataWarning, match="^hasty: The fit did not converge"):
        fd.compare("kind ~ .", data, {"fkm": {}, "hasty": {"method": "fkm", "max_iter": 1}}, 3)


@pytest.mark.parametrize(
    ("methods", "options", "message"),
    [
        ([], {}, "empty"),
        (3, {}, "a list or a dict"),
        (["fkm", "fkm"], {}, "twice"),
        (["fkn"], {}, "Did you mean 'fkm'"),
        ([{"method": "fkm"}], {}, "make methods a dict"),
        ({"mine": {"m": 2}}, {}, "must name one"),
        (["pfkm", "fkm"], {"eta": 2}, "'fkm' has no parameter 'eta'"),
        ({"fkm": {"weights": "x1"}}, {}, "the same for every method"),
        (["fkm"], {"method": "pkm"}, "not as method="),
        ({"fkm": {"k": 500}}, {}, "Fitting 'fkm': k must be"),
    ],
)
def test_bad_methods_are_named(data, methods, options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.compare("kind ~ .", data, methods, 3, **options)


def test_it_has_the_tables_that_its_printed_form_points_to(data):
    compared = fd.compare("~ .", data, ["fkm"], 3)
    pd.testing.assert_frame_equal(compared.tables["Agreement"], compared.agreement)
