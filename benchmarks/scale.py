"""Whole calls on large data: overhead, peak memory, growth with the rows, and Ctrl-C."""

import signal
import threading
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import pandas as pd
from _timing import blobs, fuzzy_blobs, medians, report, seconds

import fuzzydata as fd

K = 5


def peak(work: Callable[[], object]) -> float:
    """The most megabytes that the call holds at once, beyond what was there before."""
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / 1e6


def call(data: object, method: str, **options: object) -> list[pd.Series | pd.DataFrame]:
    """A fit, and the per-row results that it has."""
    fit = fd.cluster("~ .", data, K, method, **options)
    results = (fit.labels, fit.outliers, fit.memberships, fit.typicalities)
    return [result for result in results if result is not None]


def whole_call(data: pd.DataFrame, method: str, **options: object) -> dict[str, float]:
    """The call from a given start, against its own iterations and its outputs."""
    start = fd.cluster("~ .", data[:2000], K, "fkm", max_iter=1).prototypes

    def fit(rows: int, most: int) -> object:
        return call(data[:rows], method, init=start, tol=0, max_iter=most, **options)

    n = len(data)
    sizes = {"one": (n, 1), "many": (n, 16), "tenth": (n // 10, 16)}
    times = medians({key: partial(seconds, partial(fit, *size)) for key, size in sizes.items()}, 7)
    iteration = (times["many"] - times["one"]) / 15
    outputs = sum(pd.DataFrame(each).memory_usage(index=False).sum() for each in fit(n, 1)) / 1e6
    copy = data.memory_usage(index=False).sum() / 1e6
    return {
        "iteration, ms": 1000 * iteration,
        "overhead, iterations": times["one"] / iteration - 1,
        "peak less one copy, in outputs": (peak(partial(fit, n, 1)) - copy) / outputs,
        "cost of 10 times the rows": times["many"] / times["tenth"],
        "default starts, s": seconds(partial(call, data, method)),
    }


def growth(method: str, **options: object) -> dict[str, float]:
    """A default fit of 100,000 rows, and what four times as many cost."""
    small, large = (partial(call, blobs(n, 8, K), method, **options) for n in (100_000, 400_000))
    times = medians({"small": partial(seconds, small), "large": partial(seconds, large)}, 3)
    memory = peak(small)
    return {
        "seconds": times["small"],
        "MB": memory,
        "time, 4 times the rows": times["large"] / times["small"],
        "memory, 4 times the rows": peak(large) / memory,
    }


def stopping(work: Callable[[], object]) -> float:
    """Milliseconds from Ctrl-C to the end of a long call."""
    main = threading.main_thread().ident
    threading.Timer(0.5, signal.pthread_kill, (main, signal.SIGINT)).start()
    start = time.perf_counter()
    try:
        work()
    except KeyboardInterrupt:
        return 1000 * (time.perf_counter() - start - 0.5)
    raise RuntimeError("The call ended before it was interrupted.")


def main() -> None:
    """Print the three tables."""
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    crisp, fuzzy = pd.DataFrame(blobs(1_000_000, 8, K, 1.5)), fuzzy_blobs(1_000_000, 4, K, gap=1.5)
    calls = {
        "fkm, 8 crisp": whole_call(crisp, "fkm"),
        "pfkm, 8 crisp": whole_call(crisp, "pfkm", gamma=[8.0] * K),
        "fkm, 4 trapezoidal": whole_call(fuzzy, "fkm"),
    }
    report(f"A million rows, k={K}", pd.DataFrame(calls))
    methods = {name: growth(name) for name in ("fcom", "seqsapcm", "gk", "gg")}
    methods["contrast, volume"] = growth("contrast", criterion="volume")
    report(f"100,000 rows by 8 columns, k={K}", pd.DataFrame(methods).T)
    endless = {
        "a million rows": partial(fd.cluster, "~ .", crisp, 30, tol=0),
        "a grid search": partial(fd.cluster, "~ .", fuzzy[:2000], tune="grid"),
    }
    stops = medians({name: partial(stopping, work) for name, work in endless.items()})
    report("Milliseconds to stop after Ctrl-C", stops)


if __name__ == "__main__":
    main()
