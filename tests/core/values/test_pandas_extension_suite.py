"""pandas' own tests of an extension array."""

import itertools
import operator

import pandas as pd
import pytest
from pandas.tests.extension import base
from pandas.tests.extension.conftest import *  # noqa: F403

import fuzzydata as fd
from fuzzydata.core.runtime.older_pandas import OLDER
from tests.core.fuzzy_values import naive_variance

A, B, C = fd.tri(0, 1, 2), fd.trap(-1, 2, 3, 4.5), fd.interval(5, 7)
STATISTICS = {"count", "sum", "mean", "median", "min", "max", "var", "std", "sem"}
SIZE = 100 if OLDER else 10

if OLDER:  # its suite takes these from a conftest that would also change our settings
    pytestmark = pytest.mark.filterwarnings("ignore:matching against an empty string")
    for name, values in {
        "all_arithmetic_operators": [
            f"__{side}{name}__"
            for name in ("add", "sub", "mul", "floordiv", "truediv", "pow", "mod")
            for side in ("", "r")
        ],
        "all_boolean_reductions": ["all", "any"],
        "all_numeric_accumulations": ["cumsum", "cumprod", "cummin", "cummax"],
        "all_numeric_reductions": [*sorted(STATISTICS), "prod", "kurt", "skew"],
        "comparison_op": [getattr(operator, name) for name in ("eq", "ne", "gt", "ge", "lt", "le")],
        "sort_by_key": [None, lambda x: x],
    }.items():
        globals()[name] = pytest.fixture(lambda request: request.param, params=values, name=name)


def fuzzy(*values):
    return pd.array(values, dtype="fuzzy")


@pytest.fixture
def dtype():
    return fd.FuzzyDtype()


@pytest.fixture
def data():
    return fuzzy(*(fd.trap(i / 10, i + 1, i + 1 + i % 2, 2 * i + 3) for i in range(SIZE)))


@pytest.fixture
def data_for_twos():
    return fuzzy(*[2] * SIZE)


@pytest.fixture
def data_missing():
    return fuzzy(None, A)


@pytest.fixture
def data_for_sorting():
    return fuzzy(B, C, A)


@pytest.fixture
def data_missing_for_sorting():
    return fuzzy(B, None, A)


@pytest.fixture
def data_for_grouping():
    return fuzzy(B, B, None, None, A, A, B, C)


@pytest.fixture(params=[True, False])
def sort(request):
    return request.param


class TestFuzzyArray(base.ExtensionTests):
    def _get_expected_exception(self, op_name, obj, other):
        return None if op_name in ("__add__", "__radd__", "__sub__", "__rsub__") else TypeError

    def _cast_pointwise_result(self, op_name, obj, other, pointwise_result):
        if op_name in ("eq", "ne", "lt", "le", "gt", "ge"):
            return pointwise_result.astype("boolean")
        return pointwise_result

    def _supports_reduction(self, ser, op_name):
        return op_name in STATISTICS

    def _get_expected_reduction_dtype(self, arr, op_name, skipna):
        return "Float64" if op_name in ("var", "std", "sem") else arr.dtype

    def check_reduce(self, ser, op_name, skipna):
        if op_name == "count":
            assert ser.count() == len(ser)
            return
        result, values = getattr(ser, op_name)(skipna=skipna), list(ser)
        if op_name in ("min", "max"):
            assert result == {"min": min, "max": max}[op_name](values)
        elif op_name in ("var", "std", "sem"):
            variance = naive_variance(values)
            expected = {"var": variance, "std": variance**0.5, "sem": (variance / len(ser)) ** 0.5}
            assert result == pytest.approx(expected[op_name], rel=1e-5)
        else:
            expected = pd.DataFrame([x.corners for x in values]).agg(op_name)
            assert result.corners == pytest.approx(expected.tolist())

    def _supports_accumulation(self, ser, op_name):
        return op_name in ("cumsum", "cummin", "cummax")

    def check_accumulate(self, ser, op_name, skipna):
        step = {"cumsum": operator.add, "cummin": min, "cummax": max}[op_name]
        assert list(getattr(ser, op_name)(skipna=skipna)) == list(itertools.accumulate(ser, step))

    @pytest.mark.xfail(reason="expects a dtype that is not numeric to refuse sums; ours adds up")
    def test_in_numeric_groupby(self, data_for_grouping):
        super().test_in_numeric_groupby(data_for_grouping)

    @pytest.mark.xfail(reason="expects a dtype that is not numeric to refuse rounding; ours rounds")
    def test_round(self, data):
        super().test_round(data)

    @pytest.mark.xfail(reason="pandas draws one number a row, and a fuzzy value has four")
    def test_plot_on_y_axis(self, plot_data):
        super().test_plot_on_y_axis(plot_data)

    @pytest.mark.parametrize("na_action", [None, "ignore"])
    def test_map(self, data_missing, na_action):
        """As pandas 3.1 has it; earlier ones expect an array of objects."""
        result = data_missing.map(lambda x: x, na_action=na_action)
        pd.testing.assert_extension_array_equal(result, data_missing)
