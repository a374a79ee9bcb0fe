import operator
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzydata as fd
from tests.core.fuzzy_values import MODERATE, SIDES, naive_variance, numbers

ALPHA = st.floats(0, 1)


def assert_agrees_on_cut(op, x, y, alpha):
    ends = [op(a, b) for a in x.cut(alpha).corners for b in y.cut(alpha).corners]
    assert op(x, y).cut(alpha).corners[::3] == pytest.approx((min(ends), max(ends)), abs=1e-8)
    assert op(pd.Series([x], dtype=fd.FuzzyDtype(x.sides)), y)[0] == op(x, y)


@given(st.data(), st.sampled_from(SIDES), ALPHA, MODERATE.filter(bool))
def test_arithmetic_is_interval_arithmetic_on_every_cut(data, sides, alpha, factor):
    x, y = data.draw(numbers(sides=sides)), data.draw(numbers(sides=sides))
    crisp = fd.interval(factor, factor)
    assert_agrees_on_cut(operator.add, x, y, alpha)
    assert_agrees_on_cut(operator.sub, x, y, alpha)
    assert_agrees_on_cut(operator.mul, x, crisp, alpha)
    assert_agrees_on_cut(operator.truediv, x, crisp, alpha)
    assert_agrees_on_cut(operator.mul, x.cut(0), y.cut(0), alpha)
    assert_agrees_on_cut(operator.truediv, x.cut(0), fd.sym(factor, 0.1).cut(0), alpha)
    assert (factor * x, x / factor, factor - x) == (x * crisp, x / crisp, crisp + -x)


@given(numbers(), ALPHA)
def test_absolute_values_are_those_of_every_cut(x, alpha):
    x = x.cut(0) if x.low < 0 < x.high else x
    low, high = x.cut(alpha).corners[::3]
    expected = max(low, -high, 0), max(-low, high)
    assert abs(x).cut(alpha).corners[::3] == pytest.approx(expected, abs=1e-8)
    assert pd.Series([x, None], dtype="fuzzy").abs().tolist() == [abs(x), pd.NA]


def test_numpys_functions_work_or_say_why_not():
    s = pd.Series(fd.tri([1], 2, 3))
    assert np.subtract(1, s)[0] == fd.tri(-2, -1, 0)
    with pytest.raises(fd.FuzzyTypeError, match=r"numpy\.log .* defuzzify"):
        np.log(s)
    with pytest.raises(fd.FuzzyTypeError, match="isna"):
        np.isnan(s)


def test_a_column_of_factors_mirrors_only_the_negative_rows():
    s = pd.Series(fd.trap([1] * 4, 2, 3, 5))
    product = s * pd.Series([2, -1, 0, None], dtype="Int64")
    assert list(map(str, product)) == ["trap(2, 4, 6, 10)", "trap(-5, -3, -2, -1)", "0", "<NA>"]
    assert list(np.array([1, -1]) * s[0]) == [s[0], -s[0]]


@pytest.mark.parametrize("x", [fd.tri(1, 2, 3), pd.Series(fd.tri([1], 2, 3))])
@pytest.mark.parametrize(
    ("operation", "cause"),
    [
        (lambda x: x * x, "not an LR number"),
        (lambda x: 1 / x, "not an LR number"),
        (lambda x: x**2, "not an LR number"),
        (lambda x: 7 // x, "not an LR number"),
        (lambda x: x % 2, "not an LR number"),
        (lambda x: abs(x - 2), "across 0"),
        (lambda x: x / 0, "zero"),
        (lambda x: x * np.inf, "infinity"),
        (lambda x: x * 1e308, "too large"),
        (lambda x: x + fd.tri(1, 2, 3, sides="cosine"), "linear and with cosine"),
    ],
)
def test_a_result_that_is_no_fuzzy_number_of_the_shape_is_refused(x, operation, cause):
    with pytest.raises(fd.FuzzyDataError, match=cause):
        operation(x)


@pytest.mark.parametrize("sides", SIDES)
def test_cuts_centroids_and_variance_follow_the_membership_function(sides):
    x = fd.trap(-1, 2, 3, 10, sides=sides)
    for alpha in (0, 0.2, 0.9, 1):
        assert x.membership(x.cut(alpha).corners) == pytest.approx([alpha] * 4)
    grid = np.linspace(-2, 11, 130_001)
    assert x.defuzzify() == pytest.approx(np.average(grid, weights=x.membership(grid)), rel=1e-6)
    middles = [x.cut(alpha).defuzzify() for alpha in (np.arange(500) + 0.5) / 500]
    assert x.defuzzify("expected") == pytest.approx(np.mean(middles), rel=1e-4)
    assert (x.defuzzify("core"), x.defuzzify("support")) == (2.5, 4.5)
    s = pd.Series([x, -2 * x, 3, fd.interval(0, 4)], dtype=fd.FuzzyDtype(sides))
    assert s.var() == pytest.approx(naive_variance(s), rel=1e-4)


def test_shapes_have_their_documented_degree_halfway_down_a_side():
    degrees = [fd.tri(0, 2, 4, sides=sides).membership(3) for sides in SIDES]
    assert degrees == pytest.approx([0.5, 0.75, 0.75**0.5, 0.5])


def test_upright_sides_belong_fully():
    assert fd.interval(1, 2).membership([0.9, 1, 2, 2.1]).tolist() == [0, 1, 1, 0]


@given(st.lists(numbers(st.integers(0, 4)), min_size=1))
def test_columns_sort_compare_and_count_as_their_scalars_do(values):
    s = pd.Series(values, dtype="fuzzy")
    assert s.sort_values().tolist() == sorted(values, key=lambda x: (x.defuzzify(), x.corners))
    assert (s < values[0]).tolist() == [x < values[0] for x in values]
    assert (s >= 2).tolist() == [x >= 2 for x in values]
    assert s.value_counts().to_dict() == {x: values.count(x) for x in values}


def test_a_scalar_is_an_immutable_value():
    x = fd.tri(1, 2, 3, sides="parabolic")
    assert pickle.loads(pickle.dumps(x)) == x != fd.tri(1, 2, 3)
    assert {fd.sym(3, 0), 3, fd.sym(3, 0, sides="cosine")} == {3}
    with pytest.raises(AttributeError):
        x.low = 0
    with pytest.raises(fd.FuzzyTypeError, match="defuzzify"):
        float(x)
