"""The time to write a report. Run with ``python benchmarks/reports.py``.

``--beside FOLDER`` takes turns with the release that is unpacked there, and ``--full`` has a
million rows in place of 100,000.
"""

import argparse
import os
import subprocess
import sys
import warnings
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from _timing import fuzzy_blobs, medians, report, seconds

import fuzzydata as fd


def serve() -> None:
    """For each line "rows suffix", print the seconds that a new fit's report takes."""
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    with TemporaryDirectory() as folder:
        for rows, suffix in map(str.split, sys.stdin):
            options = {} if int(rows) < 1000 else {"k": 3, "starts": 1}
            fit = fd.cluster("~ .", fuzzy_blobs(int(rows), 4, 3), **options)
            print(seconds(partial(fit.report, Path(folder, f"a.{suffix}"))), flush=True)


def ask(worker: subprocess.Popen, rows: int, suffix: str) -> float:
    """One measurement by a worker."""
    print(rows, suffix, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="FOLDER")
    parser.add_argument("--full", action="store_true")
    options = parser.parse_args()
    settings = {"this": os.environ}
    if options.beside:
        settings["beside"] = os.environ | {"PYTHONPATH": options.beside}
    command = [sys.executable, __file__, "serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        workers = {
            name: stack.enter_context(subprocess.Popen(command, env=env, **pipes))
            for name, env in settings.items()
        }
        times = {
            (rows, suffix): medians(
                {name: partial(ask, worker, rows, suffix) for name, worker in workers.items()},
                rounds,
            )
            for rows, rounds in ((300, 3), (1_000_000 if options.full else 100_000, 1))
            for suffix in ("html", "pdf")
        }
    table = pd.DataFrame(times).T.rename_axis(["rows", "form"])
    if options.beside:
        table["ratio"] = table["this"] / table["beside"]
    report("Seconds to write a report of 4 trapezoidal variables", table)


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["serve"] else main()
