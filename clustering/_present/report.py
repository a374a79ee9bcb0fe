"""A fit's summary, data and figures in one file."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fuzzydata.clustering._fit.fit import Fit
from fuzzydata.clustering._interpret.profile import profile
from fuzzydata.clustering._present.glossary import glossary
from fuzzydata.clustering._present.plots import Plots
from fuzzydata.clustering._present.summary import summarize
from fuzzydata.core.printing.cells import format_label
from fuzzydata.core.printing.html_page import REPORT_ROWS, Report, html_page
from fuzzydata.core.printing.summary import Section
from fuzzydata.core.runtime.atomic_write import as_path, replacing
from fuzzydata.core.runtime.errors import FuzzyDataError, show
from fuzzydata.stats.describe import describe

if TYPE_CHECKING:
    from fuzzydata.plotting._export import Chart

REPORT_SUFFIXES = (".html", ".htm", ".pdf")
_NAMES_ROOM = 1800  # characters of one cluster's outliers: about twenty lines
_DROPPED_NAMES = 10
_PROFILED_VALUES = 5_000_000


def write_report(fit: Fit, path: str | os.PathLike[str]) -> None:
    """The report of `Clustering.report`."""
    suffix = as_path(path).suffix.lower()
    if suffix not in REPORT_SUFFIXES:
        raise FuzzyDataError(f"A report's name must end in .html or .pdf, not {show(path, 200)}.")
    from fuzzydata.plotting._export import WIDTH, to_svg
    from fuzzydata.plotting._pdf import write_pdf

    with replacing(path) as scratch:
        held = fit.in_memory  # the fit itself, or the sample of one whose rows are in Dask
        report, charts = _tables(fit, held), list(_charts(held))
        if suffix == ".pdf":
            write_pdf(scratch, report, charts)
        else:
            figures = [(c.caption, to_svg(c.draw, (WIDTH, c.height))) for c in charts]
            scratch.write_text(html_page(report, figures), encoding="utf-8")


def _tables(fit: Fit, held: Fit) -> Report:
    """The summary, with the notes first and with what a reader who has no fit at hand needs."""
    summary = summarize(fit)
    facts, *rest = summary._sections
    added = [_outliers(held), *_data(held)]
    if held is not fit:
        only = f"This and the figures cover a sample of {len(held.data.frame):,} rows only."
        added = [replace(each, note=f"{each.note} {only}") for each in added]
    outliers, *data = added
    sections = [facts, *(each for each in rest if each.title == "Notes"), *data]
    if held is fit:
        sections += _dropped(fit)
    for section in rest:
        if section.title == "Least typical rows":
            sections.append(outliers)
        if section.title != "Notes":
            sections.append(section)
        if section.title == "Clusters" and held is fit:
            sections += _profile(fit)
    terms = glossary(Report(summary.title, sections)._blocks())
    return Report(summary.title, [*sections, terms])


def _dropped(fit: Fit) -> Iterator[Section]:
    at = np.flatnonzero(~fit.data.used)
    if len(at):
        names = [format_label(name)[:200] for name in fit.data.frame.index[at[:_DROPPED_NAMES]]]
        more = f"; and {len(at) - len(names):,} more" if len(at) > len(names) else ""
        yield Section("Dropped rows", ["; ".join(names) + more], "Each has a missing value.")


def _profile(fit: Fit) -> Iterator[Section]:
    """The clusters in words, where that is possible and quick."""
    table = fit.data.variables
    if Plots(fit)._precomputed or table.shape[1] > REPORT_ROWS or table.size > _PROFILED_VALUES:
        return
    try:
        marked = profile(fit, None, keep_outliers=False)
    except FuzzyDataError:  # there is one cluster, or every row is an outlier
        return
    note = "In brackets: the cluster's mean less the overall mean, in standard deviations."
    if len(marked.width_effects):
        note += " Wide values are less precise, and narrow ones more."
    if fit.census.outliers.any():
        note += " Outliers are left out."
    lines = [f"{cluster}: {marks}" for cluster, marks in marked._in_words().items()]
    yield Section("What sets the clusters apart", lines, note)


def _data(fit: Fit) -> Iterator[Section]:
    if Plots(fit)._precomputed:
        return
    table = fit.data.variables
    count = min(table.shape[1], REPORT_ROWS)
    # One by one, since `describe` passes over a crisp column that stands beside fuzzy ones.
    rows = pd.concat([describe(table.iloc[:, [j]]).astype(object) for j in range(count)])
    columns = ["kind", "missing", "mean", "std", "spread", "min", "max"]
    note = "Each variable over all rows that have it, unweighted and in its own units."
    if fit.data.space.fuzzy:
        note += " The spread is the mean half-width of the support."
    else:
        columns.remove("spread")
    if count < table.shape[1]:
        note = f"The first {count} of {table.shape[1]:,} variables are shown. {note}"
    yield Section("Data", rows[columns], note)


def _outliers(fit: Fit) -> Section:
    at = np.flatnonzero(fit.prediction.outliers.to_numpy(dtype=bool, na_value=False))
    if not len(at):
        return Section("Outliers", [], "No row is an outlier.")
    at = at[np.argsort(-fit.prediction.outlier_scores.to_numpy()[at], kind="stable")]
    clusters, lines = fit.prediction.labels.iloc[at].to_numpy(dtype=np.intp), []
    found = np.unique(clusters).tolist()
    room = max(_NAMES_ROOM // max(len(found) // 3, 1), 80)
    for g in found:
        own = at[clusters == g]
        names = [format_label(name)[:200] for name in fit.data.frame.index[own[:room]]]
        fits = max(int((np.cumsum([len(name) + 2 for name in names]) <= room).sum()), 1)
        more = f"; and {len(own) - fits:,} more" if len(own) > fits else ""
        lines.append(f"Cluster {g} ({len(own):,}): {'; '.join(names[:fits])}{more}")
    return Section("Outliers", lines, "By cluster, the farthest first.")


def _charts(fit: Fit) -> Iterator["Chart"]:
    """Each figure that has a meaning for the fit."""
    from fuzzydata.plotting._degrees import heatmap_height
    from fuzzydata.plotting._export import Chart
    from fuzzydata.plotting._profiles import IN_LANES

    plot, k, many = Plots(fit), fit.k, fit.data.variables.shape[1] > 1
    degree = "typicality" if fit.prediction.memberships is None else "membership"
    boxes = " A rectangle is the shadow of a fuzzy row or prototype." * fit.data.space.fuzzy
    # Few rows are named, since the tables name them all and a page cannot be zoomed.
    figures: list[tuple[Callable[..., Any], bool, float, str]] = [
        (
            partial(plot.biplot, names=6, arrows=0 if plot._precomputed else 12),
            plot._has_components,
            5.0,
            f"The rows and prototypes on the leading principal components.{boxes}"
            if many
            else "The rows in ascending order, with the prototypes.",
        ),
        (
            plot.profiles,
            not plot._precomputed,
            min(2.6 + 0.2 * k, 8) if many and k in IN_LANES else 3.6,
            "The prototypes across the variables." if many else "The prototypes.",
        ),
        (
            plot.selection,
            plot._chose_k,
            2.5,
            "The choice of k: the validity index of each number of clusters tried.",
        ),
        (
            plot.tuning,
            plot._was_tuned,
            2.7,
            "The choice of parameters: the best index reached with each value.",
        ),
        (
            plot.heatmap,
            k > 1 or degree == "typicality",
            heatmap_height(k + 1, fit.data.frame.index),
            f"The {degree} of every row in every cluster.",
        ),
        (
            partial(plot.typicality, names=8),
            fit.prediction.memberships is not None and fit.prediction.typicalities is not None,
            3.6,
            "Membership against typicality. Rows to the left lie between clusters, and rows at "
            "the bottom are far from their own.",
        ),
        (
            partial(plot.silhouette, names=3),
            "silhouette" in fit.validity(),
            min(2.6 + 0.1 * k, 6),
            "Silhouette widths. A row near 1 is well inside its cluster, and a row below 0 is "
            "nearer to another.",
        ),
        (
            plot.convergence,
            not fit.record.run.converged,
            2.3,
            "The objective had not come to rest.",
        ),
    ]
    for draw, meaningful, height, caption in figures:
        if meaningful:
            yield Chart(caption, partial(_draw, draw), height)


def _draw(figure: Callable[..., Any], ax: object) -> None:
    figure(ax=ax)
