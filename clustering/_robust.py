"""The robust start. k-means++ seeks out outliers, so this seeds among the dense rows only."""

import numpy as np

from fuzzydata.clustering._rows import Block
from fuzzydata.clustering._seeding import in_fixed_order, plus_plus
from fuzzydata.core.coordinates import squared_distances
from fuzzydata.core.typing import Floats
from fuzzydata.core.weighted import median

_SHARES = (1.0, 0.95, 0.9, 0.75, 0.6)
_NEIGHBOUR = 5
_CAP = 25
_MOST_ROWS = 2000
_ROUNDS = 30


def robust_seeds(sample: Block, k: int, tries: int, rng: np.random.Generator) -> Floats:
    """Up to k prototypes: the best of k-means runs on ever denser shares of the rows.

    The best has the least mean d², each capped at 25 times the least median d² of any run.
    """
    pool = _merged(in_fixed_order(sample))
    if len(pool) > (most := max(_MOST_ROWS, 20 * k)):
        few = np.sort(rng.choice(len(pool), most, replace=False))
        pool = Block.of(pool.x[few], pool.counts[few])
    x, counts = pool.x, pool.counts
    isolation = _isolation(x, counts)
    order = np.argsort(isolation, kind="stable")
    below = np.cumsum(counts[order]) / counts.sum()
    runs = []
    for share in _SHARES:
        # Rows that tie within rounding stay together, so that units cannot part them.
        dense = isolation <= isolation[order[np.argmax(below >= share - 1e-9)]] * (1 + 1e-6)
        part = Block.of(x[dense], counts[dense])
        runs += [_lloyd(part, plus_plus(part, k, rng)) for _ in range(tries)]
    runs = [seeds for seeds in runs if len(seeds) == len(runs[0])]
    nearest = [squared_distances(x, seeds).min(axis=1) for seeds in runs]
    cap = _CAP * min(median(d, counts) for d in nearest)
    # Where half the rows lie on the prototypes, the cap would make every run as good as another.
    cap = cap if cap > 1e-12 * isolation.max() else np.inf
    scores = np.array([counts @ np.minimum(d, cap) for d in nearest])
    return runs[int(np.argmax(scores <= scores.min() * (1 + 1e-9)))]


def _merged(ordered: Block) -> Block:
    """Sorted rows with each run of equal ones as a single weighted row."""
    first = np.flatnonzero(np.r_[True, (ordered.x[1:] != ordered.x[:-1]).any(axis=1)])
    return Block.of(ordered.x[first], np.add.reduceat(ordered.counts, first))


def _isolation(x: Floats, counts: Floats) -> Floats:
    """The squared distance to the fifth different neighbour."""
    from scipy.spatial.distance import cdist

    place = min(_NEIGHBOUR, len(x) - 1)
    parts = (
        np.partition(cdist(x[first : first + 256], x, "sqeuclidean"), place, axis=1)[:, place]
        for first in range(0, len(x), 256)
    )
    # A much repeated row is dense however far its neighbours are.
    typical = median(counts)
    return np.where(counts > _NEIGHBOUR * typical, 0.0, np.concatenate(list(parts)))


def _lloyd(block: Block, seeds: Floats) -> Floats:
    x, counts, labels = block.x, block.counts, None
    for _ in range(_ROUNDS):
        nearest = squared_distances(x, seeds).argmin(axis=1)
        if labels is not None and (nearest == labels).all():
            break
        labels = nearest
        inside = (labels == np.arange(len(seeds))[:, np.newaxis]) * counts
        mass = inside.sum(axis=1, keepdims=True)
        seeds = np.divide(inside @ x, mass, out=seeds.copy(), where=mass > 0)
    return seeds
