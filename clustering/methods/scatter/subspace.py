"""The directions in which the rows vary, which is where scatter matrices are estimated.

Collinear coordinates, such as the two spreads of a symmetric number, would make every scatter
matrix singular. Here they merge into one. Each coordinate is first divided by its own scale, so
that variables of very different size cost no precision.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from fuzzydata.clustering._engine.rows import Block, Rows
from fuzzydata.clustering._engine.state import State
from fuzzydata.core.runtime.typing import Floats
from fuzzydata.core.tables.weighted_median import median

THIN = 1e-5
"""Rows that extend less than this in some direction, in scaled coordinates, lie flat."""


class Subspace(NamedTuple):
    """The map from q coordinates x to p coordinates y = axesᵀ·(x − anchor)/scale.

    `metric` is triangular, and |metric·y|² is the squared length of y in the data's units.
    """

    anchor: Floats
    scale: Floats
    axes: Floats
    metric: Floats

    @classmethod
    def measure(cls, rows: Rows) -> Self:
        """The subspace that holds the rows of positive weight."""
        x = rows.sample.x
        centre, scale = _centre_and_scale(rows)
        # A row, since the medians need not lie in the subspace.
        anchor = x[np.abs((x - centre) / scale).max(axis=1).argmin()].copy()
        stacked = np.concatenate(rows.map(_triangle, anchor, scale))
        _, extent, directions = np.linalg.svd(stacked, full_matrices=False)
        p = max(int((extent > THIN * extent[0]).sum()), 1)
        axes = np.eye(p) if p == len(scale) else np.ascontiguousarray(directions[:p].T)
        # With the largest rows first, QR keeps the precision of the smallest.
        back = (axes * scale[:, np.newaxis])[np.argsort(-scale, kind="stable")]
        return cls(anchor, scale, axes, _upper(back))

    @classmethod
    def of(cls, state: State) -> Self:
        """The subspace that a state carries."""
        return cls._make(state.shared[name] for name in cls._fields)

    @property
    def p(self) -> int:
        """The number of dimensions."""
        return len(self.metric)

    @property
    def log_unit(self) -> float:
        """What to add to the log determinant of a scatter of y to have it in the data's units."""
        return 2 * float(np.log(np.abs(self.metric.diagonal())).sum())

    def project(self, x: Floats) -> Floats:
        """The y of rows by coordinates, as dimensions by rows."""
        z = self._scaled(x)
        return z if self.p == len(z) else self.axes.T @ z

    def away(self, block: Block) -> Floats:
        """Each row's squared distance from the subspace, which only new rows can have."""
        away = np.zeros(len(block)) if block.away is None else block.away
        if self.p == len(self.scale):
            return away
        z = self._scaled(block.x)
        rest = z - self.axes @ (self.axes.T @ z)
        real = np.abs(rest).max(axis=0) > 100 * THIN * np.maximum(np.abs(z).max(axis=0), 1.0)
        rest *= self.scale[:, np.newaxis]
        return away + np.where(real, np.einsum("ji,ji->i", rest, rest), 0.0)

    def _scaled(self, x: Floats) -> Floats:
        return (x.T - self.anchor[:, np.newaxis]) / self.scale[:, np.newaxis]


def _centre_and_scale(rows: Rows) -> tuple[Floats, Floats]:
    """Each coordinate's median, and the median distance from it of the values that differ."""
    space, sample = rows.space, rows.sample
    rounding = space.rounding[space.variable] * space.units[space.kept]
    centre, scale = np.empty((2, len(rounding)))
    for j, values in enumerate(sample.x.T):
        centre[j] = median(values, sample.weights)
        gap = np.abs(values - centre[j])
        differ = gap > 4 * rounding[j]
        if differ.any():
            scale[j] = median(
                gap[differ], None if sample.weights is None else sample.weights[differ]
            )
        else:
            scale[j] = math.sqrt(rows.moments[1][j]) or rows.spread
    # On this scale, the rounding of the corners cannot pass for a direction.
    return centre, np.maximum(scale, rounding / THIN)


def _triangle(block: Block, anchor: Floats, scale: Floats) -> Floats:
    """A small matrix with the same singular values and directions as the block's rows."""
    z = (block.x - anchor) / scale
    # Shortening a row leaves the span as it is, and keeps a wild one from hiding the rest.
    z *= ((block.counts > 0) / np.maximum(np.abs(z).max(axis=1), 1.0))[:, np.newaxis]
    return _upper(z)


def _upper(matrix: Floats) -> Floats:
    """The R of a QR decomposition."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))
