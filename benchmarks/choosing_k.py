"""The cost of ``k=None`` against that of ``k=4``, where groups overlap and so converge slowly."""

import warnings
from functools import partial

import dask.dataframe as dd
import pandas as pd
from _timing import fuzzy_blobs, medians, report, seconds

import fuzzydata as fd


def measure(data: object, rounds: int) -> pd.Series:
    """Seconds for both calls, and their ratio."""
    fits = {f"k={k}": partial(fd.cluster, "~ .", data, k) for k in (4, None)}
    times = medians({name: partial(seconds, fit) for name, fit in fits.items()}, rounds)
    times["ratio"] = times["k=None"] / times["k=4"]
    return times


if __name__ == "__main__":
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    frame = fuzzy_blobs(200_000, 8, 4, core=0.0, gap=1.0)
    table = {
        "in memory": measure(frame, 3),
        "Dask, 4 partitions": measure(dd.from_pandas(frame, npartitions=4), 1),
    }
    report("Seconds for pfkm: 200,000 rows by 8 triangular variables", pd.DataFrame(table).T)
