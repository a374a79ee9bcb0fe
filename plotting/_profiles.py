"""Prototypes across the variables."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from fuzzydata.core.checks import check_count, check_flag, check_number
from fuzzydata.core.coordinates import complete_rows
from fuzzydata.core.errors import FuzzyDataError, show
from fuzzydata.core.frames import as_frame
from fuzzydata.core.typing import Floats
from fuzzydata.plotting import _style as style
from fuzzydata.plotting._names import Names
from fuzzydata.plotting._plane import cut
from fuzzydata.plotting._rows import pick, read_table, read_weights
from fuzzydata.stats.standardize import location_scale

MOST_BANDS = 6  # more than this blend into one colour


def profiles(
    prototypes: pd.DataFrame,
    *,
    reference: pd.DataFrame | None = None,
    weights: ArrayLike | None = None,
    variables: int | Sequence[Hashable] = 50,
    alpha: float = 0.0,
    bands: bool | None = None,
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
    bands : bool, optional
        Whether to draw the bands; by default, for up to six clusters or for one variable.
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
        data = read_table(pick(as_frame(reference), list(table.columns)))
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
    k, alone = len(table), len(names) == 1
    banded = (k <= MOST_BANDS or alone) if bands is None else check_flag("bands", bands)

    ax = style.get_axes(ax, (8.0, 4.4))
    for g in range(1, k + 1):
        at = np.array([float(g)]) if alone else np.arange(len(names), dtype=np.float64)
        if banded:
            _band(ax, g, at, levels[:, g - 1], 0.25 if alone else min(0.18, 0.45 / k))
        ax.plot(
            at,
            levels[2, g - 1],
            color=style.colour(g),
            marker=style.marker(g),
            markersize=6 if len(names) <= 24 and k <= style.LEGEND_CLUSTERS else 3.5,
            markeredgecolor=style.INK,
            markeredgewidth=0.4,
            linewidth=1.8 if k <= style.LEGEND_CLUSTERS else 1,
            zorder=3,
            gid="profile",
        )
    up = "Value" if reference is None else "Standard deviations from the mean"
    if alone:
        ax.set_xlim(0.4, k + 0.6)
        style.name_across(ax, range(1, k + 1), range(1, k + 1))
        name = style.shorten(names[0], 40)
        style.label_axes(ax, "Cluster", name if reference is None else f"{name}\n({up.lower()})")
    else:
        last = len(names) - 1
        ax.set_xlim(-0.03 * last, last * (1.06 if k <= style.LEGEND_CLUSTERS else 1.14))
        style.name_across(ax, range(len(names)), list(names))
        style.label_axes(ax, across, up)
        _number(ax, levels[2])
    if reference is not None:
        ax.axhline(0, color=style.FAINT, linewidth=0.8, zorder=0)
    entries = [] if alone else style.cluster_keys(range(1, k + 1))
    if banded and (levels[4] - levels[0] > levels[3] - levels[1]).any():
        entries.append((Patch(color=style.FAINT), f"Cut at α = {alpha:g}" if alpha else "Support"))
    if banded and (levels[3] > levels[1]).any():
        entries.append((Patch(color=style.GREY), "Core"))
    if not banded and (levels[4] > levels[0]).any():
        entries.append(style.key("Middles of the\ncores only"))
    if entries:
        style.legend(ax, entries)
    return ax


def _read(prototypes: pd.DataFrame, variables: int | Sequence[Hashable]) -> pd.DataFrame:
    if np.iterable(variables):
        if isinstance(variables, str) or not (names := list(variables)):
            raise FuzzyDataError(
                f"variables must be a count or a list of column names, not {show(variables)}."
            )
        prototypes = pick(prototypes, names)
    table = read_table(prototypes)
    for at in np.flatnonzero(~complete_rows(table))[:1]:
        raise FuzzyDataError(f"Prototype {show(table.index[at])} has a missing value.")
    return table


def _band(ax: Axes, cluster: int, at: Floats, levels: Floats, opacity: float) -> None:
    if len(at) == 1:
        at, levels = at + np.array([-0.3, 0.3]), np.repeat(levels, 2, axis=1)
    ink = style.colour(cluster)
    for gid, low, high, edge in (("cut", 0, 4, ink), ("core", 1, 3, "none")):
        if (levels[high] > levels[low]).any():
            ax.fill_between(
                at,
                levels[low],
                levels[high],
                facecolor=to_rgba(ink, opacity * (1.6 if gid == "core" else 1)),
                edgecolor=edge,
                linewidth=0.7,
                linestyle=style.dashes(cluster),
                gid=gid,
            )


def _number(ax: Axes, middles: Floats) -> None:
    """Number the lines at their right ends."""
    if len(middles) > 3 * style.LEGEND_CLUSTERS:
        return
    names, last = Names(ax), middles.shape[1] - 1
    x = np.linspace(0.75 * last, last, 40)
    for g, middle in enumerate(middles, 1):
        names.avoid(np.column_stack([x, np.interp(x, np.arange(last + 1), middle)]), 8)
        names.add(str(g), np.array([last, middle[-1]]), clear=2, fontweight="bold", gid="number")
