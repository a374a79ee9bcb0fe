"""``df.fuzzy.gather`` and ``df.fuzzy.widen``."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd

from fuzzydata.io.reshape import gather, widen


class Reshaping:
    """The methods of ``df.fuzzy`` that go between plain columns and fuzzy ones."""

    _frame: pd.DataFrame

    def gather(
        self,
        fuzzy: Mapping[Any, str] | Iterable[Hashable] | None = None,
        *,
        sides: str | None = None,
    ) -> pd.DataFrame:
        """The table with columns such as ``x_low, x_mid, x_high`` made into a fuzzy column ``x``.

        Role words count in any letter case, as suffix or prefix: low and high, lower and upper,
        min and max, lb and ub, inf and sup, with mid, mode, mean or peak between, or with
        core_low and core_high. ``x_a`` to ``x_d`` are a trapezoid if they ascend in every row.

        Parameters
        ----------
        fuzzy : dict or list, optional
            Further variables: a formula term for each name, as in ``{"x": "tri(a, m, b)"}``, or
            the names of columns whose cells are text such as ``[1, 2]`` or ``10-20``.
        sides : str, optional
            The side shape of the new columns. By default it is linear, or as `widen` named it.

        Returns
        -------
        DataFrame
            Each new column stands in place of the columns that it was made from.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> import pandas as pd
        >>> plain = pd.DataFrame({"Min age": [20], "Max age": [29], "w": [70], "error": [2]})
        >>> plain.fuzzy.gather({"weight": "sym(w, error)"})
                age           weight
        0  [20, 29]  tri(68, 70, 72)
        """
        return gather(self._frame, fuzzy, sides)

    def widen(self) -> pd.DataFrame:
        """The table with each fuzzy column ``x`` as four float columns; `gather` is the way back.

        They are ``x_low, x_core_low, x_core_high, x_high``. Sides that are not linear show in the
        names, as in ``x[parabolic]_low``, so that they survive any file.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> import pandas as pd
        >>> pd.DataFrame({"x": fd.tri([1], [2], [4])}).fuzzy.widen()
           x_low  x_core_low  x_core_high  x_high
        0    1.0         2.0          2.0     4.0
        """
        return widen(self._frame)
