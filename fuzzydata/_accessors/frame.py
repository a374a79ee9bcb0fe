"""``DataFrame.fuzzy``: statistics, components and clusters of a table with fuzzy columns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import pandas as pd

from fuzzydata._accessors.pca import FuzzyPCA
from fuzzydata.clustering._api import cluster
from fuzzydata.core.cube import to_xarray
from fuzzydata.core.dtype import FuzzyDtype
from fuzzydata.stats.describe import describe
from fuzzydata.stats.standardize import standardize

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import ArrayLike

    from fuzzydata.clustering._method import Method
    from fuzzydata.clustering._result import Clustering


@pd.api.extensions.register_dataframe_accessor("fuzzy")
class FuzzyFrameAccessor:
    """What a table offers as ``df.fuzzy``. Nothing here changes the table.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.datasets.load_elnino().fuzzy.columns.tolist()
    ['q1', 'q2', 'q3', 'q4']
    """

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame

    @property
    def columns(self) -> pd.Index:
        """The names of the fuzzy columns."""
        return self._frame.columns[[isinstance(each, FuzzyDtype) for each in self._frame.dtypes]]

    def describe(self) -> pd.DataFrame:
        """A row of statistics for each fuzzy column; in a table with none, each numeric one.

        `mean` and `median` are fuzzy, taken corner by corner. `spread` is the mean half-width of
        the support; `min` and `max` are the lowest and the highest corner.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.datasets.load_elnino().fuzzy.describe()["count"].tolist()
        [61, 61, 61, 61]
        """
        return describe(self._frame)

    def standardize(self, formula: str = "~ .") -> pd.DataFrame:
        """The table with the formula's variables at centres of mean 0 and deviation 1.

        Spreads are divided by the same deviation, so each value keeps its shape.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> scaled = fd.datasets.load_elnino().fuzzy.standardize()
        >>> round(float(scaled["q1"].fuzzy.c1.std(ddof=0)), 9)
        1.0
        """
        return standardize(self._frame, formula)

    def to_xarray(self) -> xr.DataArray:
        """The table as floats with dimensions ``obs, variable, part`` and parts ``c1, c2, l, r``.

        Columns that hold no numbers become coordinates. `fuzzydata.from_xarray` is the way back.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.datasets.load_elnino().fuzzy.to_xarray().shape
        (61, 4, 4)
        """
        return to_xarray(self._frame)

    def pca(
        self,
        formula: str = "~ .",
        *,
        components: int | None = None,
        standardize: bool = False,
        w: float = 0.5,
        rotation: str | None = None,
        weights: ArrayLike | None = None,
    ) -> FuzzyPCA:
        """Principal components, with one set of loadings for the centres and the spreads.

        Parameters
        ----------
        formula : str
            The variables.
        components : int, optional
            How many to keep. By default all that have any variance, or two under a rotation.
        standardize : bool
            Whether to put the variables on one scale first.
        w : float
            The weight of the centres, above 0 and at most 1; the spreads get 1 − w.
        rotation : {"varimax"}, optional
            Turn the components kept, within their span, towards simple loadings.
        weights : array-like, optional
            A case weight for each row: 2 equals the row twice.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.datasets.load_elnino().fuzzy.pca(components=2).loadings.shape
        (4, 2)
        """
        return FuzzyPCA(
            self._frame,
            formula,
            components=components,
            standardize=standardize,
            w=w,
            rotation=rotation,
            weights=weights,
        )

    def cluster(
        self,
        formula: str = "~ .",
        k: int | Iterable[int] | None = None,
        method: str | Method = "pfkm",
        **options: Any,
    ) -> Clustering:
        """Clusters and outliers of this table; `fuzzydata.cluster` describes the options.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.datasets.load_elnino().fuzzy.cluster(k=3).k
        3
        """
        return cluster(formula, self._frame, k, method, **options)
