"""Statistics and robust clustering for imprecise data in pandas columns."""

import os as _os

# In a checkout `clustering` and its siblings lie beside this folder; in a wheel, inside it.
if not _os.path.isdir(_os.path.join(__path__[0], "clustering")):
    __path__.append(_os.path.dirname(__path__[0]))

from fuzzydata._accessors import series as _series  # noqa: F401 (registers Series.fuzzy)
from fuzzydata.core.array import FuzzyArray
from fuzzydata.core.construct import interval, likert, lr, sym, trap, tri
from fuzzydata.core.dtype import FuzzyDtype
from fuzzydata.core.errors import FuzzyDataError, FuzzyDataWarning, FuzzyTypeError
from fuzzydata.core.number import FuzzyNumber
from fuzzydata.core.version import __version__

__all__ = [
    "FuzzyArray",
    "FuzzyDataError",
    "FuzzyDataWarning",
    "FuzzyDtype",
    "FuzzyNumber",
    "FuzzyTypeError",
    "__version__",
    "interval",
    "likert",
    "lr",
    "sym",
    "trap",
    "tri",
]
