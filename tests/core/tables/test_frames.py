from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.tables.cube import to_xarray
from fuzzydata.core.tables.frames import as_frame, is_fuzzy
from fuzzydata.core.values.construct import tri


def test_frames_and_arrays_are_not_copied():
    array = np.ones((3, 2))
    frame = as_frame(array)
    assert list(frame) == ["x1", "x2"]
    assert np.shares_memory(frame.to_numpy(), array)
    assert as_frame(frame) is frame


def test_a_series_and_a_cube_keep_their_fuzzy_column():
    frame = as_frame(pd.Series(tri([1], [2], [3]), name="a"))
    assert is_fuzzy(frame["a"])
    assert is_fuzzy(as_frame(to_xarray(frame))["a"])
    assert not is_fuzzy(as_frame(pd.Series([1.0]))["x1"])


def test_a_plain_data_array_keeps_its_labels():
    array = xr.DataArray([[1, 2]], {"v": ["a"], "obs": [10, 20]}, ["v", "obs"])
    assert as_frame(array).to_dict() == {"a": {10: 1, 20: 2}}


def test_masked_cells_are_missing():
    assert as_frame(np.ma.masked_equal([[1, -99]], -99)).isna().iloc[0].tolist() == [False, True]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("wine.csv", "file name"),
        (Path("wine.csv"), "'wine.csv'. Read it first"),
        ([[1, 2]], "must be a DataFrame.* not a list"),
        (None, "not None"),
        (np.ones(3), "reshape"),
        (np.ones((2, 2, 2)), "2-D"),
        (pd.DataFrame({"a": []}), "no rows"),
        (pd.DataFrame(index=[1]), "no columns"),
        (xr.DataArray([1.0]), "dimensions"),
    ],
)
def test_other_data_is_told_what_was_expected(data, message):
    with pytest.raises(FuzzyDataError, match=message):
        as_frame(data)
