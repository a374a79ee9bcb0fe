"""Reading one sheet of an Excel workbook as cells."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fuzzydata.core.runtime.errors import FuzzyDataError, listing, show, suggest
from fuzzydata.io.grid import Cells, Grid
from fuzzydata.io.guard import BLANKS, guard
from fuzzydata.io.header import find_header
from fuzzydata.io.options import LAYOUT, Options
from fuzzydata.io.row import SAMPLE, Row

MAX_BYTES = 10**9
_MAX_CELLS = 10**8
# A workbook spells as _xHHHH_ what XML cannot hold.
_ESCAPED = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


class _Cell(NamedTuple):
    text: str | None
    native: bool = False
    literal: bool = False

    @property
    def as_csv(self) -> str:
        """The cell as the header finder knows it."""
        text = self.text or ""
        return guard(text, True) if self.literal else text.strip(BLANKS)


_EMPTY = _Cell(None)


def read_workbook(path: Path, options: Options) -> Grid:
    """The cells of the only sheet that has any, or of the one named."""
    import pyarrow as pa

    options.refuse_others("a workbook", *LAYOUT, "sheet")
    data = path.read_bytes()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile stops at the size that a member declares, so the sum is a true bound.
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_BYTES:
            raise FuzzyDataError(
                f"The workbook unpacks to {size / 1e9:,.1f} GB; the limit is 1 GB. Save the sheet "
                "as CSV or Parquet."
            )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and charts it drops
        rows = _sheet_rows(data, options)
    sample = [
        Row(line, [cells.get(at, _EMPTY).as_csv for at in range(max(cells) + 1)])
        for line, cells in list(rows.items())[:SAMPLE]
    ]
    width = max((max(cells) + 1 for cells in rows.values()), default=0)
    header = find_header([Row(n, c + [""] * (width - len(c))) for n, c, *_ in sample], options)
    rows = {line: cells for line, cells in rows.items() if line > header.line}
    used = {at for cells in rows.values() for at in cells}
    places = [at for at, name in enumerate(header.cells) if name or at in used]
    if len(places) * len(rows) > _MAX_CELLS:
        raise FuzzyDataError(f"The sheet spans more cells than the limit of {_MAX_CELLS:,}.")
    columns = []
    for at in places:
        cells = [row.get(at, _EMPTY) for row in rows.values()]
        text = pa.array([cell.text for cell in cells], pa.large_string())
        native, literal = np.array([cell[1:] for cell in cells], dtype=bool).reshape(-1, 2).T
        columns.append(Cells(header.cells[at], text, native, literal))
    return Grid(columns, np.array(list(rows), dtype=np.intp), None)


def _open(data: bytes, results: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table
    return closing(book)


def _stored(sheet: Any) -> Iterator[Any]:
    return (cell for row in sheet.iter_rows() for cell in row if hasattr(cell, "row"))


def _sheet_rows(data: bytes, options: Options) -> dict[int, dict[int, _Cell]]:
    rows: dict[int, dict[int, _Cell]] = {}
    blank = set()
    with _open(data, results=True) as book:
        sheet = _choose(book.worksheets, options.sheet)
        for cell in _stored(sheet):
            if cell.row <= (options.skiprows or 0):
                continue
            if cell.value is None and cell.data_type == "n":
                blank.add((cell.row, cell.column))
            elif (read := _read_cell(cell)).literal or (read.text or "").strip(BLANKS):
                rows.setdefault(cell.row, {})[cell.column - 1] = read
    if blank:
        with _open(data, results=False) as book:
            for cell in _stored(book[sheet.title]):
                if cell.data_type == "f" and (cell.row, cell.column) in blank:
                    raise FuzzyDataError(
                        f"Cell {cell.coordinate} has a formula that was never calculated. Open "
                        "the workbook in a spreadsheet program and save it."
                    )
    return rows


def _choose(sheets: list[Any], wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted is None:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        filled = [s for s in visible if any(cell.value is not None for cell in _stored(s))]
        if len(filled) > 1:
            names = listing(sheet.title for sheet in filled)
            raise FuzzyDataError(f"It has the sheets {names}. Choose one with sheet=.")
        return (filled or sheets)[0]
    if isinstance(wanted, str) and wanted in titles:
        return sheets[titles.index(wanted)]
    if not isinstance(wanted, str) and wanted < len(sheets):
        return sheets[wanted]
    raise FuzzyDataError(f"It has no sheet {show(wanted)}. {suggest(wanted, titles)}")


def _read_cell(cell: Any) -> _Cell:
    value = cell.value
    if isinstance(value, str) or value is None:
        text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value or "")
        return _Cell(text, literal=bool(cell.has_style and cell.style_array.quotePrefix))
    if isinstance(value, dt.datetime):
        return _Cell(str(value).removesuffix(" 00:00:00"))
    return _Cell(str(value), native=type(value) in (int, float))
