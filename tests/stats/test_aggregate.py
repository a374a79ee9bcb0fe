import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.datasets import elnino

import fuzzydata as fd


@pytest.fixture
def raw(rng):
    return pd.DataFrame(
        {"site": rng.integers(3, size=40), "x": rng.normal(size=40), "note": "text", 7: range(40)}
    )


def test_monthly_readings_give_the_el_nino_quarters():
    monthly = elnino.load_pandas().data.melt("YEAR", value_name="t")
    monthly["quarter"] = np.repeat(["q1", "q2", "q3", "q4"], 3 * 61)
    result = monthly.fuzzy.aggregate(["YEAR", "quarter"])["t"].unstack()
    for name, expected in fd.datasets.load_elnino().items():
        assert_allclose(result[name].array.corners, expected.array.corners, rtol=1e-14)


@pytest.mark.parametrize(
    ("corners", "quantiles"),
    [
        (("min", "max"), (0, 0, 1, 1)),
        ((0.1, "median", 0.9), (0.1, 0.5, 0.5, 0.9)),
        (np.array([0, 0.25, 0.75, 1]), (0, 0.25, 0.75, 1)),
    ],
)
def test_corners_are_numpys_quantiles(raw, corners, quantiles):
    result = raw.fuzzy.aggregate("site", corners=corners, sides="cosine")
    assert result.dtypes.to_dict() == {"x": "fuzzy[cosine]", 7: "fuzzy[cosine]"}
    assert result.index.name == "site"
    for site in range(3):
        expected = np.quantile(raw.x[raw.site == site], quantiles)
        assert_allclose(result.loc[site, "x"].corners, expected)


def test_groups_are_given_as_for_groupby(raw):
    expected = raw.fuzzy.aggregate("site", "x")
    for by in (raw.site[::-1], raw.site.to_numpy(), lambda row: raw.site[row], ["site"]):
        assert raw.fuzzy.aggregate(by, "x").x.tolist() == expected.x.tolist()
    assert raw.set_index("site").fuzzy.aggregate("site", "x").equals(expected)
    assert raw.fuzzy.aggregate("site", ". - site - `7`").equals(expected)


def test_times_out_of_order_fall_into_their_periods():
    days = pd.to_datetime(["2020-03-05", "2020-01-09", "2020-03-01", "2020-01-02"])
    raw = pd.DataFrame({"day": days, "a": [10, 1, 20, 3], "b": [4, 3, 2, 1]})
    result = raw.fuzzy.aggregate(pd.Grouper(key="day", freq="MS"))
    assert result.a.tolist() == [fd.tri(1, 2, 3), pd.NA, fd.tri(10, 15, 20)]
    assert result.b.tolist() == [fd.tri(1, 2, 3), pd.NA, fd.tri(2, 3, 4)]


def test_no_reading_is_lost_and_equal_ones_are_crisp():
    raw = pd.DataFrame({"g": [*"aaaab", None], "x": [0.1, 0.1, None, 0.1, None, 5]})
    assert raw.fuzzy.aggregate("g").x.tolist() == [0.1, pd.NA, 5]


def test_fuzzy_readings_go_corner_by_corner():
    raw = pd.DataFrame({"g": 1, "x": fd.trap([0, 2], [1, 3], [2, 6], [9, 7], sides="parabolic")})
    assert raw.fuzzy.aggregate("g").x[1] == fd.trap(0, 2, 4, 9, sides="parabolic")
    assert raw.fuzzy.aggregate("g", corners=("min", "max")).x[1] == fd.interval(0, 9)
    with pytest.raises(fd.FuzzyTypeError, match="cosine and with parabolic"):
        raw.fuzzy.aggregate("g", sides="cosine")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "sight"}, "Did you mean 'site'"),
        ({"by": []}, "by must name"),
        ({"by": np.ones(2)}, "2 labels for 5 rows"),
        ({"corners": "tri"}, "two, three or four"),
        ({"corners": ("min", "meen", "max")}, "Did you mean 'mean'"),
        ({"corners": (5, 95)}, "at most 1, not 5"),
        ({"corners": ("max", 0.5)}, "must ascend"),
        ({"corners": (0.25, "mean", 0.75)}, "column 'x', row 'a': the mean .* 'median'"),
        ({"formula": "x ~ site"}, "by="),
        ({"formula": "y"}, "'y', row 4: inf"),
        ({"sides": "round"}, "sides must be"),
    ],
)
def test_bad_requests_name_their_cause(options, message):
    raw = pd.DataFrame({"site": "a", "x": [1, 2, 3, 4, 100], "y": [1, 2, 3, 4, np.inf]})
    with pytest.raises(fd.FuzzyDataError, match=message):
        raw.fuzzy.aggregate(**{"by": "site", "formula": "x"} | options)
