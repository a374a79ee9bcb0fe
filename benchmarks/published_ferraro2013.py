"""Table 1 of Ferraro and Giordani (2013): python benchmarks/published_ferraro2013.py.

The paper shows one draw of its data. These are medians over 200, with repulsion = γ/2.
"""

import warnings

import numpy as np
import pandas as pd

import fuzzydata as fd

ROWS = [
    "group 1, rows with t >= 0.5",
    "group 1, mean t",
    "group 2, rows with t >= 0.5",
    "group 2, mean t",
    "outliers, t >= 0.5",
    "outliers, mean t",
    "squared error of centres",
    "squared error of spreads",
]
PUBLISHED = {  # by separation and γ
    (0.5, 3): [5, 0.52, 3, 0.52, 0, 0.34, 0.10, 0.02],
    (1.0, 2): [8, 0.58, 6, 0.59, 0, 0.27, 0.01, 0.00],
    (2.0, 4): [9, 0.62, 8, 0.64, 0, 0.14, 0.01, 0.00],
}


def figures(separation: float, gamma: float, seed: int) -> list[float]:
    """The table's column for one draw."""
    data, _, truth = fd.datasets.make_ferraro2013(separation=separation, seed=seed)
    fit = fd.cluster("~ .", data, k=2, method="repulsion", variant="paper", repulsion=gamma / 2)
    t = np.asarray(fit.typicalities)
    found = [
        f for part in (t[:10, 0], t[10:20, 1], t[20:]) for f in ((part >= 0.5).sum(), part.mean())
    ]
    for part in ("c1", "l"):
        gaps = [
            getattr(fit.prototypes[x].fuzzy, part) - getattr(truth[x].fuzzy, part) for x in data
        ]
        found.append(np.square(gaps).sum())
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    table = {}
    for (separation, gamma), published in PUBLISHED.items():
        draws = [figures(separation, gamma, seed) for seed in range(200)]
        table[separation, "paper"], table[separation, "ours"] = published, np.median(draws, axis=0)
    print(pd.DataFrame(table, index=ROWS).round(2))
