"""Printable statistics of variables, over all rows and by group."""

import numpy as np
import pandas as pd

from fuzzydata.core.formula.variables import parse, variables
from fuzzydata.core.printing.cells import format_label
from fuzzydata.core.printing.summary import Section, Summary
from fuzzydata.core.runtime.typing import Ints
from fuzzydata.core.tables.frames import as_frame
from fuzzydata.core.values.reductions import grouper
from fuzzydata.stats.describe import describe_variables, half_widths
from fuzzydata.stats.groups import number_groups

STATISTICS = ["count", "missing", "mean", "median", "std", "spread"]


def summarize(frame: pd.DataFrame, formula: str) -> Summary:
    """A table for all rows; if the formula has a left side, also one by group for each response."""
    frame = as_frame(frame)
    parsed = parse(formula, frame)
    table = variables(parsed.left or parsed.right, frame)
    sections = [Section("All rows", describe_variables(table)[STATISTICS])]
    notes = ["spread is the mean half-width of the support."]
    if parsed.left:
        ids, labels = number_groups(parsed.right, frame)
        for name, column in table.items():
            sections.append(Section(format_label(name), _by_group(column, ids, labels)))
        if ungrouped := np.count_nonzero(ids < 0):
            notes.append(
                f"The group is missing in {ungrouped:,} of {len(ids):,} rows. They count under "
                "'All rows' only."
            )
    return Summary(f"Summary of {formula.strip()}", [*sections, Section("Notes", notes)])


def _by_group(column: pd.Series, ids: Ints, labels: pd.Index) -> pd.DataFrame:
    key = grouper(ids, len(labels))
    groups = column.groupby(key, observed=False)
    table = groups.agg(["count", "mean", "median", "std"])
    table["missing"] = groups.size() - table["count"]
    table["spread"] = pd.Series(half_widths(column)).groupby(key, observed=False).mean().to_numpy()
    return table[STATISTICS].set_axis(labels)
