"""The validity indices of a finished fit."""

from typing import TYPE_CHECKING

from fuzzydata.clustering._judging import partition_of
from fuzzydata.clustering._threads import Threads
from fuzzydata.validity._internal import INDICES, UndefinedIndexError

if TYPE_CHECKING:
    from fuzzydata.clustering._result import Clustering


def assess(fit: "Clustering") -> dict[str, float]:
    """Every index that is defined for the fit."""
    values = {}
    with Threads(fit._record.n_jobs) as threads:
        partition = partition_of(fit._data.rows(threads), fit.method, fit._model.state)
        for name, index in INDICES.items():
            try:
                values[name] = index.compute(partition)
            except UndefinedIndexError:
                continue
    return values
