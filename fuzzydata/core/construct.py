"""The constructors of the vocabulary, on scalars, arrays and Series.

Each returns a Series if any argument is one, else a `FuzzyArray` if any is a sequence, else a
`FuzzyNumber` (or `pd.NA`).
"""

import re
from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like, is_object_dtype

from fuzzydata.core.array import FuzzyArray
from fuzzydata.core.checks import check_count
from fuzzydata.core.corners import ARGUMENTS, Place, as_floats, build
from fuzzydata.core.dtype import FuzzyDtype
from fuzzydata.core.errors import FuzzyDataError, FuzzyTypeError, listing, show, suggest
from fuzzydata.core.number import FuzzyNumber, is_crisp
from fuzzydata.core.parse import MISSING, parse_cells
from fuzzydata.core.typing import Floats

_NUMBER = re.compile(r"[+-]?\d{1,15}(\.\d+)?")


def interval(low: Any, high: Any, *, sides: str = "linear", name: Hashable = None) -> Any:
    """Intervals: every value from `low` to `high` is fully possible.

    Parameters
    ----------
    low, high : float, array-like or Series
        The ends.
    sides, name
        As in `tri`.

    Returns
    -------
    FuzzyNumber, FuzzyArray or Series

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.interval(18, 22)
    [18, 22]
    """
    return _construct("interval", [low, high], sides, name)


def tri(low: Any, mode: Any, high: Any, *, sides: str = "linear", name: Hashable = None) -> Any:
    """Triangular fuzzy numbers: most possible at `mode`, impossible beyond `low` and `high`.

    Parameters
    ----------
    low, mode, high : float, array-like or Series
        The corners, in ascending order.
    sides : {"linear", "parabolic", "elliptic", "cosine"}
        How membership falls from the core to the ends.
    name : hashable, optional
        The column's name, for the resulting Series and for error messages.

    Returns
    -------
    FuzzyNumber, FuzzyArray or Series
        A Series if any argument is one, an array if any is a sequence, else a scalar. Several
        Series are matched by label. A value whose parts are all missing is `pd.NA`.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> list(fd.tri(0, [1, 2], [3, 5]))
    [tri(0, 1, 3), tri(0, 2, 5)]
    """
    return _construct("tri", [low, mode, high], sides, name)


def trap(
    low: Any,
    core_low: Any,
    core_high: Any,
    high: Any,
    *,
    sides: str = "linear",
    name: Hashable = None,
) -> Any:
    """Trapezoidal fuzzy numbers: fully possible on the core, impossible beyond the ends.

    Parameters
    ----------
    low, core_low, core_high, high : float, array-like or Series
        The corners, in ascending order.
    sides, name
        As in `tri`.

    Returns
    -------
    FuzzyNumber, FuzzyArray or Series

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.trap(1, 2, 3, 5).r
    2.0
    """
    return _construct("trap", [low, core_low, core_high, high], sides, name)


def lr(c1: Any, c2: Any, l: Any, r: Any, *, sides: str = "linear", name: Hashable = None) -> Any:
    """Fuzzy numbers from two centres and two spreads.

    Parameters
    ----------
    c1, c2 : float, array-like or Series
        The ends of the core.
    l, r : float, array-like or Series
        How far the support reaches to the left and to the right of the core; not negative.
    sides, name
        As in `tri`.

    Returns
    -------
    FuzzyNumber, FuzzyArray or Series

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.lr(2, 3, 1, 2)
    trap(1, 2, 3, 5)
    """
    return _construct("lr", [c1, c2, l, r], sides, name)


def sym(centre: Any, spread: Any, *, sides: str = "linear", name: Hashable = None) -> Any:
    """Symmetric triangular fuzzy numbers.

    Parameters
    ----------
    centre, spread : float, array-like or Series
        The most possible value, and how far the support reaches on either side.
    sides, name
        As in `tri`.

    Returns
    -------
    FuzzyNumber, FuzzyArray or Series

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.sym(20, 2)
    tri(18, 20, 22)
    """
    return _construct("sym", [centre, spread], sides, name)


def likert(x: Any, levels: Any = None, *, sides: str | None = None, name: Hashable = None) -> Any:
    """Ordered answers as triangles that peak at the answer and reach to its neighbours.

    The first and the last triangle stop at the ends of the scale.

    Parameters
    ----------
    x : scalar, array-like or Series
        The answers. Words match in any letter case and with stray spaces, and numbers also as
        text. A blank, "NA" and the like are missing, unless they are on the scale.
    levels : int, sequence or mapping, optional
        A count, for answers from 1 to that count. Or the answers from lowest to highest, which
        stand at 1, 2, 3 and so on (ascending numbers stand at their own values). Or your own
        scheme: a mapping from each answer to a fuzzy number, its text, a tuple of its corners,
        or None for "missing". Needed unless `x` is an ordered categorical.
    sides, name
        As in `tri`. By default the sides are those of your scheme, or else linear.

    Returns
    -------
    FuzzyNumber, FuzzyArray or Series

    Examples
    --------
    >>> import fuzzydata as fd
    >>> list(fd.likert([1, 4], 5))
    [tri(1, 1, 2), tri(3, 4, 5)]
    >>> fd.likert("Fair", ["poor", "fair", "good"])
    tri(1, 2, 3)
    >>> fd.likert("often", {"rarely": "trap(0, 0, 1, 4)", "often": fd.tri(3, 7, 10)})
    tri(3, 7, 10)
    """
    sides = None if sides is None else FuzzyDtype(sides).sides
    index = x.index if isinstance(x, pd.Series) else None
    name = x.name if name is None and index is not None else name
    place = Place(name, index, scalar=not is_list_like(x))
    if getattr(x, "ndim", 1) > 1:
        raise FuzzyTypeError(place.at(None, "likert takes one column of answers at a time."))
    if levels is None and getattr(getattr(x, "dtype", None), "ordered", False):
        levels = x.dtype.categories
    answers, scheme, sides = _scheme(levels, sides, name)
    positions: dict[Hashable, int] = {_answer_key(answer): at for at, answer in enumerate(answers)}
    if len(positions) < len(answers) or len(answers) < 2:
        raise FuzzyDataError(f"levels needs two or more answers, each once: {listing(answers)}.")
    positions = {**dict.fromkeys(MISSING, -1), **positions}
    codes, given = pd.factorize(pd.Series([x] if place.scalar else x))
    found = [positions.get(_answer_key(answer)) for answer in given]
    if None in found:
        code = found.index(None)
        hint = suggest(given[code], answers) if isinstance(given[code], str) else ""
        hint = hint or f"The levels are {listing(answers)}."
        message = f"the answer {show(given[code])} is not on the scale. {hint}"
        raise FuzzyDataError(place.at(int(np.argmax(codes == code)), message))
    rows = np.array([*found, -1])[codes]
    return _deliver(FuzzyArray._wrap(scheme, FuzzyDtype(sides)).take(rows, allow_fill=True), place)


def _answer_key(answer: Hashable) -> Hashable:
    if not isinstance(answer, str):
        return answer
    text = " ".join(answer.casefold().split())
    # One "don't know" in a file makes text of the whole column's numbers.
    return float(text) if _NUMBER.fullmatch(text) else text


def _scheme(levels: Any, sides: str | None, name: Hashable) -> tuple[list[Hashable], Floats, str]:
    """The answers of a scale, the corners of each, and their side shape."""
    if isinstance(levels, Mapping | pd.Series):
        scheme = dict(levels.items())
        cells = [
            f"({'; '.join(map(str, value))})" if isinstance(value, tuple | list) else value
            for value in scheme.values()
        ]
        return list(scheme), *parse_cells(cells, sides=sides, place=_Scale(name, list(scheme)))
    if isinstance(levels, Integral):
        levels = range(1, check_count("levels", levels, at_least=2, at_most=10_000) + 1)
    if not is_list_like(levels, allow_sets=False):
        raise FuzzyTypeError(
            "levels must be a count, the answers in ascending order, or a mapping from answers "
            f"to fuzzy numbers, not {show(levels)}."
        )
    answers = list(levels)
    own = all(map(is_crisp, answers)) and answers == sorted(answers)
    peaks = np.array(answers if own else range(1, len(answers) + 1), dtype=np.float64)
    parts = [np.r_[peaks[:1], peaks[:-1]], peaks, np.r_[peaks[1:], peaks[-1:]]]
    return answers, build("tri", parts, _Scale(name, answers)), sides or "linear"


class _Scale(Place):
    """A place among the levels, which are not the rows of the data."""

    def at(self, row: int | None, message: str) -> str:
        assert row is not None
        assert self.labels is not None
        return Place(self.name).at(None, f"For the level {show(self.labels[row])}: {message}")


def is_boxed(column: pd.Series) -> bool:
    """Whether an object column holds fuzzy numbers, as `map`, `apply` and `concat` can leave it."""
    return is_object_dtype(column.dtype) and FuzzyNumber in set(map(type, column.to_numpy()))


def unbox(column: pd.Series) -> pd.Series:
    """Such a column with the fuzzy dtype."""
    place = Place(column.name, column.index)
    corners, sides = parse_cells(column, place=place)
    result: pd.Series = _deliver(FuzzyArray._wrap(corners, FuzzyDtype(sides)), place)
    return result


def align(values: Any, index: "pd.Index[Any]", place: Place) -> Any:
    """A Series put in the order of `index`, whose labels it must have; anything else as it is."""
    if not isinstance(values, pd.Series) or values.index.equals(index):
        return values
    unique = index.is_unique and values.index.is_unique
    if unique and len(values) == len(index) and index.isin(values.index).all():
        return values.reindex(index)
    odd = set(index).symmetric_difference(values.index)
    cause = f"not all have {listing(sorted(odd, key=str), 5)}" if odd else "labels repeat"
    message = f"the Series cannot be matched by label: {cause}. Align them first, or pass arrays."
    raise FuzzyDataError(place.at(None, message))


def _construct(word: str, arguments: Sequence[Any], sides: str, name: Hashable) -> Any:
    dtype = FuzzyDtype(sides)
    index = next((part.index for part in arguments if isinstance(part, pd.Series)), None)
    place = Place(name, index, scalar=not any(map(is_list_like, arguments)))
    if index is not None:
        arguments = [align(part, index, place) for part in arguments]
    lengths = [len(part) for part in arguments if is_list_like(part) and hasattr(part, "__len__")]
    if len(set(lengths)) > 1:
        message = f"the arguments of {word} differ in length: {listing(lengths)}."
        raise FuzzyDataError(place.at(None, message))
    parts = [as_floats(x, role, place) for x, role in zip(arguments, ARGUMENTS[word], strict=True)]
    if any(part.ndim > 1 for part in parts):
        raise FuzzyTypeError(place.at(None, f"{word} takes numbers or single columns, not tables."))
    if lengths and len(lengths) < len(parts):
        # In sym(x, 0.5), a row without x is missing, not half given.
        absent = np.isnan([part for part in parts if part.ndim]).all(axis=0)
        parts = [part if part.ndim else np.where(absent, np.nan, part) for part in parts]
    corners = build(word, np.broadcast_arrays(*np.atleast_1d(*parts)), place)
    return _deliver(FuzzyArray._wrap(corners, dtype), place)


def _deliver(array: FuzzyArray, place: Place) -> Any:
    if isinstance(place.labels, pd.Index):
        return pd.Series(array, index=place.labels, name=place.name, copy=False)
    return array[0] if place.scalar else array
