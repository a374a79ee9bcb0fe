"""The score of `auto` on a folder of tables with known groups, which is the argument.

A table is a CSV file named KIND-NAME.csv with a column `class`, in which 0 marks an outlier. One
class means no groups. The peers' scores come from the folder's baselines.csv, if it has one.
"""

import sys
import time
import warnings
from pathlib import Path

import pandas as pd
from _timing import report

import fuzzydata as fd


def tried(path: Path) -> dict[str, object]:
    """What `auto` makes of one table."""
    raw = pd.read_csv(path)
    classes = raw.pop("class")
    frame, start = raw.fuzzy.gather(), time.perf_counter()
    fit = fd.cluster("~ .", frame, method="auto")
    seconds, counted = time.perf_counter() - start, classes > 0
    return {
        "groups": classes.max(),
        "k": fit.k,
        "auto": fd.validity.adjusted_rand(classes[counted], fit.labels[counted]),
        "verdict": fit.structure().verdict,
        "seconds": seconds,
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    folder = Path(sys.argv[1])
    fd.cluster("~ .", fd.datasets.load_iris(), method="auto")  # compiles
    table = pd.DataFrame.from_dict(
        {p.stem: tried(p) for p in sorted(folder.glob("*-*.csv"))}, "index"
    )
    report("Each table", table)
    scores, ks = table[["auto"]], table[["k"]].set_axis(["auto"], axis=1)
    if (path := folder / "baselines.csv").exists():
        peers = pd.read_csv(path, index_col="table")
        scores = scores.join(peers.filter(like="_ari").rename(columns=lambda name: name[:-4]))
        ks = ks.join(peers.filter(regex="_k$").rename(columns=lambda name: name[:-2]))
    grouped = table["groups"] > 1
    totals = scores[grouped].groupby(lambda name: name.split("-")[0]).mean()
    totals.loc["all"] = scores[grouped].mean()
    totals.loc[f"right k, of {grouped.sum()}"] = ks.eq(table["groups"], axis=0)[grouped].sum()
    totals.loc[f"k=1, of {(~grouped).sum()}"] = ks[~grouped].eq(1).sum()
    report("Mean adjusted Rand index", totals)
