"""The labels that the package gives to clusters, and to variables that have none."""

import pandas as pd


def cluster_index(k: int) -> pd.Index:
    """The clusters' numbers."""
    return pd.RangeIndex(1, k + 1, name="cluster")


def default_names(count: int) -> list[str]:
    """``x1``, ``x2`` and so on."""
    return [f"x{j}" for j in range(1, count + 1)]
