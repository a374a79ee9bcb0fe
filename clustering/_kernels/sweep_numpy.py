"""What `sweep` does, in NumPy, for when numba is switched off."""

from collections.abc import Callable

import numpy as np

from fuzzydata.clustering._kernels.sweep import CENTRES, LOSS, MOVED, NOISE, SPREADS, TOL, W, update
from fuzzydata.core.runtime.typing import Floats


def sweep(
    x: Floats,
    weights: Floats,
    start: int,
    stop: int,
    split: int,
    h: Floats,
    settings: Floats,
    rule: Callable[..., Floats],
    parameters: Floats,
    sums: Floats,
    losses: Floats,
    away: Floats,
    out: Floats,
    labels: Floats,
    scratch: Floats,
) -> int:
    """As `sweep.sweep`, with the rule itself in place of its address, and all the rows one tile."""
    (k, q), x = h.shape, x[:, start:stop]
    case = weights[start:stop] if len(weights) else np.ones(stop - start)
    shared, done = k + int(settings[NOISE] > 0.0), 0
    while True:
        dc, ds = (
            np.array([((x[part] - centre[part, np.newaxis]) ** 2).sum(axis=0) for centre in h])
            for part in (slice(split), slice(split, q))
        )
        d, u, t, v = tiles = np.zeros((4, shared, stop - start))
        d[:k] = 4.0 * settings[W] ** 2 * dc + 4.0 * (1.0 - settings[W]) ** 2 * ds
        d[:k] += away[start:stop] if len(away) else 0.0
        d[k:] = settings[NOISE]
        sums[k, LOSS] = (case * rule(shared, d, parameters, u, t, v)).sum()
        if len(out):
            out[:] = tiles[: len(out)]
        else:
            v = v[:k] * case
            sums[:k, :q], sums[:k, q] = v @ x.T, v.sum(axis=1)
            sums[k, CENTRES], sums[k, SPREADS] = np.vdot(v, dc), np.vdot(v, ds)
        if len(labels):
            labels[:], u = np.arange(1, k + 1) @ u[:k], u[:k] * case
            sums[k + 1 :, :q], sums[k + 1 :, q] = u @ x.T, u.sum(axis=1)
        if not len(losses):
            return 0
        losses[done] = sums[k, LOSS]
        update(h, split, sums, settings)
        done += 1
        if done == len(losses) or settings[MOVED] <= settings[TOL]:
            return done
