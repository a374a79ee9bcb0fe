"""Numbers that a caller gives for each row, such as case weights, matched to the data's rows."""

from typing import Any

import numpy as np
import pandas as pd

from fuzzydata.core.runtime.errors import FuzzyDataError, FuzzyTypeError, show
from fuzzydata.core.runtime.typing import Floats


def aligned(values: Any, index: pd.Index, what: str) -> Floats:
    """Numbers for the data's rows: matched by label if they have labels, or else by position."""
    if isinstance(values, pd.Series | pd.DataFrame) and not values.index.equals(index):
        if not (values.index.is_unique and index.isin(values.index).all()):
            raise FuzzyDataError(
                f"The index of {what} does not match the data's. Give each row's label once, or "
                "pass an array to match the rows by position."
            )
        values = values.reindex(index)
    try:
        labelled = isinstance(values, pd.Series | pd.DataFrame)
        plain = values.to_numpy(dtype=np.float64, na_value=np.nan) if labelled else values
        numbers = np.array(plain, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise FuzzyTypeError(f"{what} must hold plain numbers: {error}") from None
    if numbers.shape[:1] != (len(index),):
        raise FuzzyDataError(
            f"{what} has shape {numbers.shape}, but the data has {len(index):,} rows."
        )
    return numbers


def case_weights(weights: Any, index: pd.Index) -> Floats:
    """One finite, non-negative number for each row."""
    numbers = aligned(weights, index, "weights")
    if numbers.ndim != 1:
        raise FuzzyDataError(f"weights must be one number for each row, not {numbers.shape}.")
    bad = np.flatnonzero(~np.isfinite(numbers) | (numbers < 0))
    if len(bad):
        raise FuzzyDataError(
            f"The weight of row {show(index[bad[0]])} is {numbers[bad[0]]}; "
            "weights must be finite and at least 0."
        )
    return numbers
