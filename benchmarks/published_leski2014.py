"""Leski's (2014) experiments with `fcom`: python benchmarks/published_leski2014.py.

Errors are Frobenius norms of the centres' errors, as medians over 20 draws, from the paper's start.
"""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_rand_score

import fuzzydata as fd

STARTS = {1: [[-1, 1], [0, 0], [1, -1]], 2: [[-250, 800], [25, 800]]}
OUTLIERS = {1: (0, 10, 20, 30), 2: (0, 25, 50, 75, 100)}
PAPER = {"method": "fcom", "variant": "paper", "epsilon": 0.5, "max_iter": 100}
CALLS: dict[str, dict[str, Any]] = {
    "fkm": {"method": "fkm"},
    "fcom, scale=1": {"method": "fcom", "scale": 1},
    **{
        f"paper, {loss}": {**PAPER, "loss": loss}
        for loss in ("square", "linear", "huber", "sigmoid", "log")
    },
}


def median_error(experiment: int, outliers: int, call: dict[str, Any]) -> float:
    """The median error of one method on one design."""
    errors = []
    for seed in range(20):
        data, _, truth = fd.datasets.make_leski2014(experiment, outliers=outliers, seed=seed)
        found = fd.cluster("~ .", data, init=STARTS[experiment], **call).prototypes
        squares = ((found.to_numpy()[:, None] - truth.to_numpy()) ** 2).sum(axis=2)
        errors.append(np.sqrt(squares[linear_sum_assignment(squares)].sum()))
    return float(np.median(errors))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    for experiment, counts in OUTLIERS.items():
        table = {
            n: {name: median_error(experiment, n, call) for name, call in CALLS.items()}
            for n in counts
        }
        print(f"Section 7.{experiment}, by number of outliers\n{pd.DataFrame(table).round(2)}\n")
    for name, standardize in (("iris", False), ("wine", True)):
        df = getattr(fd.datasets, f"load_{name}")()
        fit = fd.cluster("~ .", df, k=3, method="fcom", standardize=standardize)
        classes = df.select_dtypes(exclude="number").iloc[:, 0]
        print(f"{name}: adjusted Rand index {adjusted_rand_score(classes, fit.labels):.3f}")
