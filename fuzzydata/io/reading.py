"""`read`: a file as a table with fuzzy columns."""

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from fuzzydata.core.runtime.atomic_write import as_path
from fuzzydata.core.runtime.errors import FuzzyDataError, MissingFileError, show, suggest
from fuzzydata.core.runtime.typing import Ints
from fuzzydata.io.delimited import read_delimited
from fuzzydata.io.excel import read_workbook
from fuzzydata.io.grid import tidy
from fuzzydata.io.inference import to_frame
from fuzzydata.io.netcdf import read_netcdf
from fuzzydata.io.options import Options, as_list, locate
from fuzzydata.io.parquet import read_parquet
from fuzzydata.io.reshape import as_terms, gather

# A file's first bytes count before its name, which people change.
_SIGNATURES = {
    b"PK\x03\x04": "xlsx",
    b"PAR1\x15": "Parquet",
    b"\x89HDF": "NetCDF",
    b"CDF\x01": "NetCDF",
    b"CDF\x02": "NetCDF",
}
_SUFFIXES = {
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".parquet": "Parquet",
    ".pq": "Parquet",
    ".nc": "NetCDF",
}
_OTHERS = {".json", ".html", ".xml", ".pdf", ".ods", ".sav", ".dta", ".rds", ".zip", ".gz", ".pkl"}


def read(
    path: str | os.PathLike[str],
    index: Hashable | list[Hashable] = None,
    fuzzy: Mapping[Any, str] | Iterable[Hashable] | bool | None = None,
    *,
    sheet: str | int | None = None,
    skiprows: int | None = None,
    header: bool | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    na_values: Mapping[Any, Any] | Iterable[str | float] | str | float | None = None,
    text: Iterable[str] | str | None = None,
    header_rows: int | None = None,
) -> pd.DataFrame:
    r"""Read a CSV, TSV, xlsx, Parquet or NetCDF file as a table with fuzzy columns.

    Columns such as ``x_low, x_mid, x_high`` or ``Min x, Max x`` become one fuzzy column, and so
    does a column of cells such as ``[1, 2]``, ``tri(1, 2, 3)`` or ``20 ± 2``. The encoding, the
    separator, the decimal mark and the header are detected. Where a file could be read in two
    ways, the error names the argument that settles it.

    Parameters
    ----------
    path : str or path
        The file, or a folder of Parquet files.
    index : column name or list of them, optional
        The row labels. By default those that the file stores, or a first column with no name.
    fuzzy : dict, list or False, optional
        Further fuzzy variables: a formula term for each name, as in
        ``{"x": "tri(x_a, x_m, x_b)"}``, or the names of columns with cells such as ``10-20``.
        False leaves all plain columns plain.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0. Needed if several hold anything.
    skiprows : int, optional
        The number of lines above the header.
    header : bool, optional
        Whether the table has column names. Without, they are ``x1, x2, ...``.
    sep : str, optional
        The character between cells.
    decimal : {".", ","}, optional
        The decimal mark. The other one, spaces and apostrophes may group thousands.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.
    na_values : list or dict, optional
        What else stands for a missing value, such as ``-999``; or a list for each column, as in
        ``{"age": [-1], "q1": [9, 99]}``.
    text : list of column names, optional
        Columns to keep as they were typed, with only empty cells missing.
    header_rows : int, optional
        The number of rows that the column names take up. Their words are joined.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> import fuzzydata as fd
    >>> from pathlib import Path
    >>> _ = Path("wines.csv").write_text("wine;price min;price max\nRioja;9,5;12\n")
    >>> fd.read("wines.csv", index="wine").loc["Rioja", "price"]
    [9.5, 12]
    """
    file = as_path(path)
    options = Options(sheet, skiprows, header, sep, decimal, encoding, na_values, text, header_rows)
    terms = None if fuzzy is False else as_terms(None if fuzzy is True else fuzzy)
    try:
        frame, finished, lines = _load(file, options, terms, index is None)
        frame = _set_index(frame, as_list(index))
        if terms is None or (finished and not terms):
            return frame
        try:
            return gather(frame, terms) if lines is None else _gather_lines(frame, terms, lines)
        except FuzzyDataError as error:
            raise type(error)(f"{error} To leave all columns plain, pass fuzzy=False.") from None
    except FuzzyDataError as error:
        raise type(error)(f"Cannot read {show(file, 200)}. {error}") from error.__cause__


def _gather_lines(frame: pd.DataFrame, terms: dict[Hashable, Any], lines: Ints) -> pd.DataFrame:
    """`gather`, with errors that speak of the file's lines and cells."""

    def place(match: re.Match[str]) -> str:
        line = int(match[1])
        if line not in lines or frame.index.identical(pd.RangeIndex(len(frame))):
            return f", line {line:,}: "
        return f", line {line:,} ({show(frame.index[int(lines.searchsorted(line))])}): "

    try:
        return gather(frame.set_axis(pd.Index(lines)), terms).set_axis(frame.index)
    except FuzzyDataError as error:
        message = re.sub(r", row (\d+): ", place, str(error), count=1)
        message = message.replace(
            "give all of them, or none for a missing value",
            "fill in the blank cell, or blank the value's other cells to make it missing",
        )
        raise type(error)(message) from None


def _load(
    file: Path, options: Options, terms: dict[Hashable, Any] | None, find_labels: bool
) -> tuple[pd.DataFrame, bool, Ints | None]:
    """The table, whether the file itself says which columns are fuzzy, and each row's line."""
    kind = _kind(file)
    if kind in ("Parquet", "NetCDF"):
        options.refuse_others(f"a {kind} file")
        with _damage(kind):
            return *(read_parquet(file) if kind == "Parquet" else read_netcdf(file)), None
    if kind == "xlsx":
        with _damage(kind):
            grid = read_workbook(file, options)
    else:
        grid = read_delimited(file.read_bytes(), options)
    grid = tidy(grid)
    frame = to_frame(grid, options, None if terms is None else list(terms.values()))
    nameless = [not column.name for column in grid.columns]
    frame.columns = pd.Index(
        [f"column {at + 1}" if nameless[at] else name for at, name in enumerate(frame.columns)]
    )
    if nameless[0] and find_labels:
        frame = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]).rename(None))
    return frame, False, grid.lines


def _kind(file: Path) -> str:
    if file.is_dir():
        if next(file.rglob("*.parquet"), None) is None:
            raise FuzzyDataError("It is a folder, with no Parquet file in it.")
        return "Parquet"
    if not file.exists():
        beside = [each.name for each in file.parent.glob("*.*")]
        hint = suggest(file.name, beside)
        raise MissingFileError(f"There is no such file.{f' {hint}' if hint[:3] == 'Did' else ''}")
    if not file.is_file():  # a pipe, from which a first look would take the first bytes
        return "text"
    with file.open("rb") as stream:
        start = stream.read(8)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise FuzzyDataError(
            "It is an old .xls workbook, or has a password. Save it as .xlsx without."
        )
    if (suffix := file.suffix.lower()) in _OTHERS:
        raise FuzzyDataError(
            f"Expected CSV, TSV, xlsx, Parquet or NetCDF, not {suffix}. Read it with pandas, and "
            "then use df.fuzzy.gather()."
        )
    signed = (kind for signature, kind in _SIGNATURES.items() if start.startswith(signature))
    return next(signed, _SUFFIXES.get(suffix, "text"))


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """Each library has its own assortment of exceptions for a broken file."""
    try:
        yield
    except (FuzzyDataError, ImportError, MemoryError, PermissionError, Warning):
        raise
    except Exception as error:
        raise FuzzyDataError(
            f"It is cut short, damaged or not {kind} at all ({str(error)[:200].strip()})."
        ) from error


def _set_index(frame: pd.DataFrame, wanted: list[Any]) -> pd.DataFrame:
    if not wanted or wanted == list(frame.index.names):
        return frame
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return frame.set_index([frame.columns[locate("index", n, list(frame.columns))] for n in wanted])
