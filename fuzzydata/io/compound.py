"""The numerals within fuzzy cells, which follow the same decimal marks as plain numbers."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fuzzydata.core.runtime.typing import Ints
from fuzzydata.core.values.corners import ARGUMENTS
from fuzzydata.io.numerals import TWO_MARKS, cell_error
from fuzzydata.io.spelling import MINUS, NUMBER, NUMERALS, RANGE, SPACE, UNIT, count, matching

_LISTED = r"[a-z]* *[(\[][^;]*[)\]]"  # commas part the numbers, as in our own text form
_CALL = r"""([a-z]*\s*[(\[])(.*?)((?:[,;]\s*sides\s*=[\s\w'"]*)?[)\]])"""
_MARGIN = rf"({NUMBER}){SPACE}*(?:±|\+/?-){SPACE}*({NUMBER})"
_PAIR = r"[^()\[\]]*,[^()\[\]]*"
# A point that cannot mark thousands.
_POINT = r"\.(?:[0-9]{1,2}(?:[^0-9]|$)|[0-9]{4})|(?:^|[^0-9.])(?:0|[0-9]{4,})\.[0-9]"


class _Split(NamedTuple):
    """A cell as its numerals, and the text that `parse_cells` wants around and between them."""

    numerals: list[str]
    start: str = ""
    between: str = ""
    end: str = ""


@dataclass(frozen=True)
class Compound:
    """A column of fuzzy cells, split as far as that can be done without the decimal mark."""

    name: str
    text: Any
    splits: dict[int, _Split]  # by row
    misfits: dict[str, int]  # for a decimal mark, the first row that rules it out
    dotted: bool  # whether cells such as tri(1.5, 2, 3) show a decimal point
    pairs_only: bool  # whether all commas are in cells such as 1,5, which may be intervals

    @property
    def proven(self) -> str | None:
        """The decimal mark that the cells prove, for themselves and for other columns."""
        marks = [mark for mark in NUMERALS if mark not in self.misfits]
        if len(marks) != 1 or self.dotted or (marks == [","] and self.pairs_only):
            return None
        return marks[0]

    def respelt(
        self, given: str | None, shown: str | None, sep: str | None, lines: Ints
    ) -> tuple[list[Any], str]:
        """The cells without thousands marks and units and with ranges in brackets, and the mark."""
        mark = self._mark(given, shown, sep, lines)
        cells: list[Any] = self.text.to_pylist()
        if mark is None:
            mark = "."  # `parse_cells` refuses the cells such as 1,5
        elif mark in self.misfits:
            problem = f"has a number that does not fit decimal={mark!r}."
            raise self._error(self.misfits[mark], lines, problem)
        noise = re.compile(f"[{'.' if mark == ',' else ','}'’]|{SPACE}|{UNIT}")
        splits = dict(self.splits)
        if given or shown or self.proven:
            splits |= _spaced_lists(self.text, mark)
        for row, (numerals, start, between, end) in splits.items():
            if between or mark not in self.misfits:
                cells[row] = start + between.join([noise.sub("", n) for n in numerals]) + end
        for row in _rows(matching(self.text, f".*{MINUS}.*")):
            cells[row] = re.sub(MINUS, "-", cells[row]) if row in splits else cells[row]
        return cells, mark

    def _mark(
        self, given: str | None, shown: str | None, sep: str | None, lines: Ints
    ) -> str | None:
        # Our own text form has points even in a file that pandas wrote with decimal commas.
        if self.dotted and "." not in self.misfits:
            return "."
        if mark := given or self.proven:
            return mark
        if len(self.misfits) == 2:
            problem = "has another decimal mark than the rest of its column. Correct it in the file"
            row = max(self.misfits.values())
            raise self._error(row, lines, f"{problem}, or pass text={[self.name]}.")
        if "." in self.misfits:
            return "," if shown == "," or sep == ";" or not self.pairs_only else None
        if shown is None:
            doubtful = re.compile("," if sep == "," else "[.,]")
            for row, split in self.splits.items():
                if any(map(doubtful.search, split.numerals)):
                    raise self._error(row, lines, TWO_MARKS)
        return shown or "."

    def _error(self, row: int, lines: Ints, problem: str) -> Exception:
        return _row_error(self.name, self.text, row, lines, problem)


def split_cells(name: str, text: Any, native: Any, lines: Ints, pairs: bool) -> Compound:
    """Find the numerals. With `pairs`, cells such as ``1,5`` are intervals.

    `native` flags a sheet's true numbers, which have no decimal mark to detect.
    """
    import pyarrow as pa
    import pyarrow.compute as pc

    listed = matching(text, _LISTED)
    dotted = count(pc.and_(listed, pc.match_substring_regex(text, _POINT))) > 0
    dotted = dotted and not count(matching(text.filter(listed), r".*\.[0-9]{3}[.,][0-9].*, .*"))
    settled = listed if dotted else pc.and_(listed, pc.invert(pc.match_substring(text, ".")))
    rows = [row for row in _rows(pc.invert(settled)) if native is None or not native[row]]
    cells = text.take(pa.array(rows, pa.int64())).to_pylist()
    pairs = pairs and not _are_thousands(text)
    known = {cell: _split(cell.strip(), pairs) for cell in set(cells)}
    splits = {row: split for row, cell in zip(rows, cells, strict=True) if (split := known[cell])}

    owners = np.repeat(list(splits), [len(split.numerals) for split in splits.values()])
    numerals = pa.array([n for split in splits.values() for n in split.numerals], pa.string())
    fits = {mark: np.asarray(matching(numerals, form)) for mark, form in NUMERALS.items()}
    # A cell with something that is no numeral at all is left for `parse_cells` to name.
    broken = set(owners[~(fits["."] | fits[","])].tolist())
    splits = {row: split for row, split in splits.items() if row not in broken}
    wrong = {mark: owners[~fit & ~np.isin(owners, list(broken))] for mark, fit in fits.items()}
    misfits = {mark: int(found[0]) for mark, found in wrong.items() if len(found)}
    pairs_only = not any(splits[row].between for row in wrong["."].tolist())
    if count(pc.match_substring_regex(numerals, UNIT)):
        units = {row: set(re.findall(UNIT, "".join(s.numerals))) for row, s in splits.items()}
        first: set[str] = next(iter(units.values()), set())
        for row, found in units.items():
            if found != first or len(found) > 1:
                problem = f"differs in its unit from the rest. Correct it, or pass text={[name]}."
                raise _row_error(name, text, row, lines, problem)
    return Compound(name, text, splits, misfits, dotted, pairs_only)


def _split(cell: str, pairs: bool) -> _Split | None:
    if match := re.fullmatch(_CALL, cell, re.IGNORECASE | re.DOTALL):
        start, inside, end = match.groups()
        if ";" in inside:
            parts = inside.split(";")
        elif ", " in inside and re.search("[0-9],[0-9]", inside):
            return None  # only the decimal mark can tell which commas part numbers
        else:
            parts = inside.split(",")
        return _Split([part.strip() for part in parts], start, "; ", end)
    if match := re.fullmatch(_MARGIN, cell, re.IGNORECASE):
        relative = "%" in match[2] and "%" not in match[1]  # 20 ± 5% is not 20 ± 5
        return None if relative else _Split(list(match.groups()), between=" ± ")
    if match := re.fullmatch(RANGE, cell, re.IGNORECASE):
        return _Split(list(match.groups()), "[", "; ", "]")
    if pairs and re.fullmatch(_PAIR, cell):
        return _Split([part.strip() for part in cell.split(",")], "[", "; ", "]")
    return _Split([cell])


def _are_thousands(text: Any) -> bool:
    """Whether the bare cells with commas are numbers such as 20,000 rather than pairs."""
    bare = text.filter(matching(text, _PAIR))
    compound = count(matching(bare, f"{RANGE}|{_MARGIN}"))
    if compound + count(matching(bare, NUMERALS["."])) < len(bare):
        return False
    return count(matching(text, f"{RANGE}|{_MARGIN}|[-0-9,]+,0[0-9].*")) > 0


def _spaced_lists(text: Any, mark: str) -> dict[int, _Split]:
    """Cells such as ``[1,000, 2,500]``, where a comma with a space parts numerals under `mark`."""
    import pyarrow.compute as pc

    splits = {}
    for row in _rows(pc.and_(matching(text, _LISTED), matching(text, ".*[0-9],[0-9].*"))):
        match = re.fullmatch(_CALL, text[row].as_py(), re.IGNORECASE | re.DOTALL)
        if match and len(parts := re.split(r",\s+", match[2].strip())) > 1:
            counted = len(ARGUMENTS.get(match[1][:-1].strip().lower(), parts)) == len(parts)
            if counted and all(re.fullmatch(NUMERALS[mark], part) for part in parts):
                splits[row] = _Split(parts, match[1], "; ", match[3])
    return splits


def _rows(flags: Any) -> list[int]:
    rows: list[int] = np.flatnonzero(flags.fill_null(False)).tolist()
    return rows


def _row_error(name: str, text: Any, row: int, lines: Ints, problem: str) -> Exception:
    import pyarrow as pa

    return cell_error(name, text[row:], pa.array([True]), lines[row:], problem)
