"""A caller's frames and arrays, checked and matched row by row, as the indices read them."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fuzzydata.core.checks import check_number
from fuzzydata.core.coordinates import MIDDLE, Space, complete_rows, squared_distances
from fuzzydata.core.errors import FuzzyDataError, FuzzyTypeError, listing, show
from fuzzydata.core.formula import variables
from fuzzydata.core.frames import as_frame, is_fuzzy
from fuzzydata.core.typing import Bools, Floats, Ints
from fuzzydata.stats.pca import every_column
from fuzzydata.validity._external import encode
from fuzzydata.validity._partition import Partition, Piece

_BLOCK = 8192
_MOST_LABELS = 1000  # clusters given as labels: beyond this they are measurements, or row names
_ROUNDING = 0.005  # of each degree in a table that was printed to two decimals


def read_table(values: Any, what: str) -> pd.DataFrame:
    """Every column of a frame, a cube or an array, as fuzzy numbers or floats."""
    try:
        frame = as_frame(pd.DataFrame(values) if isinstance(values, list | tuple) else values)
        return variables(every_column(frame), frame)
    except FuzzyDataError as error:
        raise type(error)(f"In {what}: {error}") from None


def read_prototypes(
    values: Any, what: str, like: pd.DataFrame | None = None, by_name: bool = False
) -> pd.DataFrame:
    """Complete prototypes, with the variables of `like`: matched by name, or else by position."""
    table = read_table(values, what)
    if like is not None:
        if by_name and isinstance(values, pd.DataFrame):
            if odd := like.columns.symmetric_difference(table.columns, sort=False).tolist():
                raise FuzzyDataError(
                    f"{what} must have the same variables as the table that it is compared with, "
                    f"but only one of the two has {listing(odd)}."
                )
            table = table[like.columns]
        elif table.shape[1] != like.shape[1]:
            raise FuzzyDataError(
                f"{what} must have a row for each cluster and {like.shape[1]} columns, one for "
                f"each variable, not the shape {table.shape}."
            )
        table = table.set_axis(like.columns, axis="columns")
    if not (complete := complete_rows(table)).all():
        raise FuzzyDataError(f"Row {show(table.index[~complete][0])} of {what} is incomplete.")
    return table


def common_space(table: pd.DataFrame, other: pd.DataFrame, what: str) -> Space:
    """Coordinates for two tables of the same variables, which keep all that either varies in."""
    space = Space.measure(table, complete_rows(table))
    sides = tuple(a or b for a, b in zip(space.sides, Space.measure(other).sides, strict=True))
    kept = np.full_like(space.kept, any(sides))
    kept[MIDDLE] = True
    space = replace(space, sides=sides, kept=kept)
    space.check(other, what)
    return space


def _pandas(values: Any, what: str) -> pd.Series | pd.DataFrame:
    if isinstance(values, pd.Series | pd.DataFrame):
        return values
    if values is None:
        raise FuzzyTypeError(f"{what} is None. For a fit without memberships, pass its labels.")
    try:
        return pd.Series(values) if np.ndim(values) == 1 else pd.DataFrame(values)
    except (TypeError, ValueError):
        raise FuzzyTypeError(
            f"{what} must have an entry for each row, not {show(values)}."
        ) from None


def match_rows(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments as pandas objects with one index: matched by label where they have labels."""
    held = {name: _pandas(values, name) for name, values in given.items()}
    labelled = [name for name in given if held[name] is given[name]]
    leader = labelled[0] if labelled else next(iter(held))
    index = held[leader].index
    for name, values in held.items():
        if len(values) != len(index):
            shapes = (values.shape, held[leader].shape)
            turned = shapes[0][1:] == shapes[1][:1] or shapes[1][1:] == shapes[0][:1]
            raise FuzzyDataError(
                f"{name} has {len(values):,} rows, but {leader} has {len(index):,}."
                + (" Transpose what has a column for each observation." if turned else "")
            )
        if name not in labelled:
            held[name] = values.set_axis(index)
        elif not values.index.equals(index):
            if not (index.is_unique and index.isin(values.index).all()):
                raise FuzzyDataError(
                    f"The index of {name} does not match that of {leader}. Give each row's label "
                    "once in both, or pass an array to match the rows by position."
                )
            held[name] = values.reindex(index)
    return held


def _numbers(values: pd.Series | pd.DataFrame, what: str) -> Floats:
    try:
        return np.asarray(values.to_numpy(dtype=np.float64, na_value=np.nan))
    except (TypeError, ValueError) as error:
        raise FuzzyTypeError(f"{what} must hold plain numbers: {error}") from None


def _require(valid: Bools, values: Any, numbers: Floats, rule: str, hint: str = "") -> None:
    for at in np.flatnonzero(~valid)[:1]:
        found = show(numbers[at].tolist())
        raise FuzzyDataError(f"{rule}, but row {show(values.index[at])} has {found}.{hint}")


def read_weights(values: pd.Series | pd.DataFrame | None) -> Floats | None:
    """One finite, non-negative number for each row, if any were given."""
    if values is None:
        return None
    weights = _numbers(values, "weights")
    if weights.ndim != 1:
        raise FuzzyDataError(f"weights must be one number for each row, not {weights.shape}.")
    valid = np.isfinite(weights) & (weights >= 0)
    _require(valid, values, weights, "weights must be finite and at least 0")
    return weights


def read_labels(values: pd.Series | pd.DataFrame, what: str) -> tuple[Ints, pd.Index]:
    """Each row's position among the sorted labels, −1 if it has none, and those labels."""
    if isinstance(values, pd.DataFrame) or is_fuzzy(values):
        found = "a table" if isinstance(values, pd.DataFrame) else "fuzzy numbers"
        raise FuzzyTypeError(f"{what} must be one label for each row, not {found}.")
    return encode(values, what)


@dataclass(frozen=True, eq=False)
class Assignment:
    """The rows' clusters: labels from 0, or −1 where missing, with any degrees behind them."""

    labels: Ints
    clusters: pd.Index
    matrix: Floats | None = None

    @classmethod
    def read(cls, values: pd.Series | pd.DataFrame, what: str, shares: bool) -> "Assignment":
        """Labels, or rows by clusters. `shares` must not add up to more than 1 in any row."""
        if isinstance(values, pd.Series):
            labels, clusters = read_labels(values, what)
            if len(clusters) > _MOST_LABELS:
                raise FuzzyDataError(
                    f"{what} has {len(clusters):,} different labels; the limit is {_MOST_LABELS:,}."
                )
            return cls(labels, clusters)
        u = _numbers(values, what)
        if not u.size:
            raise FuzzyDataError(f"{what} must be rows by clusters, not of shape {u.shape}.")
        absent = np.isnan(u).all(axis=1)
        inside = np.asarray(((u >= 0) & (u <= 1 + 1e-9)).all(axis=1))
        _require(inside | absent, values, u, f"{what} must lie from 0 to 1")
        if shares:
            hint = (
                " They seem to be clusters by rows, as in scikit-fuzzy: transpose them."
                if np.allclose(u.sum(axis=0), 1, atol=0.02)
                else " Divide typicalities by their row's sum."
            )
            over = u.sum(axis=1) > 1 + min(_ROUNDING * u.shape[1], 0.1) + 1e-9
            _require(~over, values, u, f"A row of {what} must not add up to more than 1", hint)
        return cls(np.where(absent, -1, u.argmax(axis=1)), values.columns, u)

    def degrees(self, rows: Ints) -> Floats:
        """These rows by clusters."""
        if self.matrix is not None:
            return self.matrix[rows]
        inside = self.labels[rows, np.newaxis] == np.arange(len(self.clusters))
        return np.asarray(inside, dtype=np.float64)


def require_rows(used: Bools, weights: Floats | None) -> None:
    """Refuse arguments that leave nothing to judge."""
    if not (used.any() if weights is None else weights[used].any()):
        raise FuzzyDataError("No row is complete in every argument and has a weight above 0.")


@dataclass(frozen=True, eq=False)
class Judged:
    """A caller's clustering, with the way back from its pieces to the caller's rows."""

    partition: Partition
    pieces: Callable[[], Iterator[Piece]]
    index: pd.Index
    used: Bools


def read_partition(
    data: Any,
    memberships: Any,
    prototypes: Any = None,
    *,
    typicalities: Any = None,
    m: float = 2.0,
    w: float = 0.5,
    weights: Any = None,
    shares: bool = True,
) -> Judged:
    """The partition of the complete rows. `data` is `...` for an index that needs none."""
    m, w = check_number("m", m, at_least=1), check_number("w", w, at_least=0, at_most=1)
    table = None if data is ... else read_table(data, "data")
    given: dict[str, Any] = {}
    if table is not None:
        unlabelled = isinstance(data, np.ndarray | list | tuple)
        given["data"] = np.empty((len(table), 0)) if unlabelled else table
    if memberships is not None or typicalities is None:
        given["memberships"] = memberships
    optional = {"typicalities": typicalities, "weights": weights}
    held = match_rows(given | {key: value for key, value in optional.items() if value is not None})
    index, case = next(iter(held.values())).index, read_weights(held.get("weights"))
    kinds = {
        name: Assignment.read(held[name], name, shares and name == "memberships")
        for name in ("memberships", "typicalities")
        if name in held
    }
    clusters, *others = (each.clusters for each in kinds.values())
    if others and _differ(clusters, others[0]):
        raise FuzzyDataError(
            f"memberships has the clusters {listing(clusters)}, but typicalities has "
            f"{listing(others[0])}; give the same ones, in the same order."
        )
    used = np.all([each.labels >= 0 for each in kinds.values()], axis=0)
    used &= True if table is None else complete_rows(table)
    require_rows(used, case)
    rows = np.flatnonzero(used)

    x, h = np.empty((len(rows), 0)), None
    if table is not None:
        centres = None
        if prototypes is not None:
            centres = read_prototypes(prototypes, "prototypes", table, given["data"] is table)
            leading = typicalities if memberships is None else memberships
            named = isinstance(leading, pd.DataFrame) or np.ndim(leading) == 1
            centres = _in_order(centres, clusters, named and isinstance(prototypes, pd.DataFrame))
        x, h = _coordinates(table, used, centres, w)

    def pieces(h: Floats | None) -> Iterator[Piece]:
        for start in range(0, len(rows), _BLOCK):
            at, block = rows[start : start + _BLOCK], x[start : start + _BLOCK]
            u, t = (
                kinds[name].degrees(at) if name in kinds else None
                for name in ("memberships", "typicalities")
            )
            d = np.zeros((len(at), len(clusters))) if h is None else squared_distances(block, h)
            d[np.isnan(d)] = np.inf
            yield Piece(block, np.ones(1), None if case is None else case[at], d, u, t)

    if h is None:
        h = _means(pieces(None), m)
    in_place = functools.partial(pieces, h)

    def total(function: Callable[..., Any], /, *arguments: Any) -> Any:
        parts = [function(piece, *arguments) for piece in in_place()]
        return tuple(map(sum, zip(*parts, strict=True))) if type(parts[0]) is tuple else sum(parts)

    n = float(len(rows) if case is None else case[rows].sum())
    return Judged(Partition(total, h, n, m), in_place, index, used)


def _differ(first: pd.Index, second: pd.Index) -> bool:
    """Whether two sets of clusters differ in number, or have the same names in another order."""
    return len(first) != len(second) or (set(first) == set(second) and not first.equals(second))


def _in_order(prototypes: pd.DataFrame, clusters: pd.Index, by_name: bool) -> pd.DataFrame:
    """A prototype for each cluster: the one of its name if both have the same, else in order."""
    if len(prototypes) != len(clusters):
        raise FuzzyDataError(
            f"prototypes has {len(prototypes)} rows, but there are {len(clusters)} clusters."
        )
    if by_name and clusters.is_unique and clusters.isin(prototypes.index).all():
        return prototypes.reindex(clusters)
    return prototypes


def _coordinates(
    table: pd.DataFrame, used: Bools, prototypes: pd.DataFrame | None, w: float
) -> tuple[Floats, Floats | None]:
    """The rows used and any prototypes, where the squared Euclidean distance is d² at `w`."""
    if prototypes is None:
        space = Space.measure(table, used)
    else:
        space = common_space(table, prototypes, "prototypes")
    if not space.fuzzy and w != 0.5:
        raise FuzzyDataError("w weighs centres against spreads, but the data have no fuzzy column.")
    stretch = space.stretch(w)
    x = space.embed(table, used).T * stretch
    if not np.abs(x).max() < 1e140:
        raise FuzzyDataError("data has values too large to square (beyond about 1e140).")
    return x, None if prototypes is None else space.embed(prototypes).T * stretch


def _means(pieces: Iterator[Piece], m: float) -> Floats:
    """The means under u^m. That of a cluster with no share of any row is NaN."""
    totals: Any = 0.0
    mass: Any = 0.0
    for piece in pieces:
        v = piece.shares**m * (1.0 if piece.weights is None else piece.weights[:, np.newaxis])
        totals, mass = totals + v.T @ piece.x, mass + v.sum(axis=0)
    means: Floats = totals / np.where(mass > 0, mass, np.nan)[:, np.newaxis]
    return means
