"""When the answer is that there are no groups."""

from collections.abc import Sequence

import numpy as np

from fuzzydata.clustering._auto.field import Entry
from fuzzydata.clustering._auto.partitions import parted
from fuzzydata.clustering.methods.mixture.features import RATING_FLOOR

_DEEP, _SHALLOW, _FLAT = 0.4, 0.6, 0.75
"""Densities of a valley, as shares of that at its ends."""


def one_cloud(order: Sequence[Entry]) -> Entry | None:
    """The best single cluster, if no model of several is to be preferred to it."""
    best, single = order[0], next((entry for entry in order if entry.components == 1), None)
    if best is single or single is None:
        return single
    # Clusters in which the variables are unrelated can mimic a correlation by slicing along it.
    aslant = next((entry for entry in order if entry.method.covariance == "full"), best)
    signs = (aslant.components == 1) + _one_trait(best)
    mimics = signs > 0 and parted(best, _SHALLOW if signs == 1 else _DEEP) == 1
    # Equal clusters with no dip at all between them are slabs of a flat cloud.
    slabs = best.method.shared is True and parted(best, _FLAT) == 1
    return single if mimics or slabs else None


def _one_trait(entry: Entry) -> bool:
    """Whether the centres lie along a line in rating scales, at whose ends answers pile up."""
    model = entry.fitted.components
    shares = model.shares[:-1, np.newaxis] / model.shares[:-1].sum()
    gaps = (model.means - (shares * model.means).sum(axis=0)) * np.sqrt(shares)
    axes = np.linalg.svd(gaps, compute_uv=False) ** 2
    return bool(np.median(model.floor) > RATING_FLOOR and axes[0] > 0.95 * axes.sum())
