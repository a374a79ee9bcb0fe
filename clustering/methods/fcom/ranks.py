"""The ordering of residuals in fuzzy c-ordered-means, from one sort of each coordinate.

The rows nearer to h than x is are those between x and its mirror image 2h − x. So the rank of
|x − h| is a difference of two positions among the sorted values, and no residual is ever sorted.
"""

import math
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydata.clustering._engine.compiled_method import plain
from fuzzydata.clustering._engine.rows import Block, Rows
from fuzzydata.clustering._kernels.jit import compiled, helper
from fuzzydata.clustering._kernels.lanes import exp, log
from fuzzydata.core.runtime.typing import Floats, Ints

ORDERINGS = ("sigmoid", "linear", "none")
_CENTRE, _WIDTH = 0.5, 0.2  # the paper's p_c, and its p_a and p_l
_SLOPE = 2.944 / _WIDTH
_HALFWAY = math.exp(-_SLOPE * _CENTRE)
_MERGE = "void(f8[:, ::1], f8[:, ::1], intp[::1], u4[:, ::1], f8[::1], f8, b1, f8[::1])"
_LOOK_UP = "void(f8[:, ::1], intp, f8[:, ::1], f8[:, ::1], f8[::1], f8, b1, f8[::1])"
_TILE = 256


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
        compiled(merge, _MERGE)(*self, h.copy(), zone, linear, out)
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
    kernel, out = compiled(look_up, _LOOK_UP), np.zeros((len(prototypes), len(block)))
    x, values, below = plain(block.matrix), plain(values), plain(below)
    if block.away is not None:
        # The parts that were constant in the fit count as one more coordinate, in which every
        # fitted row is at 0. A new row loses weight only if it is not.
        away, zero, counts = np.sqrt(block.away)[None], np.zeros((1, 1)), np.r_[0, below[0, -1]]
        kernel(away, 0, zero, counts[None], zero[0], zone, linear, out[0])
        out[:] = np.where(away > 0, out[0], 0.0)
    for h, row in zip(plain(prototypes), out, strict=True):
        kernel(x, block.start, values, below, h, zone, linear, row)
    return out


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


@helper
def _search(values: Floats, x: float, inclusive: bool) -> int:
    """How many of the sorted values are below x, or at most x."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        if values[middle] < x or (inclusive and values[middle] == x):
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _within(values: Floats, below: Floats, h: float, zone: float) -> float:
    """How many rows lie within `zone` of h."""
    return float(below[_search(values, h + zone, True)] - below[_search(values, h - zone, False)])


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
        right: Any = np.uintp(_search(x, h[j], False))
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
        z = _within(x, counts, h[j], zone) if zone > 0.0 else 0.0
        weigh(x, mirror, h[j], zone, z, counts[len(x)], linear)
        slot = slots[j]
        for i in range(len(out)):
            out[i] += mirror[slot[i]]


def look_up(
    x: Floats,
    start: int,
    values: Floats,
    below: Floats,
    h: Floats,
    zone: float,
    linear: bool,
    out: Floats,
) -> None:
    """Add ln α to `out` for any rows, by bisection for each value and its mirror image."""
    keys, found = np.empty(2 * _TILE), np.empty(2 * _TILE, np.uintp)
    for j in range(len(h)):
        known, counts = values[j], below[j]
        tied = _within(known, counts, h[j], 0.0)
        z = _within(known, counts, h[j], zone) if zone > 0.0 else 0.0
        for first in range(0, len(out), _TILE):
            n, row, total = min(_TILE, len(out) - first), x[j, start + first :], out[first:]
            for i in range(n):
                keys[i], keys[n + i] = row[i], 2.0 * h[j] - row[i]
                found[i] = found[n + i] = 0
            # A tile's searches advance together, so that none waits for its own last read.
            left = len(known)
            while left > 1:
                half: Any = np.uintp(left // 2)
                for i in range(2 * n):
                    found[i] += half * np.uintp(known[found[i] + half] < keys[i])
                left -= left // 2
            for i in range(2 * n):
                at = np.intp(found[i]) + (known[found[i]] < keys[i])
                equal = at < len(known) and known[at] == keys[i]
                keys[i] = (counts[at] + counts[at + equal]) / 2.0
            for i in range(n):
                # A row on the prototype is its own mirror image, and ties with those of its value.
                keys[i] = tied / 2.0 if row[i] == h[j] else abs(keys[i] - keys[n + i])
            weigh(row, keys[:n], h[j], zone, z, counts[-1], linear)
            for i in range(n):
                total[i] += keys[i]
