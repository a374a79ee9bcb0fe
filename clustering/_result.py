"""`Clustering`, the one result type of every method."""

import copy
import os
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from fuzzydata.clustering._assessment import assess, known_classes, sampling_note
from fuzzydata.clustering._census import Census, take_census
from fuzzydata.clustering._data import Data
from fuzzydata.clustering._dataset import as_dataset
from fuzzydata.clustering._explain import Explanation, explain
from fuzzydata.clustering._method import Method
from fuzzydata.clustering._model import Model, Scores
from fuzzydata.clustering._per_row import PerRow
from fuzzydata.clustering._plots import Plots
from fuzzydata.clustering._prediction import Prediction
from fuzzydata.clustering._profile import Profile, profile
from fuzzydata.clustering._record import Record
from fuzzydata.clustering._report import write_report
from fuzzydata.clustering._selection import Candidate, tabulate
from fuzzydata.clustering._stability import Stability, stability
from fuzzydata.clustering._summary import summarize
from fuzzydata.clustering._threads import Threads
from fuzzydata.core.checks import check_number
from fuzzydata.core.dask_support import is_lazy
from fuzzydata.core.errors import FuzzyDataError, listing
from fuzzydata.core.extras import import_with_extra
from fuzzydata.core.frames import as_frame
from fuzzydata.core.labels import cluster_index
from fuzzydata.core.summary import Summary

if TYPE_CHECKING:
    import xarray as xr


class Clustering(PerRow):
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
        self._data, self._scores, self._record = data, scores, record
        self._use(model)

    def with_outlier_cutoff(self, cutoff: float) -> Self:
        """The same clusters with another `outlier_cutoff`. Nothing is refitted.

        Parameters
        ----------
        cutoff : float
            The `outlier_scores` above which a row is an outlier; at least 0.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fit = fd.cluster("~ .", fd.datasets.load_elnino())
        >>> int(fit.with_outlier_cutoff(10).outliers.sum())
        0
        """
        rule = replace(self._model.rule, cutoff=check_number("cutoff", cutoff, at_least=0))
        if self._scores.noise is not None:
            raise FuzzyDataError(
                "With noise set, outliers are the noise cluster's rows; change noise."
            )
        other = copy.copy(self)
        other._use(replace(self._model, rule=rule))
        return other

    def predict(self, new: Any) -> Prediction:
        """The clusters, degrees and outliers of new rows, by the fit's own scales and cutoff.

        Parameters
        ----------
        new : DataFrame, xarray cube or 2-D array, or the Dask form of one
            Columns are matched by name, and others ignored. An array's are taken in the order of
            the fitted variables.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> df = fd.datasets.load_elnino()
        >>> fd.cluster("~ .", df.loc[:1995], k=2).predict(df.loc[1996:1997]).outliers.tolist()
        [False, True]
        """
        if is_lazy(new):
            lazy = import_with_extra("fuzzydata.clustering._lazy.prediction", "dask", "Dask data")
            prediction: Prediction = lazy.LazyPrediction(new, self._model)
            return prediction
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
        data, state, clusters = self._data, self._model.state, cluster_index(self.k)
        # Prototypes that are rows of the data come back as they were typed, with no rounding.
        if "row" in state.each and state.each["row"].max() < len(self._scores.labels):
            rows = data.variables.take(np.flatnonzero(data.used)[state.each["row"].astype(int)])
            if np.array_equal(data.space.embed(rows).T, state.prototypes):
                return rows.set_axis(clusters)
        return data.space.restore(state.prototypes, clusters)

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

        One that is undefined for the fit, as most are for a single cluster, is left out. On
        large data those that need all pairs of rows use a seeded sample, and ``attrs["note"]``
        says so.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> print(fd.cluster("~ .", fd.datasets.load_elnino()).validity()["xb_pf"].round(3))
        0.552
        """
        values = pd.Series(self._indices, name="value").rename_axis("index")
        if note := sampling_note(known_classes(self._in_memory)):
            values.attrs["note"] = note
        return values

    # Meaning and trust.

    def profile(self, formula: str | None = None, *, keep_outliers: bool = False) -> Profile:
        """Which variables set each cluster apart, as effect sizes of the rows with its label.

        Parameters
        ----------
        formula : str, optional
            Any fuzzy or numeric variables of the data. By default the fitted ones.
        keep_outliers : bool, default False
            Count the outliers too, although a few can dominate a mean.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.cluster("~ .", fd.datasets.load_elnino()).profile().explained.idxmax()
        'q3'
        """
        return profile(self, formula, keep_outliers)

    def explain(
        self,
        formula: str,
        data: Any = None,
        *,
        reference: int = 1,
        level: float = 0.95,
        weight_type: str | None = None,
    ) -> Explanation:
        """Regress the memberships on covariates, by a multinomial logit with robust errors.

        Parameters
        ----------
        formula : str
            The covariates, as in ``"~ age + educ"``; ``.`` is every column that was not fitted.
            Text, boolean and categorical columns are compared with their first category.
        data : DataFrame, optional
            The covariates, matched by row label, if they are not in the fitted table.
        reference : int, default 1
            The cluster against which the log odds are taken.
        level : float, default 0.95
            The level of the intervals.
        weight_type : {"frequency", "sampling"}, optional
            Whether the fit's weights count observations or come from a survey's design. By
            default they are counts if they are all whole numbers.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fit = fd.cluster("~ .", fd.datasets.load_election(), k=3)
        >>> fit.explain("~ age + educ").tests["df"].tolist()
        [2, 2]
        """
        return explain(self, formula, data, reference, level, weight_type)

    def stability(
        self,
        resamples: int = 100,
        *,
        level: float = 0.95,
        seed: int = 0,
        weight_type: str | None = None,
        n_jobs: int | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> Stability:
        """Refit on bootstrap resamples: each cluster's agreement, and intervals for its prototype.

        Each refit has the fit's k, parameters and scales, and fresh starts.

        Parameters
        ----------
        resamples : int, default 100
        level, weight_type
            As in `explain`.
        seed : int, default 0
            The same seed gives the same answer, whatever `n_jobs` and `executor`.
        n_jobs, executor, progress
            As in `fuzzydata.cluster`. By default `n_jobs` is the fit's.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.cluster("~ .", fd.datasets.load_elnino()).stability().agreement.shape
        (100, 2)
        """
        return stability(self, resamples, level, seed, weight_type, n_jobs, executor, progress)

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
        """Write the summary and figures to one self-contained file: HTML or PDF, by its suffix.

        Parameters
        ----------
        path : str or path
            A name that ends in ``.html`` or ``.pdf``.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.cluster("~ .", fd.datasets.load_elnino()).report("elnino.html")
        """
        write_report(self, path)

    def to_xarray(self) -> "xr.Dataset":
        """The data, prototypes and per-row results along obs, cluster, variable and part.

        If rows were dropped, ``labels`` and ``outliers`` are floats with NaN in those rows.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> result = fd.cluster("~ .", fd.datasets.load_elnino()).to_xarray()
        >>> int(result["memberships"].sel(obs=1997).idxmax("cluster"))
        2
        """
        return as_dataset(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with every column of its data, to a NetCDF file for `fuzzydata.load`.

        The file holds no pickle. If writing fails, an earlier file of that name stays whole.

        Parameters
        ----------
        path : str or path
            The file's name, by custom ending in ``.nc``.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> fd.cluster("~ .", fd.datasets.load_elnino()).save("elnino.nc")
        >>> fd.load("elnino.nc").k
        2
        """
        from fuzzydata.clustering._storage import save  # which imports this class to build one

        save(self, path)

    def __repr__(self) -> str:
        census = self._census
        sizes = listing(census.rows.astype(int).tolist())
        return (
            f"<Clustering: {self.method.name}, k={self.k}, sizes {sizes}, "
            f"{census.outliers.sum():,.0f} outliers; see .summary()>"
        )

    def _use(self, model: Model) -> None:
        self._model, data = model, self._data
        self._prediction = Prediction(data.frame.index, data.used, self._scores, model.rule)
        self.__dict__.pop("_census", None)

    @property
    def _in_memory(self) -> "Clustering":
        """The fit whose rows figures are drawn from."""
        return self

    @property
    def _dropped(self) -> int:
        return len(self._data.used) - len(self._scores.labels)

    @cached_property
    def _census(self) -> Census:
        data = self._data
        weights = None if data.weights is None else data.weights[data.selector]
        return take_census(self._scores, weights, self._model.rule)

    @cached_property
    def _indices(self) -> dict[str, float]:
        return assess(self)

    def _noting(self, notes: tuple[str, ...]) -> Self:
        noted = copy.copy(self)
        noted._record = replace(self._record, notes=notes)
        return noted
