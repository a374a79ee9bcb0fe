import numpy as np
import pandas as pd
import pytest

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.values.construct import interval, sym, trap, tri
from fuzzydata.stats.describe import describe


def test_a_fuzzy_column_is_described_corner_by_corner():
    values = tri([0, 1, None, 8], [1, 2, None, 9], [2, 6, None, 10])
    table = describe(pd.DataFrame({"x": values, "crisp": 1.0, "text": "a"}))
    assert table.index.tolist() == ["x"]
    assert table["mean"].dtype == "fuzzy"
    assert table.loc["x"].drop("std").to_dict() == {
        "kind": "triangular",
        "count": 3,
        "missing": 1,
        "mean": tri(3, 4, 6),
        "median": tri(1, 2, 6),
        "spread": 1.5,
        "min": 0,
        "max": 10,
    }


def test_shifted_copies_of_one_shape_vary_as_their_centres_do():
    table = describe(pd.DataFrame({"x": sym([1, 2, 6], 3)}))
    assert table.loc["x", "std"] == pytest.approx(np.std([1, 2, 6], ddof=1))


def test_the_kind_is_the_simplest_that_holds_every_value():
    columns = {
        "crisp": interval([1], [1]),
        "interval": interval([1], [2]),
        "triangular": tri([1], 1, 2, sides="parabolic"),
        "trapezoidal": trap([1], 2, 3, 3),
        "empty": interval([None], [None]),
    }
    table = describe(pd.DataFrame(columns))
    assert table["kind"].tolist() == list(columns)
    assert table.loc["triangular", "mean"].sides == "parabolic"
    assert table["std"].isna().all()


def test_a_crisp_table_agrees_with_pandas(rng):
    frame = pd.DataFrame({0: rng.normal(size=9), 1: pd.array([*range(8), None]), "text": "a"})
    expected = frame.describe().T.rename(columns={"50%": "median"})
    shared = ["count", "mean", "median", "std", "min", "max"]
    np.testing.assert_allclose(describe(frame)[shared], expected[shared].astype(float))


def test_no_rows_give_a_count_of_zero():
    assert describe(pd.DataFrame({"x": tri([1], 2, 3)}).iloc[:0]).loc["x", "count"] == 0


@pytest.mark.parametrize(
    ("values", "message"), [(["a"], "fuzzy or numeric"), ([1, np.inf], "'x', row 1: inf")]
)
def test_unusable_tables_are_refused(values, message):
    with pytest.raises(FuzzyDataError, match=message):
        describe(pd.DataFrame({"x": values}))
