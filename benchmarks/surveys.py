"""How well the default finds the groups of Likert surveys: long ones, and ones with blanks."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from _timing import report

import fuzzydata as fd

ITEMS = (12, 20, 30, 60)
GROUPS = (2, 3, 4, 5)
ROWS = 300


def scores(items: int, k: int, seed: int) -> dict[str, float]:
    """Adjusted Rand indices on one survey, whose answers scatter by one step about their group."""
    rng, truth = np.random.default_rng([items, k, seed]), np.arange(ROWS) % k
    x = rng.uniform(1.5, 4.5, (k, items))[truth] + rng.normal(size=(ROWS, items))
    plain = pd.DataFrame(x.round().clip(1, 5)).add_prefix("q")
    whole, holed = (
        table.apply(lambda column: fd.likert(column, 5))
        for table in (plain, plain.mask(rng.random(x.shape) < 0.1))
    )

    def score(table: pd.DataFrame, **options: Any) -> float:
        return fd.validity.adjusted_rand(truth, fd.cluster("~ .", table, **options).labels)

    return {
        "kmeans": score(whole, k=k, method="kmeans"),
        "m=1.5": score(whole, k=k, m=1.5),
        "default": score(whole, k=k),
        "blanks kept": score(holed, k=k, missing="keep"),
        "complete rows": float(holed.notna().all(axis=1).mean()),
        "kmeans, k chosen": score(whole, method="kmeans", index="silhouette"),
        "default, k chosen": score(whole),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    found = {(p, k, seed): scores(p, k, seed) for p in ITEMS for k in GROUPS for seed in range(3)}
    table = pd.DataFrame(found).T.rename_axis(["items", "k", "seed"])
    report("Mean adjusted Rand index of 12 surveys", table.groupby("items").mean())
    behind = table[["default", "blanks kept"]].rsub(table["kmeans"], axis="index").max()
    report("The most by which one survey fell behind k-means on its complete table", behind)
