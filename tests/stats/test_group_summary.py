import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from tests.core.fuzzy_values import naive_variance


@pytest.fixture
def df():
    cells = ["tri(0, 1, 4)", "[2, 4]", None, None, "3", "tri(1, 5, 6)"]
    return pd.DataFrame(
        {
            "g": ["<b>", "<b>", "<b>", "a", None, "<b>"],
            "h": pd.Categorical(list("yyxxxx"), ["z", "y", "x"]),
            "y": pd.array(cells, dtype="fuzzy[parabolic]"),
            "z": [1, 2, 3, 4, 5, 10],
        },
        index=[7] * 6,
    )


def test_each_response_has_its_statistics_by_group(df):
    tables = df.fuzzy.summary("y + z ~ g").tables
    assert list(tables) == ["All rows", "y", "z"]
    assert tables["y"].loc["<b>"].to_dict() == {
        "count": 3,
        "missing": 1,
        "mean": fd.trap(1, 8 / 3, 10 / 3, 14 / 3, sides="parabolic"),
        "median": fd.trap(1, 2, 4, 4, sides="parabolic"),
        "std": pytest.approx(naive_variance(df.y.iloc[[0, 1, 5]]) ** 0.5, rel=1e-4),
        "spread": pytest.approx((2 + 1 + 2.5) / 3),
    }
    assert tables["z"].loc["<b>"].tolist() == pytest.approx([4, 0, 4, 2.5, np.sqrt(50 / 3), 0])


def test_rows_without_a_value_or_a_group_are_counted(df):
    summary = df.fuzzy.summary("y ~ g")
    empty = summary.tables["y"].loc["a"]
    assert empty[["count", "missing"]].tolist() == [0, 1]
    assert empty["mean":].isna().all()
    assert summary.tables["All rows"].loc["y", "count"] == 4
    assert "missing in 1 of 6 rows" in summary.as_text()
    assert df.assign(g=None).fuzzy.summary("y ~ g").tables["y"].empty


def test_two_keys_give_the_combinations_that_occur_in_their_order(df):
    counts = df.fuzzy.summary(". ~ h + g").tables["y"]["count"]
    assert list(counts.items()) == [(("y", "<b>"), 2), (("x", "<b>"), 1), (("x", "a"), 0)]
    assert counts.index.names == ["h", "g"]


def test_without_groups_it_is_describe(df):
    (table,) = df.fuzzy.summary("y + z").tables.values()
    pd.testing.assert_frame_equal(table, df.fuzzy.describe("y + z")[table.columns])
    with pytest.raises(fd.FuzzyDataError, match=r"summary\('y ~ g'\)"):
        df.fuzzy.describe("y ~ g")


def test_labels_stay_text(df):
    assert "&lt;b&gt;" in df.fuzzy.summary("y ~ g").as_html()


def test_a_text_response_is_refused(df):
    with pytest.raises(fd.FuzzyTypeError, match="Column 'g' holds"):
        df.fuzzy.summary("g ~ y")
