"""The pass of `sweep` over rows with blank cells.

A row's d² is that over the cells it has, divided by its coverage, the share it has of the
variables. Its loss counts by that share, so that the best prototype is the plain weighted mean of
the cells present. The scratch space is that of `sweep`, with a tile of 0 and 1 for each coordinate
after the rows.
"""

from collections.abc import Callable

import numpy as np

from fuzzydata.clustering._kernels.lanes import (
    LANES,
    address,
    call,
    copy,
    flat,
    floats,
    full,
    lanes,
    tile,
    total,
)
from fuzzydata.clustering._kernels.sweep import CENTRES, LOSS, NOISE, SPREADS, W
from fuzzydata.core.runtime.typing import Bools, Floats

_CASE, _AWAY, _COVERAGE, _SINGLES = range(3, 7)

SWEEP = (
    "void(f8[:, ::1], b1[:, ::1], f8[::1], f8[::1], f8[::1], intp, intp, intp, f8[:, ::1], f8[::1],"
    " intp, f8[::1], f8[:, ::1], f8[:, ::1], f8[:, :, ::1], f8[::1])"
)


def scratch_size(k: int, q: int) -> int:
    """How many zeros `sweep` needs to work in, for k clusters in q coordinates."""
    return (_SINGLES + 2 * q + 6 * (k + 1) + 2) * LANES


def sweep(
    x: Floats,
    present: Bools,
    coverage: Floats,
    weights: Floats,
    away: Floats,
    start: int,
    stop: int,
    split: int,
    h: Floats,
    settings: Floats,
    rule: int,
    parameters: Floats,
    sums: Floats,
    held: Floats,
    out: Floats,
    scratch: Floats,
) -> None:
    """One pass of `sweep.sweep`, whose sums are over the cells present. They must begin at 0.

    `held`, shaped like `h`, receives each cluster's Σv over the rows that have each coordinate.
    """
    k, q = h.shape
    centre, setting, summed, mass = flat(h), flat(settings), flat(sums), flat(held)
    width, shared, size = sums.shape[1], k + (setting[NOISE] > 0.0), 8 * lanes()
    at_singles = address(scratch) + size - 1 & -size
    at_rows = at_singles + _SINGLES * size
    at_d = at_rows + 2 * q * size
    single, rows, d, marks = tile(at_singles), tile(at_rows), tile(at_d), floats(at_rows + q * size)
    v, loss, dc, ds = 3 * shared, 4 * shared, 4 * shared + 1, 5 * shared + 1
    wc, ws = 4.0 * setting[W] * setting[W], 4.0 * (1.0 - setting[W]) * (1.0 - setting[W])
    d[k] = full(setting[NOISE])
    single[_COVERAGE] = full(1.0)

    for first in range(start, stop, lanes()):
        # A last, short tile is filled up with earlier rows, which get a weight of 0.
        count = lanes() if first + lanes() < stop else stop - first
        single[_CASE] = full(0.0)
        case = floats(at_singles + _CASE * size)
        for i in range(count):
            case[i] = weights[first + i] if len(weights) else 1.0
        copy(at_singles + _COVERAGE * size, address(coverage) + 8 * first, count)
        if len(away):
            copy(at_singles + _AWAY * size, address(away) + 8 * first, count)
        for j in range(q):
            copy(at_rows + j * size, address(x) + 8 * (j * x.shape[1] + first), count)
            seen = present[j, first : first + count]
            for i in range(count):
                marks[j * lanes() + i] = seen[i]

        for g in range(k):
            for part in range(2):
                square = full(0.0)
                for j in range(split * part, q if part else split):
                    gap = (centre[g * q + j] - rows[j]) * rows[q + j]
                    square += gap * gap
                d[dc + part * shared + g] = square
            d[g] = (wc * d[dc + g] + ws * d[ds + g]) / single[_COVERAGE] + single[_AWAY]
        call(rule, shared, at_d, address(parameters))

        single[LOSS] += single[_CASE] * single[_COVERAGE] * d[loss]
        for j in range(len(out) * shared):
            copy(address(out) + 8 * (j * out.shape[2] + first - start), at_d + j * size, count)
        for g in range(0 if len(out) else k):
            weight = d[v + g] * single[_CASE]
            single[CENTRES] += weight * d[dc + g]
            single[SPREADS] += weight * d[ds + g]
            summed[g * width + q] += total(weight)
            for j in range(q):
                counted = weight * rows[q + j]
                mass[g * q + j] += total(counted)
                summed[g * width + j] += total(counted * rows[j])
    for j in range(3):
        summed[k * width + j] = total(single[j])


def sweep_numpy(
    x: Floats,
    present: Bools,
    coverage: Floats,
    weights: Floats,
    away: Floats,
    start: int,
    stop: int,
    split: int,
    h: Floats,
    settings: Floats,
    rule: Callable[..., Floats],
    parameters: Floats,
    sums: Floats,
    held: Floats,
    out: Floats,
    scratch: Floats,
) -> None:
    """As `sweep`, for when numba is switched off, with the rule itself in place of its address."""
    (k, q), span = h.shape, slice(start, stop)
    x, present, coverage = x[:, span], present[:, span], coverage[span]
    case = weights[span] if len(weights) else np.ones(stop - start)
    shared = k + int(settings[NOISE] > 0.0)
    squares = ((x - h[:, :, np.newaxis]) * present) ** 2
    dc, ds = squares[:, :split].sum(axis=1), squares[:, split:].sum(axis=1)
    d, u, t, v = tiles = np.zeros((4, shared, stop - start))
    d[:k] = 4.0 * (settings[W] ** 2 * dc + (1.0 - settings[W]) ** 2 * ds) / coverage
    d[:k] += away[span] if len(away) else 0.0
    d[k:] = settings[NOISE]
    sums[k, LOSS] = (case * coverage * rule(shared, d, parameters, u, t, v)).sum()
    if len(out):
        out[:] = tiles[: len(out)]
    else:
        v = v[:k] * case
        sums[:k, :q], sums[:k, q], held[:] = v @ (x * present).T, v.sum(axis=1), v @ present.T
        sums[k, CENTRES], sums[k, SPREADS] = np.vdot(v, dc), np.vdot(v, ds)
