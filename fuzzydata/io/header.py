"""Finding the column names among the first rows, below any title."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.tables.labels import default_names
from fuzzydata.io.options import Options
from fuzzydata.io.roles import is_role
from fuzzydata.io.spelling import FUZZY, MISSING_TEXT, NUMBER, VALUE, spells

SAMPLE = 50  # rows that are enough to show a file's layout


class Row(NamedTuple):
    """Trimmed cells, and the number of the last line that they take up, from 1."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """How many cells are not empty."""
        return len(self.cells) - self.cells.count("")

    @property
    def has_values(self) -> bool:
        """Whether any cell is a number or the like, or stands for a missing one."""
        return any(c in MISSING_TEXT or spells(c, VALUE) for c in self.cells if c)


def looks_like_data(cells: Sequence[str], share: float = 0.5) -> bool:
    """Whether a row is too numeric for a header. Years, or a count from 0 or 1, may be names."""
    values = [cell for cell in cells if spells(cell, f"{NUMBER}|{FUZZY}")]
    if not values or len(values) < share * sum(map(bool, cells)):
        return False
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 9 for cell in values):
        return True
    numbers = list(map(int, values))
    years = all(1800 <= n <= 2200 for n in numbers) and all(a < b for a, b in pairwise(numbers))
    counted = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return not (years or (counted and (numbers[0] == 0 or numbers[:2] == [1, 2])))


def find_header(rows: list[Row], options: Options) -> Row:
    """The names, and the line after which the data starts. `rows` are the first that hold text."""
    if not rows:
        below = f" below line {options.skiprows:,}" if options.skiprows else ""
        raise FuzzyDataError(f"It is empty{below}.")
    if options.header is False:
        width = max(len(row.cells) for row in rows)
        return Row(options.skiprows or 0, default_names(width))
    at = 0 if options.skiprows is not None else _below_titles(rows)
    if options.skiprows is None and at and _is_stacked(rows[at - 1], rows[at]):
        at -= 1
    row = rows[at]
    if at + 1 < len(rows) and _is_stacked(row, rows[at + 1]):
        return _joined(row, rows[at + 1])
    if options.header is None and looks_like_data(row.cells, 0 if at else 0.5):
        raise FuzzyDataError(
            f"Line {row.line:,} looks like data, not column names. Pass header=False if the file "
            "has no names, header=True if these are the names, or skiprows= with the number of "
            "lines above them."
        )
    return row


def _below_titles(rows: list[Row]) -> int:
    most = max(row.filled for row in rows)
    length = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]

    def complete(row: Row) -> bool:  # but for the corner, which is empty above row labels
        return len(row.cells) >= length and all(row.cells[1:])

    def apart(at: int) -> bool:  # below an empty line
        breaks = sum(cell.count("\n") + cell.count("\r") for cell in rows[at].cells)
        return rows[at].line > rows[at - 1].line + 1 + breaks

    wide = [at for at, row in enumerate(rows) if row.filled > most / 2 or complete(row)]
    data = next((at for at in wide if rows[at].has_values), None)
    above = [at for at in wide if data is not None and at < data]
    if not above:
        # The first wide row has a number: it is a title with a year, or else the header.
        names = next((at for at in wide if not rows[at].has_values), 0)
        fuller = all(r.filled < rows[names].filled and not complete(r) for r in rows[:names])
        return (
            names
            if names and (fuller or (names == 1 and apart(1) and complete(rows[1])))
            else wide[0]
        )
    # Of rows that are equally full the first is the header, unless an empty line sets it apart.
    best = above[0]
    for at in above[1:]:
        fuller = rows[at].filled > rows[best].filled and not complete(rows[best])
        if fuller or (apart(at) and rows[at].filled >= rows[best].filled):
            best = at
    return best


def _is_stacked(upper: Row, lower: Row) -> bool:
    """Whether variables' names stand above their parts' roles, as merged cells leave them."""
    roles = [at for at, cell in enumerate(lower.cells) if is_role(cell)]
    if len(roles) < 2 or lower.has_values or lower.line != upper.line + 1:
        return False
    names = [*upper.cells, *[""] * len(lower.cells)]
    spanning = any(names[b] in ("", names[a]) for a, b in pairwise(roles))
    return bool(names[roles[0]]) and spanning and (upper.filled > 1 or roles[0] > 0)


def _joined(upper: Row, lower: Row) -> Row:
    names, stem = [], ""
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        stem = above or (stem if is_role(below) else "")
        names.append(f"{stem} {below}".strip())
    return Row(lower.line, names)
