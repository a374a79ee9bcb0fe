"""Figures of fuzzy data and of clusterings of it.

Each function takes ``ax`` and returns it, and changes none of matplotlib's settings. A cluster
has the same colour and marker in every figure. The functions read plain tables, so they serve
for another package's clusters too; ``fit.plot`` fills in their arguments from a fit.
"""

from fuzzydata.plotting._convergence import convergence
from fuzzydata.plotting._degrees import heatmap, typicality
from fuzzydata.plotting._functions import membership_functions
from fuzzydata.plotting._pca import biplot, scree
from fuzzydata.plotting._profiles import profiles
from fuzzydata.plotting._rectangles import rectangles
from fuzzydata.plotting._selection import selection, tuning
from fuzzydata.plotting._silhouette import silhouette
from fuzzydata.plotting._vat import vat
from fuzzydata.plotting._vcv import vcv

__all__ = [
    "biplot",
    "convergence",
    "heatmap",
    "membership_functions",
    "profiles",
    "rectangles",
    "scree",
    "selection",
    "silhouette",
    "tuning",
    "typicality",
    "vat",
    "vcv",
]


def __dir__() -> list[str]:
    return list(__all__)
