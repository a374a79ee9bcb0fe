"""Ruling out hopeless numbers of clusters on a sample, before any is fitted to all the rows.

A k that is too large converges slowest, since its spare prototypes drift, and its index is poor
long before. The winner is always fitted to all the rows, just as it would be alone.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fuzzydata.clustering._engine.loop import Loop
from fuzzydata.clustering._engine.method import Method
from fuzzydata.clustering._engine.rows import SAMPLE_ROWS, MemoryRows

if TYPE_CHECKING:
    from fuzzydata.clustering._search.selection import Candidate

LEAST_ROWS = 4 * SAMPLE_ROWS
_TOL = 1e-4
_SLACK = 0.15
"""By how much of the best index a sample's must be worse, for its candidate to be ruled out."""
_ESTIMABLE = frozenset(
    {"pc", "pe", "mpc", "xb", "xb_pf", "fukuyama_sugeno", "calinski_harabasz"}
    | {"silhouette", "fuzzy_silhouette"}
)
"""The indices that a sample estimates. One that charges for parameters favours more as n grows."""


def on_sample(loop: Loop, method: Method, ks: Sequence[int | None], index: str) -> Loop | None:
    """The loop on which to screen these k, or None if all are to be fitted in full."""
    rows, counts = loop.rows, [k for k in ks if k]
    if len(counts) < 2 or rows.n <= LEAST_ROWS or index not in _ESTIMABLE or not method._additive:
        return None
    # Under these weights, sums over the sample estimate those over all the rows.
    sample = rows.sample
    weights = sample.counts * (rows.mass / sample.counts.sum())
    few = MemoryRows(rows.space, replace(sample, all_weights=weights))
    if len(few.distinct(counts[-1])) < counts[-1]:
        return None
    return replace(loop, rows=few, tol=max(loop.limits(method)[0], _TOL))


def contenders(now: Sequence["Candidate"], first: Sequence["Candidate"], index: str) -> list[int]:
    """The positions of the candidates to fit in full next. `first` has each one's sample fit."""
    ranks = [each.rank(index) for each in now]
    waiting = [at for at, each in enumerate(now) if each.estimated]
    fitted = [at for at, each in enumerate(now) if not each.estimated and ranks[at][0] == 0]
    if not fitted:
        return sorted(waiting, key=ranks.__getitem__)[:1]
    best = min(fitted, key=ranks.__getitem__)
    value, estimate = ranks[best][1], first[best].rank(index)[1]
    # The more the sample erred about the best, the less it is trusted about the others.
    slack = min(_SLACK * abs(value) + 2 * abs(estimate - value), abs(value))
    bar = max(value, estimate) + slack if math.isfinite(value + estimate) else math.inf
    return [at for at in waiting if math.isnan(now[at].value) or ranks[at][1] <= bar]
