"""Descriptive statistics, a row for each variable."""

from typing import Any

import numpy as np
import pandas as pd

from fuzzydata.core.formula.variables import parse, variables
from fuzzydata.core.runtime.errors import FuzzyDataError, show
from fuzzydata.core.runtime.typing import Floats
from fuzzydata.core.tables.frames import corners_of
from fuzzydata.core.values.array import FuzzyArray
from fuzzydata.core.values.corners import has_sides


def describe(frame: pd.DataFrame, formula: str = "~ .") -> pd.DataFrame:
    """A row for each of the formula's variables.

    `mean` and `median` are fuzzy, taken corner by corner. `spread` is the mean half-width of the
    support, which is comparable across intervals, triangles and trapezoids. `min` and `max` are
    the lowest and the highest corner.
    """
    parsed = parse(formula, frame)
    if parsed.left:
        raise FuzzyDataError(
            f"describe takes no groups. For those, use df.fuzzy.summary({show(formula)})."
        )
    return describe_variables(variables(parsed.right, frame))


def describe_variables(table: pd.DataFrame) -> pd.DataFrame:
    """`describe` for a table whose columns are all fuzzy or float."""
    rows = [_describe(column) for _, column in table.items()]
    result = pd.DataFrame(rows, index=table.columns.rename("variable"))
    if len(dtypes := set(table.dtypes)) == 1:  # side shapes that differ cannot share a dtype
        result = result.astype(dict.fromkeys(("mean", "median"), dtypes.pop()))
    return result


def half_widths(column: pd.Series) -> Floats:
    """Half the width of each value's support."""
    corners = corners_of(column)
    halves: Floats = corners[3] / 2 - corners[0] / 2
    return halves


def _describe(column: pd.Series) -> dict[str, Any]:
    present = column.dropna()
    values = present.array
    fuzzy = isinstance(values, FuzzyArray)
    corners = values.corners if isinstance(values, FuzzyArray) else present.to_numpy()[None]
    if len(infinite := np.flatnonzero(np.isinf(corners[0]))):
        raise FuzzyDataError(
            f"In column {show(column.name)}, row {show(present.index[infinite[0]])}: "
            f"{corners[0, infinite[0]]} is not finite."
        )
    row = {"kind": "empty", "count": len(present), "missing": len(column) - len(present)}
    row |= dict.fromkeys(("mean", "median"), pd.NA if fuzzy else np.nan)
    row |= dict.fromkeys(("std", "spread", "min", "max"), np.nan)
    if present.empty:
        return row
    return row | {
        "kind": _kind(corners) if fuzzy else "crisp",
        "mean": present.mean(),
        "median": present.median(),
        "std": float(present.std()) if len(present) > 1 else np.nan,
        "spread": half_widths(present).mean(),
        "min": corners[0].min(),
        "max": corners[-1].max(),
    }


def _kind(corners: Floats) -> str:
    """The simplest family that holds all the values."""
    flat_top = (corners[1] < corners[2]).any()
    if has_sides(corners).any():
        return "trapezoidal" if flat_top else "triangular"
    return "interval" if flat_top else "crisp"
