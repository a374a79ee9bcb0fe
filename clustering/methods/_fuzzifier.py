"""The fuzzifier f of Rousseeuw, Trauwaert and Kaufman (1995), and the memberships it leads to.

Equations 11 to 13 are f(u) = c·u + a·u² up to the knee ε and its tangent beyond, where
a = (1 − c)/(ε·(2 − ε)). A row's memberships minimise Σ B·f(u) − 2·A·u, which gives equation 25:
u = (λ + A − c·B/2)/(a·B), or 0 where that is negative. No u passes the knee until λ reaches a
ceiling, at which the cluster with the cheapest tangent takes all that is left. Σu is convex and
piecewise linear in λ, so Newton's steps down from the ceiling end in at most k rounds.
"""

from typing import Any

import numpy as np

from fuzzydata.clustering._kernels.jit import helper
from fuzzydata.clustering._kernels.vector import TILE
from fuzzydata.core.typing import Floats


def coefficients(contrast: float, knee: float) -> Floats:
    """(c, a, ε). With a knee at 0, f is the line of equation 14."""
    if knee < 1e-12:
        return np.array([1.0, 0.0, 1.0])
    return np.array([contrast, (1 - contrast) / (knee * (2 - knee)), knee])


@helper
def f(u: Any, c: float, a: float, knee: float) -> Any:
    """The weight of a membership, or of an array of them."""
    curved = np.minimum(u, knee)
    return c * u + a * curved * (2.0 * u - curved)


def memberships(b: Floats, offset: Floats | float, c: float, a: float, knee: float) -> Floats:
    """Equation 25 for B > 0, clusters by rows, and a column A, the `offset`."""
    entry = c / 2 * b - offset
    tangent = entry + a * knee * b
    level, lowest = tangent.min(axis=0), entry.min(axis=0)
    cheapest = tangent == level
    u = np.zeros_like(b)
    if a > 0:
        rate = b.min(axis=0) / b
        target, weighted = a * b.min(axis=0), entry * rate
        for _ in range(len(b)):
            active = entry <= level
            solved = (target + (weighted * active).sum(axis=0)) / (rate * active).sum(axis=0)
            solved = np.maximum(solved, lowest)
            if not (solved < level).any():
                break
            level = np.minimum(level, solved)
        u = np.maximum(level - entry, 0.0) * ~cheapest / b / a
    # Taken as a remainder, a crisp membership is exactly 1.
    rest = 1 - u.sum(axis=0)
    u += cheapest * (np.where(rest > 1e-12, rest, 0.0) / cheapest.sum(axis=0))
    u /= u.sum(axis=0)
    return u


@helper
def sharpen(k: int, d: Floats, p: Floats, u: Floats, t: Floats, v: Floats, work: Floats) -> None:
    """The compiled rule for B = d² and A = 0, with p = (c, a, ε).

    It works on r = (the row's least d²)/d², held in `v`, and on λ over that least d², so that a
    row on a prototype needs no care: u = (level·r − c/2)/a.
    """
    c, a, knee = p[0], p[1], p[2]
    half, inverse = c / 2.0, 1.0 / a if a > 0.0 else 0.0
    loss, level, count, total = work[0], t[0], work[1], work[2]
    for i in range(TILE):
        loss[i], level[i] = d[0, i], half + a * knee
    for g in range(1, k):
        for i in range(TILE):
            loss[i] = d[g, i] if d[g, i] < loss[i] else loss[i]
    for g in range(k):
        for i in range(TILE):
            v[g, i] = loss[i] / d[g, i] if d[g, i] > loss[i] else 1.0

    for _ in range(k):
        for i in range(TILE):
            count[i], total[i] = 0.0, 0.0
        for g in range(k):
            for i in range(TILE):
                active = level[i] * v[g, i] >= half
                count[i] += 1.0 if active else 0.0
                total[i] += v[g, i] if active else 0.0
        fallen = 0
        for i in range(TILE):
            solved = (a + half * count[i]) / total[i]
            fallen += solved < level[i]
            level[i] = solved if solved < level[i] else level[i]
        if not fallen:
            break

    # The nearest clusters share what the others leave.
    for i in range(TILE):
        count[i], total[i], loss[i] = 0.0, 1.0, 0.0
    for g in range(k):
        for i in range(TILE):
            share = (level[i] * v[g, i] - half) * inverse
            u[g, i] = share if share > 0.0 and v[g, i] < 1.0 else 0.0
            count[i] += 0.0 if v[g, i] < 1.0 else 1.0
            total[i] -= u[g, i]
    for i in range(TILE):
        total[i] /= count[i]
    for g in range(k):
        for i in range(TILE):
            u[g, i] = u[g, i] if v[g, i] < 1.0 else total[i]
            v[g, i] = f(u[g, i], c, a, knee)
            loss[i] += v[g, i] * d[g, i]
