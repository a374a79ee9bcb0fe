"""What becomes of rows with blank cells: they are dropped, kept or refused."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from fuzzydata.core.runtime.checks import check_choice
from fuzzydata.core.runtime.errors import FuzzyDataError, listing, show
from fuzzydata.core.runtime.typing import Bools, Floats
from fuzzydata.core.tables.coordinates import complete_rows, present_cells


def read_missing(missing: object, default: str = "drop") -> str:
    """The caller's choice, or the default."""
    if missing is None:
        return default
    return check_choice("missing", missing, ("drop", "raise", "keep"))


def rows_used(table: pd.DataFrame, missing: str) -> Bools:
    """The complete rows or, if blanks are kept, those with any value."""
    used = complete_rows(table)
    if missing == "drop" or used.all():
        return used
    if missing == "keep":
        return np.asarray(present_cells(table).any(axis=0))
    first = int(used.argmin())
    name = next(name for name, column in table.items() if column.isna().iloc[first])
    raise FuzzyDataError(
        f"Column {show(name)}, row {show(table.index[first])} is missing, and missing='raise'. "
        "Fill it in, or pass missing='drop' to leave incomplete rows out."
    )


def nothing_left(empty: Sequence[Hashable]) -> FuzzyDataError:
    """The refusal of a table without a row to fit, in which the `empty` variables have no value."""
    cause = "Pass missing='keep' to fit each row on the cells that it has."
    if empty:
        cause = f"Every value of {listing(empty)} is missing."
    return FuzzyDataError(f"No row has a value in every variable. {cause}")


def check_observed(names: Iterable[Hashable], mass: Floats) -> None:
    """Refuse variables whose values have no `mass`, since no prototype could have them."""
    if empty := [name for name, held in zip(names, mass, strict=True) if not held]:
        raise FuzzyDataError(
            f"Every value of {listing(empty)} is missing, or has a weight of 0. "
            "Leave it out of the formula."
        )
