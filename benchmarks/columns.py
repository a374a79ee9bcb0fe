"""A fuzzy column against four float columns. Run with ``python benchmarks/columns.py``."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd
from _timing import report

import fuzzydata as fd

ROWS = 1_000_000

Work = Callable[[], object]


def milliseconds(*works: Work) -> list[float]:
    """The median processor time of each, over nine runs in turns."""
    times = np.empty((9, len(works)))
    for run, which in np.ndindex(times.shape):
        start = time.process_time()
        works[which]()
        times[run, which] = time.process_time() - start
    return list(1000 * np.median(times, axis=0))


def random_corners(rows: int) -> np.ndarray:
    """So many trapezoids."""
    return np.sort(np.random.default_rng(0).normal(size=(4, rows)), axis=0)


def bytes_held(rows: int) -> float:
    """The memory that building a column leaves allocated, for each value."""
    corners = random_corners(rows)
    tracemalloc.start()
    column = pd.Series(fd.trap(*corners))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return held / len(column)


def measure(rows: int) -> pd.DataFrame:
    """Milliseconds for each kind of work on so many rows."""
    rng = np.random.default_rng(1)
    corners = random_corners(rows)
    factors, groups = pd.Series(rng.normal(size=rows)), pd.Series(rng.integers(1000, size=rows))
    fuzzy, plain = pd.Series(fd.trap(*corners)), pd.DataFrame(dict(enumerate(corners)))
    fuzzy2, plain2 = fuzzy + 1, plain + 1
    pairs: dict[str, tuple[Work, Work]] = {
        "build": (
            lambda: pd.Series(fd.trap(*corners), copy=False),
            lambda: pd.DataFrame(dict(enumerate(corners))),
        ),
        "add": (lambda: fuzzy + fuzzy2, lambda: plain + plain2),
        "subtract": (lambda: fuzzy - fuzzy2, lambda: plain - plain2),
        "divide by a number": (lambda: fuzzy / -2, lambda: plain / -2),
        "multiply by a column": (lambda: fuzzy * factors, lambda: plain.mul(factors, axis=0)),
        "mean by group": (
            lambda: fuzzy.groupby(groups).mean(),
            lambda: plain.groupby(groups).mean(),
        ),
    }
    times = {name: milliseconds(*pair) for name, pair in pairs.items()}
    return pd.DataFrame(times, index=["fuzzy ms", "floats ms"]).T


def main() -> None:
    """Print the memory, the times and their growth."""
    held = bytes_held(ROWS)
    print(f"{held:.2f} bytes a value")
    # Growth is measured upwards: a tenth of the rows would fit in the processor's cache.
    table, larger = measure(ROWS), measure(10 * ROWS)
    table["ratio"] = table["fuzzy ms"] / table["floats ms"]
    table["growth"] = larger["fuzzy ms"] / table["fuzzy ms"]
    table["floats' growth"] = larger["floats ms"] / table["floats ms"]
    report(f"{ROWS:,} rows; growth is for {10 * ROWS:,}", table)


if __name__ == "__main__":
    main()
