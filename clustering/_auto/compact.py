"""The answer where the likelihood is a poor judge: round clusters, chosen by their silhouette."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from fuzzydata.clustering._auto.field import Entry
from fuzzydata.clustering._auto.partitions import labels_of
from fuzzydata.clustering.methods.mixture.method import Mixture
from fuzzydata.core.tables.coordinates import squared_distances

_SILHOUETTE_ROWS = 500


def most_compact(order: Sequence[Entry], ks: Collection[int]) -> Entry | None:
    """Of the models that are most like k-means, the one with the largest mean silhouette."""
    plain = Mixture(covariance="round", shared=True, dof=order[0].method.dof)
    if not (rivals := [each for each in order if each.method == plain and each.components in ks]):
        return None
    cloud = rivals[0].fitted.sample.cloud
    few = slice(None, None, math.ceil(len(cloud.x) / _SILHOUETTE_ROWS))
    x = cloud.x[few].clip(-4, 4)  # or a few far rows would be the best cluster
    apart = np.sqrt(squared_distances(x, x))

    def silhouette(entry: Entry) -> float:
        labels, rows = labels_of(entry, entry.components)[few], np.arange(len(x))
        inside = labels[:, np.newaxis] == np.unique(labels)
        own, sizes = inside.argmax(axis=1), inside.sum(axis=0)
        sums = apart @ inside
        near, others = sums[rows, own] / np.maximum(sizes[own] - 1, 1), sums / sizes
        other = np.where(inside, apart.max() * (len(sizes) > 1), others).min(axis=1)
        return float(((other - near) / np.maximum(near, other + 1e-300))[sizes[own] > 1].sum())

    return max(rivals, key=silhouette)
