from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.tables.cube import from_xarray, to_xarray
from fuzzydata.core.values.construct import trap, tri


def table():
    columns = {
        "a": trap([1, None, 0], [2, None, 0], [3, None, 1], [5, None, 1]),
        "region": ["north", "south", "north"],
        "b": tri(0, [1, 2, 3], 4, sides="parabolic"),
        "x": [1.5, 2.5, np.nan],
    }
    return pd.DataFrame(columns, index=pd.Index(["p", "q", "r"], name="wine"))


def assert_same(left, right):
    pd.testing.assert_index_equal(left.index, right.index)
    pd.testing.assert_series_equal(left.dtypes, right.dtypes)
    assert [list(map(str, c)) for _, c in left.items()] == [
        list(map(str, c)) for _, c in right.items()
    ]


def test_a_cube_holds_centres_and_spreads():
    cube = to_xarray(table())
    assert cube.dims == ("obs", "variable", "part")
    assert cube.sel(obs="p", variable="a").to_series().to_dict() == dict(c1=2, c2=3, l=1, r=2)  # noqa: C408
    assert cube.sel(obs="p", variable="x").values.tolist() == [1.5, 1.5, 0, 0]


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(3),
        pd.Index(["a", "a", None], name="part"),
        pd.Index([1, "a", (2, 3)], tupleize_cols=False),
        pd.CategoricalIndex(["a", "b", "a"]),
        pd.date_range("2020", periods=3, tz="Europe/Rome"),
        pd.period_range("2020", periods=3, freq="Q"),
        pd.interval_range(0, 3),
        pd.MultiIndex.from_arrays([["a", "a", "b"], [1, 1, 2]], names=["variable", None]),
    ],
)
def test_the_round_trip_keeps_shapes_labels_and_missing_values(index):
    frame = table().set_axis(index)
    assert_same(from_xarray(to_xarray(frame)), frame)
    assert_same(from_xarray(to_xarray(frame.iloc[:1])), frame.iloc[:1])


@pytest.mark.parametrize("columns", [[3, 1, 1], pd.MultiIndex.from_product([["a"], [1, 2, 3]])])
def test_the_round_trip_keeps_odd_column_labels(columns):
    frame = table().drop(columns="region").set_axis(columns, axis=1)
    assert_same(from_xarray(to_xarray(frame)), frame)


def test_a_cube_with_a_multiindex_can_be_saved(tmp_path):
    frame = table().set_index("region", append=True)
    to_xarray(frame).to_netcdf(tmp_path / "cube.nc", engine="scipy")
    assert_same(from_xarray(xr.load_dataarray(tmp_path / "cube.nc", engine="scipy")), frame)


def test_version_one_still_opens():
    cube = xr.load_dataarray(Path(__file__).with_name("cube_v1.nc"), engine="scipy")
    assert_same(from_xarray(cube), table())


def test_dimensions_and_parts_are_matched_by_name():
    cube = to_xarray(table()).isel(part=[3, 1, 0, 2]).transpose("part", "variable", "obs")
    assert_same(from_xarray(cube), table())


def test_a_crisp_variable_that_was_given_a_spread_keeps_it():
    cube = to_xarray(table())
    cube.loc["p", "x", "r"] = 1
    assert from_xarray(cube)["x"].iloc[0] == tri(1.5, 1.5, 2.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda cube: -cube, "column 'a', row 'p'"),
        (lambda cube: cube.sel(variable="a"), "needs the dimensions"),
        (lambda cube: cube.drop_vars("part"), "must be labelled"),
        (lambda cube: cube.assign_attrs(fuzzydata_cube=2), "version 2"),
        (lambda cube: cube.values, "must be an xarray DataArray"),
    ],
)
def test_a_bad_cube_is_refused(change, message):
    with pytest.raises(FuzzyDataError, match=message):
        from_xarray(change(to_xarray(table())))
