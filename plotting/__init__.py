"""Figures of fuzzy data and of clusterings of it.

Each function takes ``ax`` and returns it, and changes none of matplotlib's settings. A cluster
has the same colour and marker in every figure.
"""

from fuzzydata.plotting._pca import biplot, scree
from fuzzydata.plotting._rectangles import rectangles

__all__ = ["biplot", "rectangles", "scree"]
