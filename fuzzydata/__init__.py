"""Statistics and robust clustering for imprecise data in pandas columns.

Build fuzzy columns with `tri`, `trap`, `interval` or `likert`; explore them through ``df.fuzzy``;
find groups and outliers with `cluster`.

Examples
--------
>>> import fuzzydata as fd
>>> fd.cluster("~ .", fd.datasets.load_elnino()).k
2
"""

import importlib as _importlib
import os as _os
import typing as _typing

# In a checkout `clustering` and its siblings lie beside this folder; in a wheel, inside it.
if not _os.path.isdir(_os.path.join(__path__[0], "clustering")):
    __path__.append(_os.path.dirname(__path__[0]))

from fuzzydata import clustering, datasets, validity
from fuzzydata._accessors import frame as _frame  # noqa: F401 (registers DataFrame.fuzzy)
from fuzzydata._accessors import series as _series  # noqa: F401 (registers Series.fuzzy)
from fuzzydata.clustering._api import cluster
from fuzzydata.clustering._compare import compare
from fuzzydata.clustering._result import Clustering
from fuzzydata.clustering._storage import load
from fuzzydata.core import dask_support as _dask_support  # noqa: F401 (registers the dtype)
from fuzzydata.core.array import FuzzyArray
from fuzzydata.core.construct import interval, likert, lr, sym, trap, tri
from fuzzydata.core.cube import from_xarray
from fuzzydata.core.dtype import FuzzyDtype
from fuzzydata.core.errors import FuzzyDataError, FuzzyDataWarning, FuzzyTypeError
from fuzzydata.core.number import FuzzyNumber
from fuzzydata.core.version import __version__
from fuzzydata.io.reading import read
from fuzzydata.io.writing import write
from fuzzydata.stats.anova import Anova, anova

__all__ = [
    "Anova",
    "Clustering",
    "FuzzyArray",
    "FuzzyDataError",
    "FuzzyDataWarning",
    "FuzzyDtype",
    "FuzzyNumber",
    "FuzzyTypeError",
    "__version__",
    "anova",
    "cluster",
    "clustering",
    "compare",
    "datasets",
    "from_xarray",
    "interval",
    "likert",
    "load",
    "lr",
    "plotting",
    "read",
    "sym",
    "trap",
    "tri",
    "validity",
    "write",
]

if _typing.TYPE_CHECKING:
    from fuzzydata import plotting
else:

    def __getattr__(name: str) -> object:
        # `plotting` imports matplotlib, which takes longer than all the rest.
        if name == "plotting":
            return _importlib.import_module("fuzzydata.plotting")
        raise AttributeError(f"module 'fuzzydata' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
