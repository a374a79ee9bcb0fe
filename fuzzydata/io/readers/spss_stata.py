"""The data files of SPSS and Stata."""

import io
from typing import Any

import numpy as np
import pandas as pd

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.runtime.extras import import_with_extra
from fuzzydata.core.runtime.older_pandas import text_array


def read_labelled(data: bytes, kind: str, encoding: str | None) -> pd.DataFrame:
    """The table, with numbers in place of value labels, and every missing code missing."""
    library = import_with_extra("pyreadstat", "formats", f"Reading a file of {kind}")
    read = library.read_sav if kind == "SPSS" else library.read_dta
    try:
        frame, _ = read(io.BytesIO(data), encoding=encoding, dates_as_pandas_datetime=True)
    except (UnicodeError, library.ReadstatError) as error:
        if isinstance(error, UnicodeError) or "encoding" in str(error):
            raise FuzzyDataError(
                "Its text is not in the encoding that it states. Name the right one with "
                "encoding=, as in encoding='cp1252'."
            ) from error
        raise
    columns = {at: _typed(column) for at, (_, column) in enumerate(frame.items())}
    return pd.DataFrame(columns, index=pd.RangeIndex(len(frame))).set_axis(frame.columns, axis=1)


def _typed(column: "pd.Series[Any]") -> Any:
    if column.dtype.kind != "O":
        return column
    holds = pd.api.types.infer_dtype(column, skipna=True)
    if holds == "string":  # both programs spell a missing text as an empty one
        return text_array([cell or None if isinstance(cell, str) else None for cell in column])
    numeric = holds in ("integer", "floating", "mixed-integer-float", "integer-na", "empty")
    return column.to_numpy(dtype=np.float64, na_value=np.nan) if numeric else column
