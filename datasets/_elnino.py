"""Pacific sea temperatures as quarterly triangles."""

import numpy as np
import pandas as pd

from fuzzydata.core.values.construct import tri


def load_elnino() -> pd.DataFrame:
    """Sea surface temperatures off Peru and Ecuador, 1950 to 2010, a triangle for each quarter.

    Returns
    -------
    DataFrame
        61 rows indexed by ``year``, with the fuzzy columns ``q1`` to ``q4``. Each value is
        ``tri(lowest, mean, highest)`` of the quarter's three monthly means, in degrees Celsius.

    Notes
    -----
    Source: the National Weather Service of the U.S. National Oceanic and Atmospheric
    Administration, ERSST.V3B, region Niño 1+2 (0-10° S, 90-80° W), as statsmodels ships it in
    ``statsmodels.datasets.elnino``. Licence: public domain.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> df = fd.datasets.load_elnino()
    >>> df.shape
    (61, 4)
    >>> format(df.loc[1950, "q1"], ".2f")
    'tri(23.11, 24.23, 25.37)'
    """
    from statsmodels.datasets import elnino

    monthly = elnino.load_pandas().data
    years = pd.Index(monthly["YEAR"].astype("int64"), name="year")
    quarters = np.split(monthly.drop(columns="YEAR").to_numpy(), 4, axis=1)
    columns = {
        f"q{number}": tri(months.min(axis=1), months.mean(axis=1), months.max(axis=1))
        for number, months in enumerate(quarters, 1)
    }
    return pd.DataFrame(columns, index=years)
