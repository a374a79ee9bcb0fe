import html
import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given

import fuzzydata as fd
from fuzzydata.core.runtime.older_pandas import OLDER, TEXT, detached
from tests.core.fuzzy_values import FINITE, columns

CELLS = ["tri(1, 2, 6)", None, "[4, 5]", "trap(0, 1, 2, 3)", "tri(1, 2, 6)", "0.1"]
QUANTILE = pytest.param(
    "quantile",
    marks=pytest.mark.skipif(
        not hasattr(pd.api.extensions.ExtensionArray, "_groupby_quantile"),
        reason="this pandas takes the quantiles of groups for its own dtypes only",
    ),
)


@pytest.fixture
def df():
    x = pd.array(CELLS, dtype="fuzzy[parabolic]")
    return pd.DataFrame({"g": ["a", "b", "c", "a", None, "a"], "x": x})


@pytest.mark.parametrize(
    "step",
    [
        lambda df: pd.concat([df, df]).x,
        lambda df: df.merge(df, on="x", how="outer").x,
        lambda df: df.sort_values(["x", "g"]).drop_duplicates("x").x,
        lambda df: df.x.value_counts().index,
        lambda df: df.x.fillna("[0, 1]"),
        lambda df: df.pivot(columns="g", values="x").a,
        lambda df: df.pivot_table(index="g", values="x").x,
        lambda df: pickle.loads(pickle.dumps(df)).x,
        lambda df: df.x.map(lambda x: 2 * x),
    ],
)
def test_everyday_steps_keep_the_dtype(df, step):
    assert step(df).dtype == "fuzzy[parabolic]"


def test_mapping_to_numbers_or_text_gives_plain_columns(df):
    assert df.x.dropna().map(lambda x: x.low).dtype == float
    assert df.x.map(str).dtype == TEXT


def test_assignment_leaves_other_frames_and_on_failure_this_one_alone(df):
    part, low = detached(df.iloc[:2]), df.x.fuzzy.low
    df.loc[0, "x"] = "[7, 8]"
    with pytest.raises(fd.FuzzyDataError, match="out of order"):
        df.loc[0, "x"] = "[2, 1]"
    assert (df.x[0], part.x[0].low, low[0]) == (fd.interval(7, 8), 1, 1)


def test_shapes_do_not_merge_unless_asked(df):
    linear = df.x.astype("fuzzy")
    assert [x.sides for x in pd.concat([df.x, linear])[0]] == ["parabolic", "linear"]
    with pytest.raises(FutureWarning if OLDER else TypeError, match="parabolic"):
        df.loc[:, "x"] = linear
    with pytest.raises(fd.FuzzyTypeError, match="parabolic and with linear"):
        df.x.fillna(linear[0])


@pytest.mark.parametrize("how", ["sum", "mean", "median", "cumsum", QUANTILE, "first"])
def test_grouped_statistics_go_corner_by_corner(df, how):
    expected = getattr(pd.DataFrame(df.x.array.corners.T).groupby(df.g), how)()
    result = getattr(df.groupby("g").x, how)()
    assert result.dtype == df.x.dtype
    np.testing.assert_allclose(result.array.corners.T, expected)


@pytest.mark.parametrize("skipna", [True, False])
@pytest.mark.parametrize("how", ["sum", "mean", "median", "min", "max", "var", "std", "sem"])
def test_a_group_gives_what_its_rows_give_alone(df, how, skipna):
    if OLDER and not skipna:
        pytest.skip("the groups of pandas 2 have no skipna")
    df = df.reindex(range(7))
    df.loc[6, "g"] = "c"
    options = {} if skipna else {"skipna": False}
    for group, value in getattr(df.groupby("g").x, how)(**options).items():
        expected = getattr(df.x[df.g == group], how)(skipna=skipna)
        if pd.isna(expected):
            assert pd.isna(value)
        else:
            assert getattr(value, "corners", value) == pytest.approx(
                getattr(expected, "corners", expected)
            )


@pytest.mark.parametrize("skipna", [True, False])
@pytest.mark.parametrize("how", ["cummin", "cummax"])
def test_running_extremes_follow_the_centroids(df, how, skipna):
    df.loc[4, "g"] = "b"
    for pick in (lambda s: s, lambda s: s.groupby(df.g)):
        result = getattr(pick(df.x), how)(skipna=skipna).fuzzy.defuzzify()
        expected = getattr(pick(df.x.fuzzy.defuzzify()), how)(skipna=skipna)
        pd.testing.assert_series_equal(result, expected)


@pytest.mark.parametrize(
    "how",
    [
        "sum",
        "mean",
        "median",
        QUANTILE,
        "std",
        "var",
        "sem",
        "min",
        "max",
        "first",
        "last",
        "cumsum",
        "cummax",
        "rank",
        "nunique",
        "shift",
        "diff",
        "ffill",
        "count",
    ],
)
def test_group_operations_make_no_scalar_and_call_no_group_alone(rng, monkeypatch, how):
    s = pd.Series(fd.sym(rng.normal(size=600), 1))
    made = []
    wrap = fd.FuzzyArray._wrap
    monkeypatch.setattr(fd.FuzzyNumber, "_wrap", lambda *args: pytest.fail("boxed a value"))
    monkeypatch.setattr(fd.FuzzyArray, "_wrap", staticmethod(lambda *a: made.append(1) or wrap(*a)))
    assert len(getattr(s.groupby(np.arange(600) % 200), how)()) in (200, 600)
    assert len(made) < 20


def test_isin_agrees_with_equality(df):
    wanted = [df.x[2], 0.1, fd.trap(0, 1, 2, 3), "tri(1, 2, 6)", np.inf]
    assert df.x.isin(wanted).tolist() == [False, False, True, False, False, True]
    assert df.x.isin([pd.NA, df.x[0]]).tolist() == [True, True, False, False, True, False]
    assert not df.x.isin([]).any()


def test_fuzzy_numbers_in_an_object_column_are_not_passed_over(df):
    df["y"] = df.x.astype(object)
    df.loc[0, "y"] = 3
    assert df.y.fuzzy.high.tolist()[::2] == [3, 5, 6]
    assert df.fuzzy.describe().index.tolist() == ["x", "y"]
    df.loc[5, "y"] = "oops"
    with pytest.raises(fd.FuzzyDataError, match="column 'y', row 5: 'oops'"):
        df.fuzzy.describe()


def test_a_terminal_and_jupyter_show_every_corner():
    wide = fd.trap(1e6 / 7, 2e6 / 7, 3e6 / 7, 4e6 / 7)
    df = pd.DataFrame({"x": pd.array([fd.sym(1 / 3, 1), wide, None], dtype="fuzzy")})
    for text in (repr(df), repr(df.x), html.unescape(df._repr_html_())):
        assert "tri(-0.666667, 0.333333, 1.333333)" in text
        assert "trap(142857.14, 285714.29, 428571.43, 571428.57)" in text
        assert "<NA>" in text


def test_crisp_columns_have_the_usual_statistics(rng):
    plain = pd.Series(rng.normal(size=20))
    s = plain.astype("fuzzy")
    assert (float(np.mean(s.array)), s.var()) == pytest.approx((plain.mean(), plain.var()))
    pd.testing.assert_series_equal(s.astype(float), plain)


def test_the_accessor_gives_what_each_value_gives(df):
    s = df.x.set_axis(list("uvwxyz"))
    present = s.dropna()
    for part in ("low", "core_low", "core_high", "high", "c1", "c2", "l", "r"):
        expected = present.map(lambda x, part=part: getattr(x, part)).reindex(s.index)
        pd.testing.assert_series_equal(getattr(s.fuzzy, part), expected)
    for method, argument in [("cut", 0.3), ("membership", 2.5), ("defuzzify", "centroid")]:
        result = getattr(s.fuzzy, method)(argument)
        assert result.dropna().to_dict() == {
            label: getattr(x, method)(argument) for label, x in present.items()
        }
    assert s.fuzzy.membership(s.fuzzy.c1[::-1]).dropna().tolist() == [1] * 5


def test_the_accessor_refuses_bad_arguments(df):
    assert not hasattr(df.g, "fuzzy")
    with pytest.raises(fd.FuzzyDataError, match="alpha must be"):
        df.x.fuzzy.cut(1.5)
    with pytest.raises(fd.FuzzyDataError, match="Did you mean 'centroid'"):
        df.x.fuzzy.defuzzify("centriod")
    with pytest.raises(fd.FuzzyDataError, match="each of the 6 rows"):
        df.x.fuzzy.membership([1, 2])


@given(columns(FINITE))
def test_parquet_round_trips_exactly(s):
    back = pd.read_parquet(io.BytesIO(s.to_frame().to_parquet(row_group_size=3)))
    assert back["x"].array.equals(s.array)


def test_version_1_opens_here_and_as_a_plain_struct(df):
    path = Path(__file__).with_name("column_v1.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(path), df)
    first = {"low": 1, "core_low": 2, "core_high": 2, "high": 6}
    assert pq.read_table(path)["x"].to_pylist()[:2] == [first, None]


def test_a_newer_stored_version_is_refused(df, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("fuzzydata.core.values.arrow.VERSION", b"2")
        stored = df.to_parquet()
    with pytest.raises(fd.FuzzyDataError, match="version '2'"):
        pd.read_parquet(io.BytesIO(stored))


def test_stored_corners_are_checked():
    stored = pa.array([{"low": 9, "core_low": 2, "core_high": 2, "high": 6}])
    with pytest.raises(fd.FuzzyDataError, match="out of order"):
        fd.FuzzyDtype().__from_arrow__(stored)
