"""A table as the plain columns that a text file or a sheet holds, and as delimited text."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fuzzydata.core.runtime.errors import FuzzyDataError
from fuzzydata.core.values.array import FuzzyArray
from fuzzydata.io.guard import guard
from fuzzydata.io.header import looks_like_data
from fuzzydata.io.reshape import flat_name, widen
from fuzzydata.io.spelling import TWO_WAYS, VALUE, blank_missing, count, matching, mostly

_BLOCK = 50_000  # rows joined at a time


class Flat(NamedTuple):
    """A column as an Arrow array of text, null where missing, and the values that it spells."""

    name: str | None  # None above row labels that have no name
    text: Any
    values: "pd.Series[Any]"
    is_words: bool

    @property
    def passes_for_values(self) -> bool:
        """Whether these are words that the reader would take for numbers or the like."""
        return self.is_words and mostly(blank_missing(self.text), VALUE)


def flatten(frame: pd.DataFrame) -> list[Flat]:
    """The index, unless it only counts the rows, and then the columns, fuzzy ones widened."""
    index, columns = frame.index, []
    if index.names != [None] or not index.equals(pd.RangeIndex(len(index))):
        for level, name in enumerate(index.names):
            label = f"level_{level}" if index.nlevels > 1 else None
            labels = pd.Series(index.get_level_values(level))
            columns.append(_flat(label if name is None else flat_name(name), labels))
    columns += [_flat(flat_name(name), column) for name, column in widen(frame).items()]
    if not columns:
        raise FuzzyDataError("The table has no columns, so there is nothing to write.")
    return columns


def _flat(name: str | None, column: "pd.Series[Any]") -> Flat:
    import pyarrow as pa
    import pyarrow.compute as pc

    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype == object:
        column = column.infer_objects()
    missing, kind = column.isna().to_numpy(), column.dtype.kind
    if kind == "f":
        text = pa.array(column.to_numpy(np.float64, na_value=np.nan), mask=missing).cast("string")
        # "3.0" stays a float on reading, and "1.2340" cannot be taken for a thousand and more.
        text = pc.replace_substring_regex(text, r"^(-?[0-9]+)$", r"\1.0")
        if count(matching(text, TWO_WAYS)) == len(text) - text.null_count:
            text = pc.binary_join_element_wise(text, "0", "")
    else:
        cells = column.astype(str if kind == "M" else object).to_numpy(dtype=object)
        text = pa.array([str(cell) for cell in cells], pa.string(), mask=missing)
    inferred = pd.api.types.infer_dtype(column) if column.dtype == object else ""
    spelt = inferred in ("boolean", "date", "datetime", "decimal", "integer", "floating")
    spelt = spelt or inferred == "mixed-integer-float" or isinstance(column.array, FuzzyArray)
    return Flat(name, text, column, kind not in "biufM" and not spelt)


def write_delimited(frame: pd.DataFrame, path: Path, sep: str, bom: bool = False) -> None:
    """Write UTF-8 text in which no cell runs as a formula."""
    import pyarrow as pa
    import pyarrow.compute as pc

    columns = flatten(frame)
    # Quoting every possible separator leaves the reader no doubt about the true one.
    special = re.compile('[,;|\t\r\n"]' if len(columns) > 1 else '[,;|\t\r\n" ]')

    def cell(text: str, values_too: bool) -> str:
        if "\0" in text:
            raise FuzzyDataError(f"A text file cannot hold the null character in {text[:40]!r}.")
        text = guard(text, values_too)
        return '"' + text.replace('"', '""') + '"' if special.search(text) else text

    texts = []
    for column in columns:
        text = column.text
        if column.is_words or isinstance(column.values.array, FuzzyArray):
            coded, mark = text.dictionary_encode(), column.passes_for_values
            words = [cell(word, mark) for word in coded.dictionary.to_pylist()]
            text = pa.array(words, pa.string()).take(coded.indices)
        texts.append(text)
    # An empty row is skipped on reading, so a row with nothing in it says so.
    empty = np.logical_and.reduce([np.asarray(text.is_null()) for text in texts])
    texts[0] = pc.if_else(empty, "NA", texts[0])
    numeric = looks_like_data([column.name or "" for column in columns])
    names = ["" if column.name is None else cell(column.name, numeric) for column in columns]
    with path.open("w", encoding="utf-8-sig" if bom else "utf-8", newline="") as file:
        file.write((sep.join(names) or "index") + "\n")
        for start in range(0, len(frame), _BLOCK):
            block = [text[start : start + _BLOCK].fill_null("") for text in texts]
            file.write("\n".join(pc.binary_join_element_wise(*block, sep).to_pylist()) + "\n")
