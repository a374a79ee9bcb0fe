"""`fd.read` against `pd.read_csv` on one CSV file. Run with ``python benchmarks/reading.py``."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from _timing import report
from columns import milliseconds

import fuzzydata as fd


def table(rows: int, variables: int) -> pd.DataFrame:
    """Named rows of triangles, as the columns `x0_low, x0_mid, x0_high` and so on."""
    corners = np.sort(np.random.default_rng(0).normal(20, 5, size=(rows, variables, 3)))
    names = [f"x{j}_{role}" for j in range(variables) for role in ("low", "mid", "high")]
    index = pd.Index([f"site {row}" for row in range(rows)], name="site")
    return pd.DataFrame(corners.reshape(rows, -1), index, names)


def measure(frame: pd.DataFrame, path: Path, na_rep: str = "", **form: str) -> list[float]:
    """Milliseconds for `fd.read` and for pandas."""
    frame.to_csv(path, na_rep=na_rep, **form)
    assert len(fd.read(path).fuzzy.columns) == frame.shape[1] // 3
    return milliseconds(lambda: fd.read(path), lambda: pd.read_csv(path, **form))


def forms(rows: int, path: Path) -> pd.DataFrame:
    """The times for each form of a file of 36 numbers a row, and of one with 1,500."""
    exact = table(rows, 12)
    rounded, gaps = exact.round(2), exact.round(2)
    gaps.iloc[100::7] = np.nan
    times = {
        "two decimals": measure(rounded, path),
        "every digit": measure(exact, path),
        "whole numbers": measure(exact.round().astype(int), path),
        "decimal commas": measure(rounded, path, sep=";", decimal=","),
        "some rows NA": measure(gaps, path, na_rep="NA"),
        "1,500 columns, a fortieth of the rows": measure(table(rows // 40, 500).round(2), path),
    }
    result = pd.DataFrame(times, index=["fd.read ms", "pandas ms"]).T
    return result.assign(ratio=result["fd.read ms"] / result["pandas ms"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        small, large = (forms(rows, Path(folder, "wide.csv")) for rows in (20_000, 200_000))
    large["growth"] = large["fd.read ms"] / small["fd.read ms"]
    ratios = {"20,000 rows": small["ratio"], "200,000 rows": large["ratio"]}
    report("fd.read, in times pandas' time", pd.DataFrame(ratios).assign(growth=large["growth"]))
