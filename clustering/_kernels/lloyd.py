"""Hard k-means on a small matrix, as a start for a mixture."""

import numpy as np

from fuzzydata.clustering._kernels.jit import helper
from fuzzydata.core.runtime.typing import Floats, Ints

LLOYD = "f8(f8[:, ::1], f8[::1], f8[:, ::1], intp[::1])"
_ROUNDS = 25


def lloyd(x: Floats, weights: Floats, draws: Floats, labels: Ints) -> float:
    """Write the `labels` of the features by rows `x`, and return their sum of squares.

    `draws` has uniform numbers for each centre: it is the best of the rows that they pick, as in
    greedy k-means++ (Arthur and Vassilvitskii 2007).
    """
    (p, n), k = x.shape, len(draws)
    centres, mass = np.zeros((k, p)), np.zeros(k)
    near, trial, kept = np.ones(n), np.zeros(n), np.zeros(n)
    for g in range(k):
        whole, best = 0.0, np.inf
        for i in range(n):
            whole += weights[i] * near[i]
        for draw in draws[g]:
            pick, passed = 0, weights[0] * near[0]
            while passed < draw * whole and pick < n - 1:
                pick += 1
                passed += weights[pick] * near[pick]
            _distances(x, x[:, pick], trial)
            loss = 0.0
            for i in range(n):
                trial[i] = min(trial[i], near[i]) if g else trial[i]
                loss += weights[i] * trial[i]
            if loss < best:
                best, trial, kept = loss, kept, trial
                for j in range(p):
                    centres[g, j] = x[j, pick]
        near, kept = kept, near

    before = np.inf
    for _ in range(_ROUNDS):
        for g in range(k):
            _distances(x, centres[g], trial)
            mass[g] = 0.0
            for i in range(n):
                closer = g == 0 or trial[i] < near[i]
                near[i], labels[i] = (trial[i], g) if closer else (near[i], labels[i])
        loss = 0.0
        for i in range(n):
            loss += weights[i] * near[i]
            mass[labels[i]] += weights[i]
        if loss >= before * (1 - 1e-4):
            break
        before = loss
        for j in range(p):
            for g in range(k):
                centres[g, j] = 0.0
            for i in range(n):
                centres[labels[i], j] += weights[i] * x[j, i] / mass[labels[i]]
    return loss


@helper
def _distances(x: Floats, point: Floats, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = 0.0
    for j in range(len(x)):
        row, at = x[j], point[j]
        for i in range(len(out)):
            out[i] += (row[i] - at) * (row[i] - at)
