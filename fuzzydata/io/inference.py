"""Deciding what each column of text holds: numbers, fuzzy values, dates, flags or words."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fuzzydata.core.runtime.errors import FuzzyDataError, warn
from fuzzydata.core.runtime.older_pandas import TEXT, text_array
from fuzzydata.core.runtime.typing import Ints
from fuzzydata.core.values.array import FuzzyArray
from fuzzydata.core.values.corners import Place
from fuzzydata.core.values.dtype import FuzzyDtype
from fuzzydata.core.values.parse import parse_cells
from fuzzydata.io import spelling
from fuzzydata.io.absent import codes_by_column
from fuzzydata.io.compound import Compound, split_cells
from fuzzydata.io.grid import Cells, Grid
from fuzzydata.io.guard import unguard
from fuzzydata.io.numerals import (
    Numerals,
    about_cell,
    are_codes,
    file_mark,
    from_digits,
    plain_numerals,
    to_numbers,
    typed_numerals,
)
from fuzzydata.io.options import Options, as_list, locate
from fuzzydata.io.roles import families
from fuzzydata.io.spelling import BOOLEAN, DATE, FUZZY, NUMBER, VALUE, count, matching, mostly


class _Line(Place):
    def at(self, row: int | None, message: str) -> str:
        return super().at(row, message).replace(", row ", ", line ", 1)


def to_frame(grid: Grid, options: Options, declared: Collection[Any] | None) -> pd.DataFrame:
    """The typed table. `declared` names columns of fuzzy cells; None keeps all such as text."""
    columns = [replace(column, name=unguard(column.name)) for column in grid.columns]
    names = [column.name for column in columns]
    as_typed = {locate("text", name, names) for name in as_list(options.text)}
    parts = {names[at] for family in families(names) for at in family.roles}
    codes = codes_by_column(options.na_values, names)
    read: dict[int, Any] = {}
    for at, column in enumerate(columns):
        absent = codes[at]
        if column.mark:
            read[at] = column.text.to_numpy()
        elif at in as_typed:
            read[at] = _words(
                column.trimmed(), absent if isinstance(options.na_values, Mapping) else ()
            )
        elif declared and column.name in declared:
            read[at] = _without(column.trimmed(), absent)
        else:
            column = _without(column.trimmed(), absent) if absent else column
            read[at] = _infer(column, grid.lines, column.name in parts, declared is not None)

    for at, each in read.items():
        if isinstance(each, Cells):
            pairs = options.decimal == "." and each.name in (declared or ())
            read[at] = split_cells(each.name, _unguarded(each), each.native, grid.lines, pairs)
    numerals = [each for each in read.values() if isinstance(each, Numerals)]
    proven = {column.mark for column in columns if column.mark}
    proven |= {c.proven for c in read.values() if isinstance(c, Compound) and c.proven}
    mark = options.decimal or file_mark(numerals, proven, grid.sep, parts, grid.lines)
    for at, each in read.items():
        if isinstance(each, Numerals):
            numbers = to_numbers(each, options.decimal, mark, grid.sep, grid.lines)
            read[at] = _with_native(numbers, each, columns[at])
        elif isinstance(each, Compound):
            read[at] = _fuzzy(each, columns[at].native, grid, options.decimal, mark)
    frame = pd.DataFrame(read, index=pd.RangeIndex(len(grid.lines)))
    frame.columns = pd.Index(names, dtype=TEXT)
    return frame


def _infer(column: Cells, lines: Ints, is_part: bool, fuzzy: bool) -> Any:
    """Finished values; or `Numerals`, or `Cells` of fuzzy values, which await the decimal mark."""
    import pyarrow.compute as pc

    name = column.name
    if not len(lines):
        return np.empty(0) if is_part else _words(column)
    if column.native is None and (plain := plain_numerals(name, column.text)):
        return plain if is_part or not are_codes(plain.text) else _words(column.trimmed())
    column = column.trimmed()
    unmarked = (
        column.text if column.literal is None else pc.if_else(column.literal, None, column.text)
    )
    if not count(matching(unmarked, VALUE)):
        words = _words(column)
        blank = spelling.blank_missing(column.text).null_count == len(lines)
        blank = words.isna().all() or (is_part and blank and column.text.equals(unmarked))
        return np.full(len(lines), np.nan) if blank else words
    text = spelling.blank_missing(_unguarded(column))
    present = len(text) - text.null_count
    numeric = matching(text, NUMBER)
    if count(numeric) == present:
        if not is_part and are_codes(text):
            return _words(column)
        if column.native is not None:  # a sheet's true numbers have no decimal mark to detect
            text = pc.if_else(pc.and_(column.native, text.is_valid()), "0", text)
        return plain_numerals(name, text) or typed_numerals(name, text, lines)
    if count(matching(text, BOOLEAN)) == present:
        flags = pd.array(pc.equal(pc.ascii_lower(text), "true").to_pylist(), dtype="boolean")
        return flags if text.null_count else flags.to_numpy(dtype=bool)
    if count(matching(text, DATE)) == present and (dates := _dates(text)) is not None:
        return dates
    if count(matching(text, FUZZY)):
        if fuzzy and mostly(text, f"{NUMBER}|{FUZZY}"):
            return column
    elif mostly(text, NUMBER):
        problem = about_cell(name, text, pc.invert(numeric), lines, "is not a number")
        remedy = "If it stands for a missing value, list it in na_values="
        if is_part and fuzzy:
            raise FuzzyDataError(
                f"{problem}. {remedy}; to leave all columns plain, pass fuzzy=False."
            )
        warn(f"{problem}, so the column was read as text. {remedy}; if not, pass text={[name]}.")
    return _words(column)


def _without(column: Cells, absent: Collection[str]) -> Cells:
    """The column with null for these spellings, and for any spelling of the numbers among them."""
    import pyarrow as pa
    import pyarrow.compute as pc

    gone = pc.is_in(column.text, pa.array(list(absent), pa.large_string()))
    for number in (cell for cell in absent if re.fullmatch(r"-?\d+(\.\d+)?", cell)):
        whole, _, fraction = number.partition(".")
        digits = fraction.rstrip("0")
        tail = f"[.,]{digits}0*" if digits else "(?:[.,]0{1,2})?"
        gone = pc.or_kleene(gone, matching(column.text, whole + tail))
    if column.literal is not None:
        gone = pc.and_(gone, ~column.literal)
    return replace(column, text=pc.if_else(gone, None, column.text))


def _unguarded(column: Cells) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if column.literal is not None or not count(pc.starts_with(column.text, "'")):
        return column.text
    return pa.array([cell and unguard(cell) for cell in column.text.to_pylist()], pa.large_string())


def _words(column: Cells, absent: Collection[str] = spelling.MISSING_TEXT) -> Any:
    return text_array(_unguarded(_without(column, absent)))


def _dates(text: Any) -> Any:
    zoned = count(matching(text, f".{{16,}}{spelling.ZONE}"))
    if 0 < zoned < len(text) - text.null_count:
        return None
    try:
        return pd.to_datetime(text_array(text), format="ISO8601", utc=zoned > 0).array
    except ValueError:
        return None


def _with_native(numbers: Any, numerals: Numerals, column: Cells) -> Any:
    """Put back the true numbers of a sheet."""
    import pyarrow.compute as pc

    if column.native is None or not column.native.any():
        return numbers
    rows = np.flatnonzero(column.native & np.asarray(numerals.text.is_valid()))
    if len(rows) == len(numbers) - numerals.text.null_count:
        return from_digits(pc.if_else(numerals.text.is_valid(), column.text, None))
    numbers = np.array(numbers, dtype=np.float64)
    numbers[rows] = np.asarray(column.text.take(rows).cast("float64"))
    return numbers


def _fuzzy(
    column: Compound, native: Any, grid: Grid, given: str | None, shown: str | None
) -> FuzzyArray:
    cells, mark = column.respelt(given, shown, grid.sep, grid.lines)
    if native is not None:
        for row in np.flatnonzero(native & np.asarray(column.text.is_valid())):
            cells[row] = float(cells[row])
    place = _Line(column.name, grid.lines.tolist())
    try:
        corners, sides = parse_cells(
            cells, decimal=mark, place=place, typed=column.text.to_pylist()
        )
    except FuzzyDataError as error:
        raise FuzzyDataError(
            f"{error} To keep the column as text, pass text={[column.name]}."
        ) from None
    return FuzzyArray._wrap(corners, FuzzyDtype(sides))
