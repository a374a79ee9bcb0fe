"""Random fuzzy values and naive formulas, for the tests of values and columns."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

import fuzzydata as fd

SIDES = ["linear", "parabolic", "elliptic", "cosine"]
FINITE = st.floats(allow_nan=False, allow_infinity=False)
MODERATE = st.integers(-8000, 8000).map(lambda n: n / 8)


def numbers(corner=MODERATE, sides="linear"):
    """Crisp numbers, intervals, triangles, one-sided shapes and trapezoids."""
    ties = [(0, 0, 0, 0), (0, 0, 3, 3), (0, 1, 1, 3), (0, 0, 0, 3), (0, 1, 2, 3)]
    return st.builds(
        lambda ends, tie: fd.trap(*(ends[at] for at in tie), sides=sides),
        st.lists(corner, min_size=4, max_size=4).map(sorted),
        st.sampled_from(ties),
    )


@st.composite
def columns(draw, corner=MODERATE):
    sides = draw(st.sampled_from(SIDES))
    values = draw(st.lists(st.none() | numbers(corner, sides), max_size=8))
    return pd.Series(values, dtype=fd.FuzzyDtype(sides), name="x")


def naive_variance(values):
    """The variance under the α-cut distance, by the midpoint rule."""
    alphas = (np.arange(500) + 0.5) / 500
    cuts = np.array([[x.cut(alpha).corners[::3] for alpha in alphas] for x in values])
    mid, spread = cuts.mean(axis=2), np.diff(cuts, axis=2)[..., 0] / 2
    return (mid.var(axis=0, ddof=1) + spread.var(axis=0, ddof=1) / 3).mean()
