"""`fd.read` against `pd.read_excel` on one sheet. Run with ``python benchmarks/workbooks.py``."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from _timing import report
from reading import table

import fuzzydata as fd


def seconds(work: Callable[[], object], rounds: int) -> float:
    """The least processor time of a few calls."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(rows: int, path: Path) -> dict[str, float]:
    """Seconds for a sheet of a label and four triangles, which is 13 columns."""
    frame = table(rows, 4).round(2)
    frame.to_excel(path, engine="openpyxl")
    assert fd.read(path, index="site").equals(frame.fuzzy.gather())
    return {
        "fd.read": seconds(lambda: fd.read(path), 3),
        "pd.read_excel": seconds(lambda: pd.read_excel(path, engine="openpyxl"), 1),
        "pd.read_excel, calamine": seconds(lambda: pd.read_excel(path, engine="calamine"), 3),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sizes = {f"{n:,} rows": measure(n, Path(folder, "book.xlsx")) for n in (5_000, 50_000)}
    report("Seconds to read a workbook", pd.DataFrame(sizes))
