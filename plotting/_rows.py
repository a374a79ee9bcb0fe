"""What a figure knows of each row: its cluster, its degree in it, and whether it is an outlier."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fuzzydata.core.coordinates import complete_rows
from fuzzydata.core.errors import FuzzyDataError, FuzzyTypeError, listing, show, suggest
from fuzzydata.core.formula import variables
from fuzzydata.core.frames import as_frame
from fuzzydata.core.typing import Bools, Floats, Ints
from fuzzydata.stats.pca import every_column, stack_corners, weighted_parts


@dataclass(frozen=True)
class Rows:
    """A partition of a table's rows, by position."""

    names: pd.Index
    cluster: Ints  # from 1; 0 for a row in none
    degree: Floats | None
    outliers: Ints  # positions, the farthest from its prototype first
    shown: Bools
    prototypes: pd.DataFrame | None  # of the table's columns, cluster g in row g − 1


def read_table(data: pd.DataFrame) -> pd.DataFrame:
    """Every column of the data, checked, as fuzzy numbers or floats."""
    frame = as_frame(data)
    return variables(every_column(frame), frame)


def read_numbers(name: str, values: ArrayLike, ndim: int = 1) -> pd.DataFrame:
    """A column or a table of finite or missing numbers, under its own index if it has one."""
    numbers = by_row(name, values, None, ndim)
    if not numbers.size:
        raise FuzzyDataError(f"{name} is empty.")
    table = pd.DataFrame(numbers, copy=False)
    if isinstance(values, pd.Series | pd.DataFrame):
        table.index = values.index
    largest = np.abs(table.to_numpy()).max(axis=1)
    require(name, "finite", largest, np.isfinite(largest), table.index)
    return table


def read_degrees(name: str, values: ArrayLike) -> pd.DataFrame:
    """Memberships or typicalities, rows by clusters."""
    table = read_numbers(name, values, ndim=2)
    least = table.to_numpy().min(axis=1)
    require(name, "at least 0", least, least >= 0, table.index)
    return table


def read_weights(weights: ArrayLike | None, index: pd.Index) -> Floats:
    """A case weight for each row, by position."""
    mass = np.ones(len(index)) if weights is None else by_row("weights", weights, len(index))
    require("weights", "finite and at least 0", mass, np.isfinite(mass) & (mass >= 0), index)
    return np.nan_to_num(mass)


def pick(data: pd.DataFrame, names: Sequence[Hashable]) -> pd.DataFrame:
    """The named columns."""
    for name in names:
        if not isinstance(name, Hashable) or name not in data.columns:
            raise FuzzyDataError(f"There is no column {show(name)}. {suggest(name, data.columns)}")
    return data[list(names)]


def sample(at: Ints, most: int, seed: int = 0) -> Ints:
    """All of the positions, or a seeded sample of `most`, in their order."""
    if len(at) <= most:
        return at
    return at[np.sort(np.random.default_rng(seed).choice(len(at), most, replace=False))]


def read_rows(
    table: pd.DataFrame,
    labels: ArrayLike | None,
    memberships: ArrayLike | None,
    prototypes: pd.DataFrame | None,
    outliers: ArrayLike | None,
    *,
    scale: Floats | float = 1.0,
    w: float = 0.5,
) -> Rows:
    """Check a figure's arguments against its table. `scale` and `w` define the distance."""
    n = len(table)
    shown = complete_rows(table)
    flags = np.zeros(n) if outliers is None else by_row("outliers", outliers, n)
    require("outliers", "True or False", flags, np.isin(flags, (0, 1)), table.index)

    cluster, degree = np.zeros(n, dtype=np.intp), None
    degrees = None if memberships is None else by_row("memberships", memberships, n, ndim=2)
    if labels is not None:
        numbers = by_row("labels", labels, n)
        valid = (numbers >= 1) & (numbers < 2**31) & (numbers == np.floor(numbers))
        require("labels", "cluster numbers from 1", numbers, valid, table.index)
        cluster = np.nan_to_num(numbers).astype(np.intp)
    elif degrees is not None:
        cluster = np.where(np.isnan(degrees).any(axis=1), 0, degrees.argmax(axis=1) + 1)
    if labels is not None or degrees is not None:
        shown &= (cluster > 0) | (flags == 1)
    if not shown.any():
        raise FuzzyDataError("There is no complete row to draw.")
    if degrees is not None:
        _cover("memberships", degrees.shape[1], cluster)
        degree = np.where(cluster > 0, degrees[np.arange(n), cluster - 1], 0.0)

    far = np.flatnonzero((flags == 1) & shown)
    middle = stack_corners(table.iloc[sample(np.flatnonzero(shown), 5000)]).mean(axis=1)
    home = np.repeat(middle[:, None], len(far), axis=1)
    if prototypes is not None:
        if not isinstance(prototypes, pd.DataFrame):
            raise FuzzyTypeError(f"prototypes must be a DataFrame, not {show(prototypes)}.")
        if absent := [name for name in table.columns if name not in prototypes.columns]:
            raise FuzzyDataError(f"prototypes has no column {listing(absent)}.")
        _cover("prototypes", len(prototypes), cluster)
        prototypes = read_table(prototypes.loc[:, table.columns])
        own = cluster[far] > 0
        home[:, own] = stack_corners(prototypes)[:, cluster[far][own] - 1]
    gaps = (stack_corners(table.iloc[far]) - home) / scale
    distance = np.square(weighted_parts(gaps, w)).sum(axis=(0, 2))
    far = far[np.argsort(-distance, kind="stable")]
    return Rows(table.index, cluster, degree, far, shown, prototypes)


def by_row(name: str, values: ArrayLike, n: int | None, ndim: int = 1) -> Floats:
    """A number, or a row of numbers, for each of `n` rows; NaN where missing."""
    try:
        if not np.iterable(values):
            raise TypeError
        holder = pd.Series(values) if ndim == 1 else pd.DataFrame(values)  # type: ignore[arg-type]
        array = holder.astype("Float64").to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        kind = "a column" if ndim == 1 else "a table"
        raise FuzzyTypeError(f"{name} must be {kind} of numbers, not {show(values)}.") from None
    if n is not None and len(array) != n:
        raise FuzzyDataError(f"{name} has {len(array):,} rows, but the data has {n:,}.")
    return np.asarray(array, dtype=np.float64)


def require(name: str, wanted: str, values: Floats, valid: Bools, index: pd.Index) -> None:
    """Refuse the first value that is neither valid nor missing."""
    for at in np.flatnonzero(~valid & ~np.isnan(values))[:1]:
        raise FuzzyDataError(
            f"{name} must be {wanted}, but row {show(index[at])} has {values[at]:g}."
        )


def _cover(name: str, k: int, cluster: Ints) -> None:
    if cluster.max() > k:
        raise FuzzyDataError(
            f"{name} covers {k} clusters, but a row is in cluster {cluster.max()}."
        )
