"""Clustering Parquet files several times larger than the memory of a Dask cluster's workers."""

import resource
import tempfile
import time
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
from _timing import report
from _trees import in_each_tree, parser
from distributed import Client, LocalCluster

import fuzzydata as fd

ROWS, VARIABLES, K = 125_000, 8, 3
LIMIT = 800e6  # bytes a worker, of which Python and its libraries take about half


def write(folder: Path, files: int) -> None:
    """Write the groups, whose left centres have the means 0, 5 and 10."""
    rng = np.random.default_rng(0)
    for number in range(files):
        c1 = rng.normal(size=(VARIABLES, ROWS)) + 5 * rng.integers(K, size=ROWS)
        width, left, right = rng.random((3, VARIABLES, ROWS))
        parts = enumerate(zip(c1, c1 + width, left, right, strict=True))
        frame = pd.DataFrame({f"x{j}": fd.lr(*each) for j, each in parts})
        frame.to_parquet(folder / f"{number:03}.parquet", use_dictionary=False)


def most_memory() -> int:
    """The peak resident bytes of this process, on Linux."""
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(folder: str) -> dict[str, float]:
    """Fit, write each row's result, and compare the prototypes with the truth."""
    sizes = [path.stat().st_size for path in Path(folder).iterdir()]
    with tempfile.TemporaryDirectory() as scratch:
        options = {"memory_limit": LIMIT, "local_directory": scratch, "dashboard_address": None}
        workers = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **options)
        with workers, Client(workers) as client:
            data = dd.read_parquet(folder)
            fd.cluster("~ .", data.partitions[:2], K)  # loads the compiled code
            start = time.perf_counter()
            fit = fd.cluster("~ .", data, K, standardize=True)
            fitted = time.perf_counter()
            fit.predict(data).to_frame().to_parquet(Path(scratch, "labels"))
            written = time.perf_counter()
            peak = max(client.run(most_memory).values())
    centres = np.array([column.fuzzy.c1 for _, column in fit.prototypes.items()])
    return {
        "million rows": len(sizes) * ROWS / 1e6,
        "Parquet, GB": sum(sizes) / 1e9,
        "times both workers' limits": sum(sizes) / (2 * LIMIT),
        "a worker's peak, GB": peak / 1e9,
        "the client's peak, GB": most_memory() / 1e9,
        "iterations of pfkm": len(fit.history) - 1,
        "fit, s": fitted - start,
        "writing the labels, s": written - fitted,
        "largest error of a centre": np.abs(centres - 5 * np.arange(K)).max(),
    }


def main() -> None:
    """Write the files once, and measure each tree on them."""
    options = parser(__doc__)
    options.add_argument("--full", action="store_true", help="20 million rows, not 2 million")
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if not arguments.inside:
            write(Path(folder), 160 if arguments.full else 16)
        figures = in_each_tree(arguments, measure, folder)
    report(f"Dask: {VARIABLES} trapezoidal variables, k={K}", figures)


if __name__ == "__main__":
    main()
