"""Statistics and robust clustering for imprecise data in pandas columns.

==================  ===========================================================
to                  use
==================  ===========================================================
make fuzzy values   `tri`, `trap`, `interval`, `lr`, `sym`, `likert`
read and write      `read`, `write`, `from_xarray`, and `load` for a saved fit
explore             ``df.fuzzy``, ``s.fuzzy``, `anova`
find groups         `cluster`, `compare`; `clustering` has the methods
judge and draw      `validity`, `plotting`
try things out      `datasets`
==================  ===========================================================

Examples
--------
>>> import fuzzydata as fd
>>> fd.cluster("~ .", fd.datasets.load_elnino()).k
2
"""

import os as _os
import typing as _typing

# In a checkout `clustering` and its siblings lie beside this folder; in a wheel, inside it.
if not _os.path.isdir(_os.path.join(__path__[0], "clustering")):
    __path__.append(_os.path.dirname(__path__[0]))

from fuzzydata._accessors import frame as _frame  # noqa: F401 (registers DataFrame.fuzzy)
from fuzzydata._accessors import series as _series  # noqa: F401 (registers Series.fuzzy)
from fuzzydata._accessors.pca import FuzzyPCA
from fuzzydata.core import dask_support as _dask_support  # noqa: F401 (registers the dtype)
from fuzzydata.core.array import FuzzyArray
from fuzzydata.core.construct import interval, lr, sym, trap, tri
from fuzzydata.core.cube import from_xarray
from fuzzydata.core.dtype import FuzzyDtype
from fuzzydata.core.errors import FuzzyDataError, FuzzyDataWarning, FuzzyTypeError
from fuzzydata.core.exports import fetch as _fetch
from fuzzydata.core.likert import likert
from fuzzydata.core.number import FuzzyNumber
from fuzzydata.core.summary import Summary
from fuzzydata.core.version import __version__

__all__ = [
    "Anova",
    "Clustering",
    "FuzzyArray",
    "FuzzyDataError",
    "FuzzyDataWarning",
    "FuzzyDtype",
    "FuzzyNumber",
    "FuzzyPCA",
    "FuzzyTypeError",
    "Summary",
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

_HOMES = {
    "Anova": "fuzzydata.stats.anova",
    "Clustering": "fuzzydata.clustering",
    "anova": "fuzzydata.stats.anova",
    "cluster": "fuzzydata.clustering",
    "clustering": "fuzzydata.clustering",
    "compare": "fuzzydata.clustering",
    "datasets": "fuzzydata.datasets",
    "load": "fuzzydata.clustering",
    "plotting": "fuzzydata.plotting",
    "read": "fuzzydata.io.reading",
    "validity": "fuzzydata.validity",
    "write": "fuzzydata.io.writing",
}

if _typing.TYPE_CHECKING:
    from fuzzydata import clustering, datasets, plotting, validity
    from fuzzydata.clustering import Clustering, cluster, compare, load
    from fuzzydata.io.reading import read
    from fuzzydata.io.writing import write
    from fuzzydata.stats.anova import Anova, anova
else:

    def __getattr__(name: str) -> object:
        return _fetch(__name__, name, _HOMES)


def __dir__() -> list[str]:
    return list(__all__)
