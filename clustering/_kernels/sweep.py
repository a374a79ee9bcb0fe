"""The fused pass: for each tile of rows, distances, then a method's rule, then weighted sums.

A *rule* is a `helper` function ``rule(k, d, parameters, u, t, v, work)``. From the squared
distances ``d[g, i]`` it writes memberships `u` or typicalities `t`, the weight `v` of each row in
each prototype, and each row's loss into ``work[0]``. ``work[1]`` and ``work[2]`` are its scratch.
"""

import math

import numpy as np

from fuzzydata.clustering._kernels.jit import call_rule, helper
from fuzzydata.clustering._kernels.vector import TILE
from fuzzydata.core.typing import Floats

# Places in `settings`, and in the last row of `sums`.
W, W_LOW, W_HIGH, NOISE, SPREAD, TOL, MOVED = range(7)
LOSS, CENTRES, SPREADS = range(3)

SWEEP = (
    "intp(f8[:, ::1], f8[::1], intp, intp, intp, f8[:, ::1], f8[::1], intp, f8[::1],"
    " f8[:, ::1], f8[::1], f8[::1], f8[:, :, ::1])"
)
UPDATE = "void(f8[:, ::1], intp, f8[:, ::1], f8[::1])"


def sweep(
    x: Floats,
    weights: Floats,
    start: int,
    stop: int,
    split: int,
    h: Floats,
    settings: Floats,
    rule: int,
    parameters: Floats,
    sums: Floats,
    losses: Floats,
    away: Floats,
    out: Floats,
) -> int:
    """Pass over the rows from `start` to `stop`, and return the number of updates made.

    `x` is coordinates by rows, the first `split` coordinates being centres and the rest spreads.
    An empty array switches its feature off: `weights` are case weights, `away` adds to each row's
    distances, and `out` receives d, u and t. `sums` receives each cluster's Σv·x, with Σv in its
    last column, and the totals in its last row. With room in `losses`, `h` and `settings` are
    updated and the pass repeated, since on small data a call from Python costs more than a pass.
    """
    k, q = h.shape
    # Each group of coordinates is padded with zeros, to be taken four at a time.
    edge = (split + 3) // 4 * 4
    width = edge + (q - split + 3) // 4 * 4
    total = k + (settings[NOISE] > 0.0)
    depth = max(total, 3)
    store = np.empty((width + 7 * depth + 2) * TILE + 2 * k * width + 8)
    store = store[(-store.ctypes.data % 64) // 8 :]  # start on a cache line
    for i in range(len(store)):
        store[i] = 0.0
    a, b = 7 * depth * TILE, (7 * depth + width + 2) * TILE
    tile = store[:a].reshape(7, depth, TILE)
    rows = store[a:b].reshape(width + 2, TILE)
    padded = store[b : b + 2 * k * width].reshape(2, k, width)
    d, v, loss, dc, ds, case = tile[0], tile[3], tile[4, 0], tile[5], tile[6], rows[width]

    for step in range(max(len(losses), 1)):
        wc, ws = 4.0 * settings[W] ** 2, 4.0 * (1.0 - settings[W]) ** 2
        for g in range(k):
            sums[g, q] = 0.0
            for j in range(q):
                place = j if j < split else j - split + edge
                padded[0, g, place], padded[1, g, place] = h[g, j], 0.0
        lost = on_centres = on_spreads = 0.0

        for first in range(start, stop, TILE):
            count = min(TILE, stop - first)
            for j in range(q):
                _copy(x[j, first:], rows[j if j < split else j - split + edge], count)
            for i in range(TILE):
                case[i] = 1.0 if i < count else 0.0
            if len(weights):
                _copy(weights[first:], case, count)
            if len(away):
                _copy(away[first:], rows[width + 1], count)

            for g in range(k):
                _distances(rows, padded[0, g], 0, edge, dc[g])
                _distances(rows, padded[0, g], edge, width, ds[g])
                for i in range(TILE):
                    d[g, i] = wc * dc[g, i] + ws * ds[g, i] + rows[width + 1, i]
            for g in range(k, total):
                for i in range(TILE):
                    d[g, i] = settings[NOISE]
            call_rule(rule, tile.ctypes.data, total, parameters.ctypes.data, len(parameters))

            for i in range(TILE):
                lost += case[i] * loss[i]
            for layer in range(len(out)):
                for g in range(total):
                    _copy(tile[layer, g], out[layer, g, first - start :], count)
            for g in range(0 if len(out) else k):
                mass = 0.0
                for i in range(TILE):
                    weight = v[g, i] * case[i]
                    v[g, i] = weight
                    mass += weight
                    on_centres += weight * dc[g, i]
                    on_spreads += weight * ds[g, i]
                sums[g, q] += mass
                _accumulate(rows, v[g], padded[1, g])

        for g in range(k):
            for j in range(q):
                sums[g, j] = padded[1, g, j if j < split else j - split + edge]
        sums[k, LOSS], sums[k, CENTRES], sums[k, SPREADS] = lost, on_centres, on_spreads
        if len(losses):
            losses[step] = lost
            update(h, split, sums, settings)
            if settings[MOVED] <= settings[TOL]:
                return step + 1
    return len(losses)


@helper
def update(h: Floats, split: int, sums: Floats, settings: Floats) -> None:
    """Move `h` to the weighted means and w to its optimum (Ferraro and Giordani 2017, 24-29)."""
    k, q = h.shape
    centres, spreads, moved = sums[k, CENTRES], sums[k, SPREADS], 0.0
    for g in range(k):
        mass = sums[g, q]
        if mass > 0.0:
            shift = size = 0.0
            for j in range(q):
                new = sums[g, j] / mass
                square = (new - h[g, j]) ** 2
                # Scatter about the mean is scatter about the old prototype less this.
                if j < split:
                    centres -= mass * square
                else:
                    spreads -= mass * square
                shift += square
                size += new * new
                h[g, j] = new
            moved = max(moved, math.sqrt(shift) / (settings[SPREAD] + math.sqrt(size)))
    centres, spreads = max(centres, 0.0), max(spreads, 0.0)
    # What the subtraction leaves of an exact fit is rounding error, not a ratio to follow.
    exact = centres + spreads <= 1e-13 * (sums[k, CENTRES] + sums[k, SPREADS])
    w = 0.5 if exact else spreads / (centres + spreads)
    w = min(max(w, settings[W_LOW]), settings[W_HIGH])
    settings[MOVED] = max(moved, abs(w - settings[W]))
    settings[W] = w


@helper
def _copy(source: Floats, target: Floats, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@helper
def _distances(rows: Floats, h: Floats, first: int, last: int, out: Floats) -> None:
    for i in range(TILE):
        out[i] = 0.0
    for j in range(first, last, 4):
        x0, x1, x2, x3 = rows[j], rows[j + 1], rows[j + 2], rows[j + 3]
        h0, h1, h2, h3 = h[j], h[j + 1], h[j + 2], h[j + 3]
        for i in range(TILE):
            e0, e1, e2, e3 = x0[i] - h0, x1[i] - h1, x2[i] - h2, x3[i] - h3
            out[i] += e0 * e0 + e1 * e1 + e2 * e2 + e3 * e3


@helper
def _accumulate(rows: Floats, v: Floats, out: Floats) -> None:
    for j in range(0, len(out), 4):
        x0, x1, x2, x3 = rows[j], rows[j + 1], rows[j + 2], rows[j + 3]
        s0 = s1 = s2 = s3 = 0.0
        for i in range(TILE):
            s0 += v[i] * x0[i]
            s1 += v[i] * x1[i]
            s2 += v[i] * x2[i]
            s3 += v[i] * x3[i]
        out[j] += s0
        out[j + 1] += s1
        out[j + 2] += s2
        out[j + 3] += s3
