"""The partitions that an entry can give, and how alike two are."""

from collections.abc import Sequence

import numpy as np

from fuzzydata.clustering._auto.field import Entry
from fuzzydata.clustering.methods.mixture.valleys import joined
from fuzzydata.core.runtime.typing import Floats, Ints
from fuzzydata.validity._external import Confusion


def parted(entry: Entry, threshold: float) -> int:
    """How many sets remain when the components with a shallower valley are joined."""
    links = [(v.first, v.second) for v in entry.fitted.valleys if v.density > threshold]
    return int(joined(entry.components, links).max()) + 1


def labels_of(entry: Entry, k: int) -> Ints:
    """The clusters of the sample's rows, each about as often as its weight."""
    solution = entry.fitted
    parts = solution.sets(k) == np.arange(k)[:, np.newaxis]
    z = solution.components.posteriors(solution.sample.points, noise=False).z
    return np.asarray((parts @ z).argmax(axis=0)[solution.sample.cloud.rows])


def agreement(partitions: Sequence[Ints]) -> Floats:
    """The adjusted Rand index of each two."""
    table = np.eye(len(partitions))
    for i, ours in enumerate(partitions):
        for j, theirs in enumerate(partitions[:i]):
            shape = int(ours.max()) + 1, int(theirs.max()) + 1
            table[i, j] = table[j, i] = (
                Confusion.of(ours, theirs, shape, None).pairs().adjusted_rand()
            )
    return table
