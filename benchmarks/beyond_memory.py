"""Clustering Parquet files several times larger than the memory of a Dask cluster's workers."""

import resource
import tempfile
import time
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
from _timing import report
from distributed import Client, LocalCluster

import fuzzydata as fd

FILES, ROWS, VARIABLES, K = 160, 125_000, 8, 3
LIMIT = 800e6  # bytes a worker, of which Python and its libraries take about half


def write(folder: Path) -> int:
    """Write the groups, whose left centres have the means 0, 5 and 10; return the bytes."""
    rng = np.random.default_rng(0)
    for number in range(FILES):
        c1 = rng.normal(size=(VARIABLES, ROWS)) + 5 * rng.integers(K, size=ROWS)
        width, left, right = rng.random((3, VARIABLES, ROWS))
        parts = enumerate(zip(c1, c1 + width, left, right, strict=True))
        frame = pd.DataFrame({f"x{j}": fd.lr(*each) for j, each in parts})
        frame.to_parquet(folder / f"{number:03}.parquet", use_dictionary=False)
    return sum(path.stat().st_size for path in folder.iterdir())


def most_memory() -> int:
    """The peak resident bytes of this process, on Linux."""
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    """Fit, write each row's result, and compare the prototypes with the truth."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "data")
        folder.mkdir()
        size = write(folder)
        options = {"memory_limit": LIMIT, "local_directory": scratch, "dashboard_address": None}
        workers = LocalCluster(n_workers=2, threads_per_worker=1, **options)
        with workers, Client(workers) as client:
            start = time.perf_counter()
            data = dd.read_parquet(folder)
            fit = fd.cluster("~ .", data, K, standardize=True)
            fitted = time.perf_counter()
            fit.predict(data).to_frame().to_parquet(Path(scratch, "labels"))
            written = time.perf_counter()
            peak = max(client.run(most_memory).values())
    centres = np.array([column.fuzzy.c1 for _, column in fit.prototypes.items()])
    figures = {
        "million rows": FILES * ROWS / 1e6,
        "Parquet, GB": size / 1e9,
        "times both workers' limits": size / (2 * LIMIT),
        "a worker's peak, GB": peak / 1e9,
        "the client's peak, GB": most_memory() / 1e9,
        "iterations of pfkm": len(fit.history) - 1,
        "fit, s": fitted - start,
        "writing the labels, s": written - fitted,
        "largest error of a centre": np.abs(centres - 5 * np.arange(K)).max(),
    }
    report(f"Dask: {VARIABLES} trapezoidal variables, k={K}", pd.Series(figures))


if __name__ == "__main__":
    main()
