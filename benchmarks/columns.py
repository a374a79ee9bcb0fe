"""A fuzzy column against four float columns. Run with ``python benchmarks/columns.py``."""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import fuzzydata as fd


def seconds(work: Callable[[], object]) -> float:
    """The median processor time of nine runs."""
    times = []
    for _ in range(9):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def measure(rows: int) -> pd.DataFrame:
    """Milliseconds for each kind of work on so many rows."""
    rng = np.random.default_rng(0)
    corners = np.sort(rng.normal(size=(4, rows)), axis=0)
    factors, groups = pd.Series(rng.normal(size=rows)), pd.Series(rng.integers(1000, size=rows))
    fuzzy, plain = pd.Series(fd.trap(*corners)), pd.DataFrame(dict(enumerate(corners)))
    print(f"{rows:,} rows, {fuzzy.memory_usage(index=False, deep=True) / rows:g} bytes a value")
    pairs = {
        "build": (lambda: fd.trap(*corners), lambda: pd.DataFrame(dict(enumerate(corners)))),
        "add": (lambda: fuzzy + fuzzy, lambda: plain + plain),
        "subtract": (lambda: fuzzy - fuzzy, lambda: plain - plain),
        "divide by a number": (lambda: fuzzy / -2, lambda: plain / -2),
        "multiply by a column": (lambda: fuzzy * factors, lambda: plain.mul(factors, axis=0)),
        "mean by group": (
            lambda: fuzzy.groupby(groups).mean(),
            lambda: plain.groupby(groups).mean(),
        ),
    }
    times = {name: [1000 * seconds(work) for work in pair] for name, pair in pairs.items()}
    table = pd.DataFrame(times, index=["fuzzy ms", "floats ms"]).T
    return table.assign(ratio=table["fuzzy ms"] / table["floats ms"])


if __name__ == "__main__":
    for size in (100_000, 1_000_000):
        print(measure(size).round(2), end="\n\n")
