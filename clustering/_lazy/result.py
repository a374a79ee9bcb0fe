"""The result of clustering a Dask collection."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn, Self

from fuzzydata.clustering._assessment import internal_indices
from fuzzydata.clustering._census import Census, take_census
from fuzzydata.clustering._lazy.data import LazyData
from fuzzydata.clustering._lazy.prediction import LazyPrediction
from fuzzydata.clustering._model import Model, score, score_block
from fuzzydata.clustering._record import Record
from fuzzydata.clustering._result import Clustering
from fuzzydata.clustering._rows import Block
from fuzzydata.core.errors import FuzzyDataError
from fuzzydata.validity._internal import INDICES


class LazyClustering(Clustering):
    """A `Clustering` of Dask data, whose per-row members are Dask collections.

    Figures, and the comparison with known classes, use the rows of `sample`.
    """

    def __init__(self, data: LazyData, model: Model, record: Record) -> None:
        self._all = data
        scores = score(data.sample.rows(), model.method, model.state)
        super().__init__(data.sample, model, scores, record)

    def sample(self) -> Clustering:
        """A seeded sample of at most 8,192 rows under this fit's model, as a fit in memory.

        It predicts as this fit does, and can be profiled, explained and saved.
        """
        count, n = len(self._data.frame), self._all.rows.n
        note = f"These are {count:,} rows, drawn with a seed, of the {n:,} that were fitted."
        record = replace(self._record, notes=(*self._record.notes, *[note] * (count < n)))
        return Clustering(self._data, self._model, self._scores, record)

    def _use(self, model: Model) -> None:
        super()._use(model)
        self._prediction = LazyPrediction(self._all.frame, model)

    def _noting(self, notes: tuple[str, ...]) -> Self:
        if self._data.classes is not None and (count := len(self._data.frame)) < self._all.rows.n:
            notes += (f"Known classes are compared on a seeded sample of {count:,} rows.",)
        return super()._noting(notes)

    @property
    def _in_memory(self) -> Clustering:
        return self.sample()

    @property
    def _dropped(self) -> int:
        return self._all.dropped

    @cached_property
    def _census(self) -> Census:
        return Census._make(self._all.rows.sum(_count, self._model))

    @cached_property
    def _indices(self) -> dict[str, float]:
        known = {} if self._data.classes is None else self.sample()._indices
        external = {name: value for name, value in known.items() if name not in INDICES}
        return internal_indices(self._all.rows, self._model) | external

    def _refuse(self, *arguments: Any, **options: Any) -> NoReturn:
        """Not available for Dask data; call it on `sample`."""
        raise FuzzyDataError(
            "This needs the rows in memory, and the fit's rows are in Dask. Call it on "
            "fit.sample(), which holds a seeded sample under the same model and predicts alike."
        )

    profile = explain = stability = to_xarray = save = _refuse


def _count(block: Block, model: Model) -> Census:
    scores = score_block(block, model.method, model.state, model.space)
    return take_census(scores, block.weights, model.rule)
