"""What a figure knows of each row: its cluster, its degree in it, and whether it is an outlier."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fuzzydata.core.errors import FuzzyDataError, FuzzyTypeError, listing, show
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
    corners = stack_corners(table)
    shown = ~np.isnan(corners[0]).any(axis=1)
    flags = np.zeros(n) if outliers is None else _by_row("outliers", outliers, n)
    _require("outliers", "True or False", flags, np.isin(flags, (0, 1)), table.index)

    cluster, degree = np.zeros(n, dtype=np.intp), None
    degrees = None if memberships is None else _by_row("memberships", memberships, n, ndim=2)
    if labels is not None:
        numbers = _by_row("labels", labels, n)
        valid = (numbers >= 1) & (numbers < 2**31) & (numbers == np.floor(numbers))
        _require("labels", "cluster numbers from 1", numbers, valid, table.index)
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
    home = np.repeat(corners[:, shown].mean(axis=1, keepdims=True), len(far), axis=1)
    if prototypes is not None:
        if not isinstance(prototypes, pd.DataFrame):
            raise FuzzyTypeError(f"prototypes must be a DataFrame, not {show(prototypes)}.")
        if absent := [name for name in table.columns if name not in prototypes.columns]:
            raise FuzzyDataError(f"prototypes has no column {listing(absent)}.")
        _cover("prototypes", len(prototypes), cluster)
        prototypes = read_table(prototypes.loc[:, table.columns])
        own = cluster[far] > 0
        home[:, own] = stack_corners(prototypes)[:, cluster[far][own] - 1]
    distance = np.square(weighted_parts((corners[:, far] - home) / scale, w)).sum(axis=(0, 2))
    far = far[np.argsort(-distance, kind="stable")]
    return Rows(table.index, cluster, degree, far, shown, prototypes)


def _by_row(name: str, values: ArrayLike, n: int, ndim: int = 1) -> Floats:
    try:
        holder = pd.Series(values) if ndim == 1 else pd.DataFrame(values)  # type: ignore[arg-type]
        array = holder.astype("Float64").to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        kind = "a column" if ndim == 1 else "a table"
        raise FuzzyTypeError(f"{name} must be {kind} of numbers, not {show(values)}.") from None
    if len(array) != n:
        raise FuzzyDataError(f"{name} has {len(array):,} rows, but the data has {n:,}.")
    return np.asarray(array, dtype=np.float64)


def _require(name: str, wanted: str, values: Floats, valid: Bools, index: pd.Index) -> None:
    for at in np.flatnonzero(~valid & ~np.isnan(values))[:1]:
        raise FuzzyDataError(
            f"{name} must be {wanted}, but row {show(index[at])} has {values[at]:g}."
        )


def _cover(name: str, k: int, cluster: Ints) -> None:
    if cluster.max() > k:
        raise FuzzyDataError(
            f"{name} covers {k} clusters, but a row is in cluster {cluster.max()}."
        )
