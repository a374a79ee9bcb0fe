"""The rows on which a mixture is sought, and first partitions of them.

Equal rows become one with their summed weight, and are put in a fixed order. So a count equals
repeated rows, and the order of the table is of no account.
"""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from fuzzydata.clustering._engine.rows import SAMPLE_ROWS, Rows
from fuzzydata.clustering._kernels import lloyd
from fuzzydata.clustering._kernels.jit import compiled, require
from fuzzydata.clustering.methods.mixture.components import Points
from fuzzydata.clustering.methods.mixture.features import Features
from fuzzydata.clustering.methods.mixture.valleys import Cloud
from fuzzydata.core.runtime.typing import Bools, Floats, Ints

MOST_ROWS = 2500
_TREE_ROWS = 1000
_GRID = 2.0**-18
"""Features are rounded to this, so that last digits, which depend on the units, break no tie."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Some distinct rows as features.

    `rows` are their places in the block that they came from, and `slope` is their summed log
    Jacobian. A case weight of `unit` was taken for one observation. `is_part` is whether the data
    have other rows besides.
    """

    features: Features
    points: Points
    rows: Ints
    slope: float
    unit: float
    is_part: bool
    starts: int
    seed: int
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _partitions: dict[int, list[Ints]] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Rows, unskew: bool, starts: int, seed: int, most: int = MOST_ROWS) -> Self:
        """At most `most` of the rows."""
        block = rows.sample
        plain = Features.measure(rows.space, block, False)
        x, blank, slope = plain.read(block)
        marked = _rounded(x) if blank is None else np.where(blank.T, np.inf, _rounded(x))
        order = np.lexsort(marked)
        new = (marked[:, order[1:]] != marked[:, order[:-1]]).any(axis=0)
        firsts = np.flatnonzero(np.concatenate([[True], new]))
        unit, few = _unit(block.weights, marked), _some(len(firsts), most, seed)
        weights, at = np.add.reduceat(block.counts[order], firsts)[few] / unit, order[firsts[few]]
        # The rows and their order are the same on either scale, so that partitions compare.
        features = Features.measure(rows.space, block, True) if unskew else plain
        x, blank, slope = features.read(block.take(at))
        points, is_part = Points(_rounded(x), weights, blank), len(few) < len(firsts)
        is_part |= rows.n > SAMPLE_ROWS
        return cls(features, points, at, float(slope @ weights), unit, is_part, starts, seed)

    @cached_property
    def mass(self) -> float:
        """The number of observations."""
        return float(self.points.weights.sum())

    @property
    def notes(self) -> tuple[str, ...]:
        """What the analyst should know of how the rows were read."""
        if self.unit == 1:
            return ()
        return ("The weights are read as survey weights: in the likelihood, n is the row count.",)

    @cached_property
    def cloud(self) -> Cloud:
        """The rows as the test of a valley takes them."""
        return Cloud.of(self.points, self.features.floor, MOST_ROWS)

    @cached_property
    def strays(self) -> Bools:
        """The rows that lie far from any five others."""
        x = self.points.x.clip(-1e6, 1e6)
        pool = x[:, _some(x.shape[1], _TREE_ROWS, self.seed)]
        if pool.shape[1] < 12:
            return np.zeros(x.shape[1], dtype=bool)
        squares = (pool**2).sum(axis=0) - 2 * x.T @ pool
        fifth = np.partition(squares, 5, axis=1)[:, 5] + (x**2).sum(axis=0)
        return np.asarray(fifth > 3**2 * np.quantile(fifth, 0.75) * (1 + 1e-6))

    @cached_property
    def noise(self) -> float:
        """The log density, for each feature, of noise spread evenly over the rows' box."""
        return -float(np.log(np.maximum(np.ptp(self.points.x, axis=1), 1.0)).mean())

    def partitions(self, k: int) -> list[Ints]:
        """Different ways to label the rows from 0 to k − 1. Strays get k, for noise."""
        with self._lock:
            if k not in self._partitions:
                self._partitions[k] = self._partition(k)
            return self._partitions[k]

    def k_means(self, k: int, tries: int) -> Ints:
        """The first of the `partitions` alone."""
        return self.with_strays(self._k_means(self._core.x, self._core.weights, k, tries), k)

    def with_strays(self, labels: Ints, k: int) -> Ints:
        """The labels of all the rows, given those of the rows that are not strays."""
        whole = np.full(len(self.strays), k)
        whole[~self.strays] = labels
        return whole

    @cached_property
    def _core(self) -> Points:
        return self.points.take(~self.strays)

    @cached_property
    def _whitened(self) -> Floats:
        """The core rows along their leading axes, each of unit variance."""
        x, weights, _ = self._core
        x = x - (x @ weights / weights.sum())[:, np.newaxis]
        axes, lengths, _ = np.linalg.svd(x * np.sqrt(weights / weights.sum()), full_matrices=False)
        lengths = np.sqrt(lengths[:10] ** 2 + self.features.floor.mean())
        return np.ascontiguousarray((axes[:, :10] / lengths).T @ x)

    @cached_property
    def _tree(self) -> tuple[Ints, Floats]:
        from scipy.cluster.hierarchy import ward

        few = _some(len(self._core.weights), _TREE_ROWS, self.seed)
        return few, ward(self._core.x[:, few].T)

    def _partition(self, k: int) -> list[Ints]:
        core, found = self._core, list[Ints]()
        if k == 1:
            found.append(np.zeros(len(core.weights), np.intp))
        elif k <= len(core.weights):
            found.append(self._k_means(core.x, core.weights, k, self.starts))
            found.append(self._cut(k))
            found.append(self._k_means(self._whitened, core.weights, k, (self.starts + 1) // 2))
        whole = [self.with_strays(labels, k) for labels in found]
        if k > 1 and self.strays.any():  # a sparse group looks like strays, so let it have a start
            whole.append(self._k_means(self.points.x, self.points.weights, k, self.starts))
            whole[-1][np.flatnonzero(self.strays)[0]] = k if k < len(core.weights) else 0
        distinct = {_in_order(labels).tobytes(): labels for labels in whole}
        return [labels for labels in distinct.values() if np.bincount(labels, None, k)[:k].all()]

    def _k_means(self, x: Floats, weights: Floats, k: int, tries: int) -> Ints:
        kernel, rng = compiled(lloyd.lloyd, lloyd.LLOYD), np.random.default_rng([self.seed, k])
        require(x.shape[1] == len(weights) > 0, "the rows")
        labels = np.zeros((tries, len(weights)), np.intp)
        losses = [kernel(x, weights, rng.random((k, 3)), out) for out in labels]
        return np.asarray(labels[np.argmin(losses)])

    def _cut(self, k: int) -> Ints:
        """Ward's k clusters. Rows that are not in the tree join the nearest."""
        from scipy.cluster.hierarchy import fcluster

        (few, tree), x = self._tree, self._core.x
        labels = fcluster(tree, k, "maxclust").astype(np.intp) - 1
        if len(few) == x.shape[1]:
            return np.asarray(labels)
        means = np.array([x[:, few[labels == g]].mean(axis=1) for g in range(labels.max() + 1)])
        return nearest(x, means)


def nearest(x: Floats, means: Floats) -> Ints:
    """For features by rows, the nearest of the means."""
    return np.asarray(((means**2).sum(axis=1) - 2 * x.T @ means.T).argmin(axis=1))


def _rounded(x: Floats) -> Floats:
    return (x / _GRID).round() * _GRID + 0.0


def _unit(weights: Floats | None, x: Floats) -> float:
    """The weight of one observation: 1 for counts, and the mean for survey weights.

    Whole numbers are counts if some are small, or if the rows are the cells of a cross-table.
    """
    if weights is None:
        return 1.0
    if (weights == weights.round()).all():
        cells = np.log([len(np.unique(values)) for values in x]).sum()
        if weights.min() < 10 or np.log(len(weights)) <= cells + 1e-9 <= np.log(3 * len(weights)):
            return 1.0
    return float(weights.mean())


def _some(n: int, most: int, seed: int) -> Ints:
    if n <= most:
        return np.arange(n)
    return np.sort(np.random.default_rng(seed).choice(n, most, replace=False))


def _in_order(labels: Ints) -> Ints:
    """The same partition, with each label replaced by its first row."""
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return firsts[inverse]
