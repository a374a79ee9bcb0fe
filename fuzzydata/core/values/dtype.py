"""The "fuzzy" dtype."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, Any

import pandas as pd
from pandas.api.extensions import ExtensionDtype, register_extension_dtype

from fuzzydata.core.runtime.errors import FuzzyTypeError, show, suggest
from fuzzydata.core.values.number import FuzzyNumber
from fuzzydata.core.values.shapes import SHAPES, get_shape

if TYPE_CHECKING:
    import builtins

    from fuzzydata.core.values.array import FuzzyArray


@register_extension_dtype
class FuzzyDtype(ExtensionDtype):
    """The dtype of a column of fuzzy numbers: ``"fuzzy"``, ``"fuzzy[parabolic]"`` and so on.

    Parameters
    ----------
    sides : {"linear", "parabolic", "elliptic", "cosine"}
        How membership falls from the core to the ends, for every value of the column.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.FuzzyDtype("parabolic") == "fuzzy[parabolic]"
    True
    """

    type = FuzzyNumber
    na_value = pd.NA
    _metadata = ("_sides",)

    def __init__(self, sides: str = "linear") -> None:
        self._sides = get_shape(sides).name

    @property
    def sides(self) -> str:
        """The name of the side shape."""
        return self._sides

    @property
    def name(self) -> str:  # type: ignore[override]
        """The text that stands for this dtype."""
        return "fuzzy" if self._sides == "linear" else f"fuzzy[{self._sides}]"

    def __repr__(self) -> str:
        return self.name

    @classmethod
    def construct_from_string(cls, string: str) -> FuzzyDtype:
        """The dtype that `string` names. pandas tries every name here, and expects a TypeError."""
        if not isinstance(string, str):
            raise TypeError(f"'construct_from_string' expects a string, got {type(string)}")
        match = re.fullmatch(r"fuzzy(?:\[(\w+)\])?", string)
        if not match:
            raise TypeError(f"Cannot construct a 'FuzzyDtype' from '{string}'")
        sides = match[1] or "linear"
        if sides not in SHAPES:
            raise FuzzyTypeError(f"There is no side shape {show(sides)}. {suggest(sides, SHAPES)}")
        return cls(sides)

    @classmethod
    def construct_array_type(cls) -> builtins.type[FuzzyArray]:
        """The array class, `FuzzyArray`."""
        from fuzzydata.core.values.array import FuzzyArray

        return FuzzyArray

    def _get_common_dtype(self, dtypes: list[Any]) -> FuzzyDtype | None:
        # Numbers join fuzzy columns for a statistic across them, as in `df.mean(axis=1)`. pandas
        # asks the same when it takes out a row, where they must stay numbers; only the caller
        # of its `find_common_type` tells the two apart.
        others = [dtype for dtype in dtypes if dtype != self]
        numbers = all(dtype.kind in "iuf" for dtype in others)
        if others and not (numbers and sys._getframe(2).f_code.co_name == "_reduce"):
            return None
        return self

    def __from_arrow__(self, array: Any) -> FuzzyArray:
        from fuzzydata.core.values.arrow import from_arrow

        return self.construct_array_type()(from_arrow(array, self._sides), self)
