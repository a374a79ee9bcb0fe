"""The cells below a header, as text: what a delimited file and a sheet have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fuzzydata.core.errors import show, warn
from fuzzydata.core.typing import Bools, Ints
from fuzzydata.io.guard import BLANKS, unguard
from fuzzydata.io.spelling import VALUE, spells


@dataclass(frozen=True)
class Cells:
    """One column. A sheet also says which cells are true numbers and which are marked as text."""

    name: str
    text: Any  # an Arrow array, null where empty
    native: Bools | None = None
    literal: Bools | None = None

    def take(self, rows: Ints) -> "Cells":
        """The column at these positions."""
        native, literal = (None if m is None else m[rows] for m in (self.native, self.literal))
        return Cells(self.name, self.text.take(rows), native, literal)

    def trimmed(self) -> "Cells":
        """The column without stray spaces."""
        import pyarrow.compute as pc

        text = pc.utf8_trim(self.text, BLANKS)
        text = pc.if_else(pc.equal(text, ""), None, text)
        if self.literal is not None:
            text = pc.if_else(self.literal, self.text, text)
        return replace(self, text=text)


@dataclass(frozen=True)
class Grid:
    """Columns, the line of each row, and the separator, which hints at the decimal mark."""

    columns: list[Cells]
    lines: Ints
    sep: str | None
    short: Sequence[int] = ()  # the lines that have fewer cells than the header


def tidy(grid: Grid) -> Grid:
    """The grid without empty rows, nameless empty columns and notes below the table."""
    columns = [c for c in grid.columns if c.name or c.trimmed().text.null_count < len(c.text)]
    empty = np.arange(len(grid.lines))
    for column in columns:  # each column has only to look at the rows that are empty so far
        if len(empty):
            empty = empty[np.asarray(column.take(empty).trimmed().text.is_null())]
    rows = np.delete(np.arange(len(grid.lines)), empty)
    rows = rows[: len(rows) - _notes(columns, rows, grid.lines)]
    if len(rows) < len(grid.lines):
        columns = [column.take(rows) for column in columns]
    if len(short := np.intersect1d(grid.short, grid.lines[rows])):
        more = f", as do {len(short) - 1:,} more" if len(short) > 1 else ""
        warn(
            f"Line {short[0]:,} has fewer cells than the header{more}. The last columns were "
            "taken to be missing there."
        )
    if len(rows) > 2 and len(columns) > 1:
        label = (columns[0].text[-1].as_py() or "").strip(BLANKS)
        if spells(label, "(?:grand )?totals?:?|sum:?"):
            warn(
                f"The last row, {show(label)} on line {grid.lines[rows[-1]]:,}, was read as data. "
                "If it sums up the others, drop it with .iloc[:-1]."
            )
    return Grid(columns, grid.lines[rows], grid.sep)


def _notes(columns: list[Cells], rows: Ints, lines: Ints) -> int:
    """How many last rows hold words in the first cell alone, and stand below an empty line."""
    last = rows[-20:]
    if len(columns) < 2 or len(last) < 2:
        return 0
    first, *others = (column.take(last).trimmed().text.to_pylist() for column in columns)
    notes = 0
    for at in range(len(last) - 1, 0, -1):
        if any(cells[at] is not None for cells in others) or spells(unguard(first[at]), VALUE):
            break
        if lines[last[at]] > lines[last[at - 1]] + 1 + first[at].count("\n") + first[at].count(
            "\r"
        ):
            notes = len(last) - at
    if notes:
        warn(
            f"The text below the table, from {show(first[-notes])} on line "
            f"{lines[last[-notes]]:,}, was left out."
        )
    return notes
