"""The ordering of residuals in fuzzy c-ordered-means, from one sort of each coordinate.

The rows nearer to h than x is are those between x and its mirror image 2h − x. So the rank of
|x − h| is a difference of two positions among the sorted values, and no residual is ever sorted.
"""

import math
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydata.clustering._kernels.jit import compiled, helper
from fuzzydata.clustering._kernels.vector import exp, log
from fuzzydata.clustering._rows import Block, Rows
from fuzzydata.core.typing import Floats, Ints

ORDERINGS = ("sigmoid", "linear", "none")
_CENTRE, _WIDTH = 0.5, 0.2  # the paper's p_c, and its p_a and p_l
_SLOPE = 2.944 / _WIDTH
_HALFWAY = math.exp(-_SLOPE * _CENTRE)
_MERGE = "void(f8[:, ::1], f8[:, ::1], intp[::1], u4[:, ::1], f8[::1], f8, b1, f8[::1])"
_WEIGH = "void(f8[::1], f8[::1], f8, f8, f8, f8, b1)"


class Ranking(NamedTuple):
    """The fitted rows, sorted in each coordinate. Shorter coordinates repeat their last entry."""

    values: Floats
    """The distinct values, ascending."""
    below: Floats
    """How many rows lie below each value, and last how many there are."""
    lengths: Ints
    slots: NDArray[np.uint32]
    """The place of each row's value."""

    def log_weights(self, h: Floats, zone: float, linear: bool) -> Floats:
        """Σ ln α over the coordinates, for each fitted row. `zone` is ε in coordinates."""
        out = np.zeros(self.slots.shape[1])
        compiled(merge, _MERGE)(*self, h, zone, linear, out)
        return out


_rankings: weakref.WeakKeyDictionary[Rows, Ranking] = weakref.WeakKeyDictionary()


def ranking_of(rows: Rows) -> Ranking:
    """The ranking of these rows, made once for all the steps and fits on them."""
    if rows not in _rankings:
        _rankings[rows] = _sort(rows.whole)
    return _rankings[rows]


def _sort(block: Block) -> Ranking:
    # Ranks count rows. Where weights are fractions, the lightest row counts as one.
    counts = block.counts
    counts = counts / max(min(counts[counts > 0].min(), 1.0), 1e-100 * counts.max())
    q, n = block.x.T.shape
    values, below = np.empty((q, n)), np.zeros((q, n + 1))
    lengths, slots = np.empty(q, np.intp), np.empty((q, n), np.uint32)
    for j, column in enumerate(block.x.T):
        distinct, slots[j] = np.unique(column, return_inverse=True)
        lengths[j] = len(distinct)
        values[j] = distinct[-1]
        values[j, : len(distinct)] = distinct
        np.cumsum(np.bincount(slots[j], counts, n), out=below[j, 1:])
    most = lengths.max()
    values, below = (np.ascontiguousarray(a) for a in (values[:, :most], below[:, : most + 1]))
    return Ranking(values, below, lengths, slots)


def log_weights(
    block: Block, values: Floats, below: Floats, prototypes: Floats, zone: float, linear: bool
) -> Floats:
    """Σ ln α for any rows, clusters by rows, ranked among the fitted `values`."""
    out = np.zeros((len(prototypes), len(block)))
    kernel = compiled(weigh, _WEIGH)
    for column, known, counts, h in zip(block.x.T, values, below, prototypes.T, strict=True):
        order = np.argsort(column)  # searches in ascending order stay in the cache
        x, centres = column[order], h[:, np.newaxis]
        ranks = np.abs(_position(known, counts, x) - _position(known, counts, 2 * centres - x))
        # A row on the prototype is its own mirror image, and ties with the rows of that value.
        tied = _within(known, counts, centres, 0.0)
        ranks = np.where(x == centres, tied / 2, ranks)
        inside = _within(known, counts, h, zone) if zone else np.zeros(len(h))
        for g, rank in enumerate(ranks):
            kernel(x, rank, h[g], zone, inside[g], counts[-1], linear)
        out[:, order] += ranks
    if block.away is not None:
        # Off the constant value of a coordinate, a new row is farther than every fitted one.
        last = np.ones(1)
        kernel(np.ones(1), last, 0.0, 0.0, 0.0, 1.0, linear)
        out += np.where(np.sqrt(block.away) > zone, last, 0.0)
    return out


def _position(values: Floats, below: Floats, x: Floats) -> Floats:
    """How many rows lie below x, with half of those equal to it."""
    return (below[values.searchsorted(x)] + below[values.searchsorted(x, "right")]) / 2


def _within(values: Floats, below: Floats, h: Floats, zone: float) -> Floats:
    """How many rows lie within `zone` of h."""
    return below[values.searchsorted(h + zone, "right")] - below[values.searchsorted(h - zone)]


@helper
def weigh(
    x: Floats, ranks: Floats, h: float, zone: float, z: float, n: float, linear: bool
) -> None:
    """Turn `ranks`, each a mean rank less ½, into ln α (equations 18, 19 and 31).

    The z of the n rows that lie within `zone` of h get α = 1, and the rest share out all the ranks.
    """
    stretch = (n - 1.0) / max(n - z - 1.0, 1.0)
    for i in range(len(ranks)):
        share = (1.0 + stretch * (ranks[i] - z - 0.5)) / n
        ranks[i] = share if share > 0.0 else 0.0
    if linear:
        for i in range(len(ranks)):
            alpha = (_CENTRE - ranks[i]) / (2.0 * _WIDTH) + 0.5
            ranks[i] = log(alpha if alpha < 1.0 else 1.0) if alpha > 1e-12 else -math.inf
    else:
        for i in range(len(ranks)):
            y = -_SLOPE * ranks[i]
            ranks[i] = y - log(exp(y) + _HALFWAY)
    if zone > 0.0:
        for i in range(len(ranks)):
            ranks[i] = 0.0 if h - zone <= x[i] <= h + zone else ranks[i]


def merge(
    values: Floats,
    below: Floats,
    lengths: Ints,
    slots: NDArray[np.uint32],
    h: Floats,
    zone: float,
    linear: bool,
    out: Floats,
) -> None:
    """Add each fitted row's ln α to `out`, walking outwards from h on both sides at once."""
    scratch = np.empty(values.shape[1])
    one: Any = np.uintp(1)  # unsigned positions spare the walk a check for negative ones
    for j in range(len(h)):
        x, counts, mirror = values[j, : lengths[j]], below[j], scratch[: lengths[j]]
        end: Any = np.uintp(len(x))
        right: Any = np.uintp(0)
        for i in range(len(x)):
            right += np.uintp(x[i] < h[j])
        left, twice = right, 2.0 * h[j]
        while left > 0 and right < end:
            # Both are written each time; what stays is the entry from the turn that took the value.
            mirror[left - one], mirror[right] = counts[right], counts[left]
            both = x[left - one] + x[right]
            if both == twice:
                mirror[left - one] = (counts[right] + counts[right + one]) / 2.0
                mirror[right] = (counts[left - one] + counts[left]) / 2.0
            left -= np.uintp(both >= twice)
            right += np.uintp(both <= twice)
        for i in range(len(x)):
            seen = counts[len(x)] if i < left else mirror[i] if i < right else 0.0
            mirror[i] = abs((counts[i] + counts[i + 1]) / 2.0 - seen)
        z = 0.0
        for i in range(len(x) if zone > 0.0 else 0):
            z += counts[i + 1] - counts[i] if h[j] - zone <= x[i] <= h[j] + zone else 0.0
        weigh(x, mirror, h[j], zone, z, counts[len(x)], linear)
        slot = slots[j]
        for i in range(len(out)):
            out[i] += mirror[slot[i]]
