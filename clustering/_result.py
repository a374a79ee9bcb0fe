"""`Clustering`, the one result type of every method."""

import copy
import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from fuzzydata.clustering._assessment import assess
from fuzzydata.clustering._census import Census, take_census
from fuzzydata.clustering._data import Data
from fuzzydata.clustering._method import Method
from fuzzydata.clustering._model import Model, Scores
from fuzzydata.clustering._plots import Plots
from fuzzydata.clustering._prediction import Prediction, cluster_index
from fuzzydata.clustering._report import write_report
from fuzzydata.clustering._selection import Candidate, tabulate
from fuzzydata.clustering._state import Run
from fuzzydata.clustering._summary import summarize
from fuzzydata.clustering._threads import Threads
from fuzzydata.core.checks import check_count, check_number
from fuzzydata.core.errors import FuzzyDataError, listing
from fuzzydata.core.frames import as_frame
from fuzzydata.core.summary import Summary


@dataclass(frozen=True, eq=False)
class Record:
    """How a fit came about. `selection` is None where there was a single candidate."""

    call: str
    run: Run
    index: str
    selection: pd.DataFrame | None
    notes: tuple[str, ...]
    options: dict[str, Any]
    """The keyword arguments of `Loop` that repeat the fit, but for a start given as numbers."""
    n_jobs: int | None = None


class Clustering:
    """The result of `fuzzydata.cluster`: indexed like the data, and in the data's units.

    Clusters are numbered from 1. A row that was dropped for a missing value is missing in every
    per-row member.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> df = fd.datasets.load_elnino()
    >>> fit = fd.cluster("~ .", df)
    >>> fit.labels.value_counts().sort_index().tolist()
    [40, 21]
    >>> df.index[fit.outliers].tolist()
    [1983, 1997, 1998]
    """

    def __init__(self, data: Data, model: Model, scores: Scores, record: Record) -> None:
        self._data, self._model, self._record = data, model, record
        self._prediction = Prediction(data.frame.index, data.used, scores, model.rule)

    # The rows.

    @property
    def labels(self) -> pd.Series:
        """The best cluster of each row."""
        return self._prediction.labels

    @property
    def memberships(self) -> pd.DataFrame | None:
        """How each row is shared among the clusters, or None if the method has no memberships."""
        return self._prediction.memberships

    @property
    def typicalities(self) -> pd.DataFrame | None:
        """How typical each row is of each cluster, or None if the method has no typicalities."""
        return self._prediction.typicalities

    @property
    def outliers(self) -> pd.Series:
        """Whether each row's `outlier_scores` exceeds `outlier_cutoff`, or it is mostly noise."""
        return self._prediction.outliers

    @property
    def outlier_scores(self) -> pd.Series:
        """How far each row is from its nearest prototype, in robust standard deviations.

        The cube root of the smallest d², less its median, over 1.4826 times its median absolute
        deviation.
        """
        return self._prediction.outlier_scores

    @property
    def outlier_cutoff(self) -> float:
        """The score above which a row, fitted or new, is an outlier."""
        return self._model.rule.cutoff

    def with_outlier_cutoff(self, cutoff: float) -> Self:
        """The same clusters with another `outlier_cutoff`. Nothing is refitted.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fit = fd.cluster("~ .", fd.datasets.load_elnino())
        >>> int(fit.with_outlier_cutoff(10).outliers.sum())
        0
        """
        rule = replace(self._model.rule, cutoff=check_number("cutoff", cutoff, at_least=0))
        if self._prediction._scores.noise is not None:
            raise FuzzyDataError(
                "With noise set, outliers are the noise cluster's rows; change noise."
            )
        model = replace(self._model, rule=rule)
        return type(self)(self._data, model, self._prediction._scores, self._record)

    def least_typical(self, n: int = 10) -> pd.DataFrame:
        """The `n` rows of lowest typicality, or of highest outlier score if there is none.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.cluster("~ .", fd.datasets.load_elnino()).least_typical(2).index.tolist()
        [1997, 1983]
        """
        scores = self._prediction._scores
        keys = [-scores.z]
        if scores.typicalities is not None:
            keys.append(scores.typicalities.max(axis=1))
        n = min(check_count("n", n), len(scores.z))
        near = np.flatnonzero(keys[-1] <= np.partition(keys[-1], n - 1)[n - 1])
        picked = near[np.lexsort([key[near] for key in keys])[:n]]
        few = Scores._make(None if part is None else part[picked] for part in scores)
        index = self._data.frame.index[np.flatnonzero(self._data.used)[picked]]
        return Prediction(index, np.ones(n, dtype=bool), few, self._model.rule).to_frame()

    def augment(self, *, prefix: str = "") -> pd.DataFrame:
        """The data with each row's cluster, its degrees there, its outlier score and flag.

        Parameters
        ----------
        prefix : str
            Put before the new columns' names, where the data already use those names.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.cluster("~ .", fd.datasets.load_elnino()).augment().columns[4:].tolist()
        ['cluster', 'membership', 'typicality', 'outlier_score', 'outlier']
        """
        added, frame = self._prediction.to_frame().add_prefix(prefix), self._data.frame
        if taken := [name for name in added.columns if name in frame.columns]:
            raise FuzzyDataError(
                f"The data already have the columns {listing(taken)}. "
                "Pass a prefix, as in augment(prefix='fit_')."
            )
        return frame.assign(**{str(name): column.array for name, column in added.items()})

    def predict(self, new: Any) -> Prediction:
        """The clusters, degrees and outliers of new rows, by the fit's own scales and cutoff.

        Parameters
        ----------
        new : DataFrame, xarray cube or 2-D array
            Columns are matched by name, and others ignored. An array's are taken in the order of
            the fitted variables.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> df = fd.datasets.load_elnino()
        >>> fd.cluster("~ .", df.loc[:1995], k=2).predict(df.loc[1996:1997]).outliers.tolist()
        [False, True]
        """
        frame, terms = as_frame(new), self._model.terms
        if isinstance(new, np.ndarray) and not new.dtype.names:
            names = list(dict.fromkeys(name for term in terms for name in term.columns))
            if len(names) == frame.shape[1]:
                frame = frame.set_axis(names, axis="columns")
            elif not frame.columns.equals(self._data.frame.columns):
                raise FuzzyDataError(
                    f"The array has {frame.shape[1]} columns; the fit needs {listing(names)}."
                )
        with Threads(self._record.n_jobs) as threads:
            used, scores = self._model.score(frame, threads)
        return Prediction(frame.index, used, scores, self._model.rule)

    # The fit.

    @property
    def k(self) -> int:
        """The number of clusters."""
        return self._model.state.k

    @property
    def prototypes(self) -> pd.DataFrame:
        """A row for each cluster, with the data's fuzzy or crisp variables."""
        return self._model.space.restore(self._model.state.prototypes, cluster_index(self.k))

    @property
    def method(self) -> Method:
        """The method with the parameters chosen; pass it to `cluster` to fit other data alike."""
        return self._model.method

    @property
    def params(self) -> dict[str, Any]:
        """The method's parameters, with the estimates of those that are fitted, such as `w`."""
        return self.method._parameters() | self.method._fitted(self._model.state)

    @property
    def objective(self) -> float:
        """The method's loss at the solution; in standardised units if the data were."""
        return self._record.run.loss

    @property
    def history(self) -> pd.Series:
        """The loss at the start and after each iteration."""
        return pd.Series(self._record.run.history, name="objective").rename_axis("iteration")

    @property
    def converged(self) -> bool:
        """Whether the prototypes came to rest within `max_iter` iterations."""
        return self._record.run.converged

    @property
    def notes(self) -> list[str]:
        """Diagnostics in plain language, each with its remedy."""
        return list(self._record.notes)

    @property
    def selection(self) -> pd.DataFrame:
        """Each candidate tried: k, tuned parameters, the index, and why any was skipped."""
        record = self._record
        if record.selection is not None:
            return record.selection.copy()
        value = self._indices.get(record.index, np.nan)
        only = Candidate(self.method, self.k, record.run, value)
        return tabulate([only], only, (), record.index)

    def validity(self) -> pd.Series:
        """The validity indices, in time and memory linear in the rows.

        One that is undefined for the fit, as most are for a single cluster, is left out.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> print(fd.cluster("~ .", fd.datasets.load_elnino()).validity()["xb_pf"].round(3))
        0.552
        """
        return pd.Series(self._indices, name="value").rename_axis("index")

    # Handing on.

    def summary(self) -> Summary:
        """The fit on one page: text in a terminal, HTML in Jupyter, or ``as_latex()``.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> summary = fd.cluster("~ .", fd.datasets.load_elnino()).summary()
        >>> summary.tables["Clusters"]["size"].tolist()
        [40, 21]
        """
        return summarize(self)

    @property
    def plot(self) -> Plots:
        """The figures of this fit, such as ``fit.plot.biplot()``."""
        return Plots(self)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the summary and the figures to one self-contained HTML file."""
        write_report(self, path)

    def __repr__(self) -> str:
        census = self._census
        sizes = listing(census.rows.astype(int).tolist())
        return (
            f"<Clustering: {self.method.name}, k={self.k}, sizes {sizes}, "
            f"{census.outliers.sum():,.0f} outliers; see .summary()>"
        )

    @cached_property
    def _census(self) -> Census:
        data = self._data
        weights = None if data.weights is None else data.weights[data.selector]
        return take_census(self._prediction._scores, weights, self._model.rule)

    @cached_property
    def _indices(self) -> dict[str, float]:
        return assess(self)

    def _noting(self, notes: tuple[str, ...]) -> Self:
        noted = copy.copy(self)
        noted._record = replace(self._record, notes=notes)
        return noted
