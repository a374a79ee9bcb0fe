"""Sharing work among threads, with results in order and without oversubscribing BLAS."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, Self, TypeVar

from fuzzydata.core.runtime.checks import check_count
from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.runtime.shared_context import SharedContext

S = TypeVar("S")
T = TypeVar("T")


def thread_count(n_jobs: int | None) -> int:
    """How many threads `n_jobs` asks for: None and -1 mean one for each core we may use."""
    if n_jobs is None or check_count("n_jobs", n_jobs, at_least=-1) == -1:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if n_jobs == 0:
        raise FuzzyDataError("n_jobs must be at least 1, or -1 or None for all cores, not 0.")
    return int(n_jobs)


def _single_threaded_blas() -> Any:
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, user_api="blas")


_BLAS = SharedContext(_single_threaded_blas)


class Threads:
    """A pool that starts on first use and, outside its ``with`` block, runs in the caller."""

    def __init__(self, n_jobs: int | None) -> None:
        self.count = thread_count(n_jobs)
        self.stopped = False
        """Set when any thread has failed or was interrupted, so that long work can give up."""
        self._open: ExitStack | None = None
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        self._open = ExitStack()
        return self

    def __exit__(self, *error: object) -> None:
        assert self._open is not None
        self._open.close()
        self._open = self._pool = None

    def __reduce__(self) -> tuple[type["Threads"], tuple[int]]:
        return Threads, (1,)

    def map(self, function: Callable[[S], T], items: Sequence[S]) -> list[T]:
        """The function of each item. The caller's thread works too, so Ctrl-C reaches it."""
        if self._open is None or len(items) < 2:
            return [function(item) for item in items]
        if self._pool is None:
            # Also with one thread: the last digits of a product may depend on BLAS's threads.
            self._open.enter_context(_BLAS)
            self._pool = self._open.enter_context(ThreadPoolExecutor(max(self.count - 1, 1)))
        results: list[Any] = [None] * len(items)
        waiting = iter(range(len(items)))
        self.stopped = False

        def work() -> None:
            try:
                for position in waiting:
                    if self.stopped:
                        return
                    results[position] = function(items[position])
            except BaseException as error:
                # Work that gave up because another thread failed must not hide that failure.
                if not (self.stopped and isinstance(error, CancelledError)):
                    self.stopped = True
                    raise

        others = [self._pool.submit(work) for _ in range(min(self.count, len(items)) - 1)]
        work()
        try:
            for other in others:
                other.result()
        except BaseException:
            self.stopped = True
            raise
        return results


def map_on(
    executor: Executor, tasks: Sequence[Callable[[], T]], done: Callable[[T], None]
) -> list[T]:
    """Run the tasks on a caller's executor, and cancel what is left if one fails."""
    futures = [executor.submit(task) for task in tasks]
    try:
        for future in futures:
            done(future.result())
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
