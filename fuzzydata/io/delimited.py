"""Splitting CSV and TSV text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice

import numpy as np

from fuzzydata.core.errors import FuzzyDataError
from fuzzydata.io.decoding import to_utf8
from fuzzydata.io.grid import Cells, Grid
from fuzzydata.io.guard import BLANKS
from fuzzydata.io.header import SAMPLE, Row, find_header, looks_like_data
from fuzzydata.io.options import Options

_SEPARATORS = "\t;|,"  # of two that fit equally, the one less likely to lie within cells wins
_NONE = "\0"  # for a file of one column


def read_delimited(data: bytes, options: Options) -> Grid:
    """The cells of a text file."""
    options.refuse_others(
        "a text file", "skiprows", "header", "sep", "decimal", "encoding", "na_values", "text"
    )
    data = to_utf8(data, options.encoding)
    skip, sep = options.skiprows or 0, options.sep
    if stated := re.match(rb"sep=([ -~\t])[,;\t]*[\r\n]", data):  # Excel's own hint
        skip, sep = max(skip, 1), sep or stated[1].decode()
    with _long_cells():
        sep = sep or _separator(data, skip)
        sample = list(islice(_rows(data, sep, skip), SAMPLE))
        header = find_header(sample, options)
        below = [row for row in sample if row.line > header.line]
        names, start = header.cells, max(header.line, skip)
        if below and all(len(row.cells) == len(names) + 1 for row in below):
            if not any(row.cells[-1] for row in below):
                names = [*names, ""]
            elif sep != "," and _have_row_names(below):  # a comma could be a decimal one
                names = ["", *names]
        return _split_quickly(data, sep, start, names) or _split(data, sep, start, names)


def _have_row_names(rows: list[Row]) -> bool:
    """Whether the cell too many is one of R's row names, and not half of a split ``[1; 2]``."""
    split = any(re.search(r"[(\[][^()\[\]]*$", cell) for row in rows for cell in row.cells)
    return not split and len({row.cells[0] for row in rows}) == len(rows)


@contextmanager
def _long_cells() -> Iterator[None]:
    before = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _rows(data: bytes, sep: str, skip: int) -> Iterator[Row]:
    """The rows that hold any text, after `skip` lines."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in islice(io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""), skip, None):
            taken.append(line)
            yield line

    reader = csv.reader(lines(), delimiter=sep, skipinitialspace=True)
    for cells in reader:
        line = skip + reader.line_num
        if len(taken) > 1:  # a cell with line breaks, or a stray quote that swallows rows
            try:
                list(csv.reader(taken, delimiter=sep, skipinitialspace=True, strict=True))
            except csv.Error:
                raise FuzzyDataError(
                    f"A quotation mark on line {line - len(taken) + 1:,} is not closed."
                ) from None
        taken.clear()
        cells = [cell.strip(BLANKS) for cell in cells]
        if any(cells):
            yield Row(line, cells)


def _separator(data: bytes, skip: int) -> str:
    """The separator that gives the most rows one length."""
    scores = {}
    for sep in _SEPARATORS + " ":
        rows: list[Row] = []
        with suppress(FuzzyDataError):
            rows.extend(islice(_rows(data, sep, skip), SAMPLE))
        split = [row for row in rows if len(row.cells) > 1]
        # Under a lone name, rows such as 1,5 are one column.
        if not split or (split[0] is not rows[0] and looks_like_data(split[0].cells)):
            continue
        alike = Counter(len(row.cells) for row in split).most_common(1)[0][1]
        if sep == " ":
            even = len({len(row.cells) for row in rows[1:]}) == 1 and split[0] is rows[0]
            fits = not scores and even and alike >= len(rows) - 1
            fits = fits and all(len(row.cells) > 1 and row.has_values for row in rows[1:])
        else:
            fits = split[0] is rows[0] or (alike > 1 and any(row.has_values for row in split))
            fits = fits or alike > len(rows) / 2 + 1
        if fits:
            quotes = sum(cell.count('"') for row in rows for cell in row.cells)
            scores[sep] = (alike / len(rows), -quotes)
    return max(scores, key=scores.__getitem__, default=_NONE)


def _split_quickly(data: bytes, sep: str, start: int, names: list[str]) -> Grid | None:
    """With Arrow's parser, if each line is one full row; otherwise None."""
    import pyarrow as pa
    from pyarrow import csv as arrow

    if sep in (" ", _NONE) or not sep.isascii() or (b'"' in data and f'{sep} "'.encode() in data):
        return None
    ends = [match.end() for match in islice(re.finditer(rb"\r\n?|\n", data), start)]
    if len(ends) < start:
        return None
    offset = ends[-1] if ends else 0
    keys = [str(at) for at in range(len(names))]
    try:
        table = arrow.read_csv(
            pa.BufferReader(pa.py_buffer(data)[offset:]),
            arrow.ReadOptions(column_names=keys, block_size=2**24, use_threads=False),
            arrow.ParseOptions(delimiter=sep, newlines_in_values=True, ignore_empty_lines=False),
            arrow.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(keys, pa.large_string()),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != data.count(b"\n", offset) + (not data.endswith(b"\n")):
        return None
    columns = [Cells(name, text) for name, text in zip(names, table.columns, strict=True)]
    return Grid(columns, np.arange(len(table)) + start + 1, sep)


def _split(data: bytes, sep: str, start: int, names: list[str]) -> Grid:
    """Row by row, which copes with uneven lengths and line breaks in cells."""
    import pyarrow as pa

    rows = list(_rows(data, sep, start))
    for line, cells in rows:
        if any(cells[len(names) :]):
            raise FuzzyDataError(
                f"Line {line:,} has {len(cells)} cells, but the header has {len(names)}. A cell "
                f"with {sep!r} in it needs quotation marks; or name the separator with sep=, or "
                "the number of lines above the header with skiprows=."
            )
    named = max((at + 1 for at, name in enumerate(names) if name), default=0)
    short = [row.line for row in rows if len(row.cells) < named]
    columns = []
    for at, name in enumerate(names):
        text = [(cells[at] or None) if at < len(cells) else None for _, cells in rows]
        columns.append(Cells(name, pa.array(text, pa.large_string())))
    return Grid(columns, np.array([row.line for row in rows], dtype=np.intp), sep, short)
