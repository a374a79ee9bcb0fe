"""Fuzzy columns where pandas, or a tool beside it, expects numbers."""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from tests.io.tables import cells


@pytest.fixture
def mixed():
    return pd.DataFrame({"x": fd.interval([0, 2, 4], [4, 3, 9]), "y": [1.0, 2.0, 3.0]})


def test_clipping_moves_each_corner(mixed):
    assert cells(mixed["x"].fuzzy.clip(1, 5)) == ["[1, 4]", "[2, 3]", "[4, 5]"]
    assert cells(mixed["x"].fuzzy.clip(upper=mixed["y"][::-1])) == ["[0, 1]", "2", "3"]
    sloped = pd.Series(["tri(0, 2, 9)", None], dtype="fuzzy")
    assert cells(sloped.fuzzy.clip(1, [5, np.nan])) == ["tri(1, 2, 5)", None]
    with pytest.raises(fd.FuzzyDataError, match="row 2: lower must not exceed upper"):
        mixed["x"].fuzzy.clip(mixed["y"], 2)


@pytest.mark.parametrize("dtype", ["float64", "int64", "Int64"])
def test_statistics_across_fuzzy_and_plain_columns(mixed, dtype):
    mixed = mixed.astype({"y": dtype})
    assert cells(mixed.mean(axis=1)) == ["[0.5, 2.5]", "[2, 2.5]", "[3.5, 6]"]
    for how in ("sum", "median", "max", "std"):
        expected = getattr(mixed.astype("fuzzy"), how)(axis=1)
        pd.testing.assert_series_equal(getattr(mixed, how)(axis=1), expected)


def test_a_plain_number_in_a_row_stays_one(mixed):
    assert isinstance(mixed.loc[0]["y"], float)
    assert mixed.apply(lambda row: np.log2(row["y"]), axis=1)[1] == 1


def test_intervals_convert_to_those_of_pandas_and_back(mixed):
    values = mixed["x"].where([True, True, False])
    converted = values.astype("interval")
    assert converted[:2].tolist() == [pd.Interval(0, 4, "both"), pd.Interval(2, 3, "both")]
    assert converted.isna().tolist() == [False, False, True]
    assert converted.astype("fuzzy").equals(values)
    assert mixed["x"].astype("interval[int64, left]")[0] == pd.Interval(0, 4, "left")
    with pytest.raises(fd.FuzzyTypeError, match="do not all fit int64"):
        (mixed["x"] / 3).astype("interval[int64]")
    with pytest.raises(fd.FuzzyTypeError, match=r"tri\(1, 2, 3\) is not an interval.*cut\(0\)"):
        pd.Series([fd.tri(1, 2, 3)], dtype="fuzzy").astype("interval")


def test_sqlite_keeps_the_exact_text(mixed):
    mixed["x"] = pd.array(["tri(0.1, 0.30000000000000004, 1)", None, "3"], dtype="fuzzy")
    with closing(sqlite3.connect(":memory:")) as database:
        mixed.to_sql("t", database, index=False)
        again = pd.read_sql("select * from t", database)
    pd.testing.assert_frame_equal(again.astype({"x": "fuzzy"}), mixed)
