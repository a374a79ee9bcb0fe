"""Prototypes across the variables."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from fuzzydata.core.formula.variables import all_variables
from fuzzydata.core.printing.cells import format_column
from fuzzydata.core.runtime.checks import check_count, check_flag, check_number
from fuzzydata.core.runtime.errors import FuzzyDataError, show
from fuzzydata.core.runtime.typing import Floats
from fuzzydata.core.tables.coordinates import complete_rows
from fuzzydata.core.tables.frames import as_frame
from fuzzydata.plotting import _style as style
from fuzzydata.plotting._arguments import pick, read_weights
from fuzzydata.plotting._names import Names
from fuzzydata.plotting._plane import cut
from fuzzydata.stats.standardize import location_scale

IN_LANES = range(7, 41)  # so many bands blend into one colour; more lanes would be too flat
AVERAGE: dict[str, Any] = {"color": style.GREY, "linestyle": "solid", "linewidth": 0.6}


def profiles(
    prototypes: pd.DataFrame,
    *,
    reference: pd.DataFrame | None = None,
    weights: ArrayLike | None = None,
    variables: int | Sequence[Hashable] = 50,
    alpha: float = 0.0,
    lanes: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each prototype as a band across the variables.

    A line joins the middles of the cores. The pale band is the α-cut, and the darker one the
    core. With one variable, the clusters stand side by side.

    Parameters
    ----------
    prototypes : DataFrame
        A row for each cluster in turn, of fuzzy or crisp columns.
    reference : DataFrame, optional
        Data whose means and standard deviations put the variables on one scale. By default they
        keep their own units.
    weights : array-like, optional
        A case weight for each row of `reference`.
    variables : int or list of column names
        Which to draw, or how many at most: those on which the prototypes differ most.
    alpha : float
        The level of the pale band: 0 is the support and 1 the core.
    lanes : bool, optional
        Whether each cluster has a lane of its own, all on one scale; by default, for 7 to 40.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import fuzzydata as fd
    >>> from fuzzydata.plotting import profiles
    >>> ax = profiles(fd.cluster("~ .", fd.datasets.load_elnino()).prototypes)
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['q1', 'q2', 'q3', 'q4']
    """
    check_number("alpha", alpha, at_least=0, at_most=1)
    table = _read(as_frame(prototypes), variables)
    wide, core = cut(table, alpha), cut(table, 1.0)
    levels = np.array([wide.low, core.low, core.centre, core.high, wide.high])
    if reference is not None:
        data = all_variables(pick(as_frame(reference), list(table.columns)))
        mass = read_weights(weights, data.index) * complete_rows(data)
        location, scale = np.transpose([location_scale(column, mass) for _, column in data.items()])
        levels = (levels - location) / scale
    elif weights is not None:
        raise FuzzyDataError("weights belong to the rows of reference, which was not given.")
    names, across = table.columns, ""
    if not np.iterable(variables) and len(names) > (most := check_count("variables", variables)):
        across = f"The {most:,} of {len(names):,} variables on which the prototypes differ most"
        kept = np.sort(np.argsort(-levels.var(axis=1).sum(axis=0), kind="stable")[:most])
        names, levels = names[kept], levels[..., kept]
    k = len(table)
    apart = k in IN_LANES if lanes is None else check_flag("lanes", lanes)
    up = "Value" if reference is None else "Standard deviations from the mean"

    ax = style.get_axes(ax, (8.0, min(4.4 + 0.1 * k * apart, 9)))
    entries: list[style.Entry] = []
    if (levels[4] - levels[0] > levels[3] - levels[1]).any():
        entries.append((Patch(color=style.FAINT), f"Cut at α = {alpha:g}" if alpha else "Support"))
    if (levels[3] > levels[1]).any():
        entries.append((Patch(color=style.GREY), "Core"))
    if len(names) == 1:
        _side_by_side(ax, levels)
        name = style.shorten(names[0], 40)
        style.label_axes(ax, "Cluster", name if reference is None else f"{name}\n({up.lower()})")
    else:
        if apart:
            span = _in_lanes(ax, levels)
            up += f"\n(from {span} in each lane)"
            entries.append(style.key("Mean of the\nprototypes", **AVERAGE))
        else:
            _together(ax, levels)
            entries = style.cluster_keys(range(1, k + 1)) + entries
        style.name_across(ax, range(len(names)), list(names), reserve=150 if apart else 70)
        style.label_axes(ax, across, up)
    if entries:
        style.legend(ax, entries)
    return ax


def _side_by_side(ax: Axes, levels: Floats) -> None:
    clusters = range(1, levels.shape[1] + 1)
    for g in clusters:
        _profile(ax, g, np.array([float(g)]), levels[:, g - 1], 0.25, small=len(clusters) > 24)
    ax.set_xlim(0.4, len(clusters) + 0.6)
    style.name_across(ax, clusters, clusters)


def _together(ax: Axes, levels: Floats) -> None:
    _, k, count = levels.shape
    at, last = np.arange(count, dtype=np.float64), count - 1
    names, near = Names(ax), np.linspace(0.75 * last, last, 40)
    for g, middle in enumerate(levels[2], 1):
        _profile(ax, g, at, levels[:, g - 1], min(0.18, 0.45 / k), small=count > 24)
        names.avoid(np.column_stack([near, np.interp(near, at, middle)]), 8)
        if k <= 3 * style.LEGEND_CLUSTERS:
            names.add(str(g), np.array([last, middle[-1]]), 2, fontweight="bold", gid="number")
    ax.set_xlim(-0.03 * last, 1.08 * last)


def _in_lanes(ax: Axes, levels: Floats) -> str:
    """Draw cluster g at height −g, and return the range of values that a lane spans."""
    _, k, count = levels.shape
    low, high, at = levels.min(), levels.max(), np.arange(count, dtype=np.float64)
    levels = (levels - low / 2 - high / 2) / (high - low or 1)
    for g in range(1, k + 1):
        ax.plot(at, levels[2].mean(axis=0) - g, **AVERAGE)
        _profile(ax, g, at, levels[:, g - 1] - g, 0.25, small=True)
    ax.hlines(-0.5 - np.arange(k), -0.5, count - 0.5, color=style.FAINT, linewidth=0.6, zorder=0)
    ax.set(xlim=(-0.5, count - 0.5), ylim=(-k - 0.55, -0.45))
    style.name_down(ax, range(-1, -k - 1, -1), [f"Cluster {g}" for g in range(1, k + 1)])
    ax.tick_params(axis="y", length=0)
    return " to ".join(format_column([low, high]))


def _read(prototypes: pd.DataFrame, variables: int | Sequence[Hashable]) -> pd.DataFrame:
    if np.iterable(variables):
        if isinstance(variables, str) or not (names := list(variables)):
            raise FuzzyDataError(
                f"variables must be a count or a list of column names, not {show(variables)}."
            )
        prototypes = pick(prototypes, names)
    table = all_variables(prototypes)
    for at in np.flatnonzero(~complete_rows(table))[:1]:
        raise FuzzyDataError(f"Prototype {show(table.index[at])} has a missing value.")
    return table


def _profile(
    ax: Axes, cluster: int, at: Floats, levels: Floats, opacity: float, small: bool
) -> None:
    """One prototype, whose `levels` run from the foot of the cut through the core to its top."""
    ink = style.colour(cluster)
    ax.plot(
        at,
        levels[2],
        color=ink,
        marker=style.marker(cluster),
        markersize=3 if small else 6,
        markeredgecolor=style.INK,
        markeredgewidth=0 if small else 0.4,
        linewidth=1.1 if small else 1.8,
        zorder=3,
        gid="profile",
    )
    if len(at) == 1:
        at, levels = at + np.array([-0.3, 0.3]), np.repeat(levels, 2, axis=1)
    for gid, low, high, edge in (("cut", 0, 4, ink), ("core", 1, 3, "none")):
        if (levels[high] > levels[low]).any():
            ax.fill_between(
                at,
                levels[low],
                levels[high],
                facecolor=to_rgba(ink, opacity * (1.6 if gid == "core" else 1)),
                edgecolor=edge,
                linewidth=0.3 if small else 0.7,
                linestyle=style.dashes(cluster),
                gid=gid,
            )
