"""The array behind a fuzzy column."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.extensions import ExtensionArray, take
from pandas.api.indexers import check_array_indexer
from pandas.api.types import is_integer, is_list_like, pandas_dtype

from fuzzydata.core import arithmetic
from fuzzydata.core.arithmetic import Operand
from fuzzydata.core.corners import as_floats, build, mixed_sides
from fuzzydata.core.dtype import FuzzyDtype
from fuzzydata.core.errors import FuzzyDataError, FuzzyTypeError, show
from fuzzydata.core.number import FuzzyNumber
from fuzzydata.core.parse import parse_cells
from fuzzydata.core.text import format_corners, format_rounded
from fuzzydata.core.typing import Bools, Floats, Ints


class FuzzyArray(ExtensionArray):
    """Fuzzy numbers."""

    def __init__(self, corners: ArrayLike, dtype: FuzzyDtype | str | None = None) -> None:
        self._corners = build("trap", list(as_floats(corners, "A corner")))
        self._dtype = pandas_dtype(dtype or "fuzzy")

    @classmethod
    def _wrap(cls, corners, dtype):
        array = object.__new__(cls)
        array._corners, array._dtype = corners, dtype
        return array

    @classmethod
    def _from_sequence(cls, scalars, *, dtype=None, copy=False):
        if isinstance(scalars, cls):
            return scalars.copy()
        corners, sides = parse_cells(scalars, sides=dtype and pandas_dtype(dtype).sides)
        return cls._wrap(corners, FuzzyDtype(sides))

    @property
    def corners(self):
        view = self._corners.view()
        view.flags.writeable = False
        return view

    dtype = property(lambda self: self._dtype)
    nbytes = property(lambda self: self._corners.nbytes)

    def __len__(self):
        return self._corners.shape[1]

    def __getitem__(self, key):
        if is_integer(key):
            c = self._corners[:, key].tolist()
            return pd.NA if c[0] != c[0] else FuzzyNumber._wrap(c, self._dtype.sides)
        return self._wrap(self._corners[:, check_array_indexer(self, key)], self._dtype)

    def isna(self):
        return np.isnan(self._corners[0])

    def copy(self):
        return self._wrap(self._corners.copy(), self._dtype)

    def take(self, indices, allow_fill=False, fill_value=None):
        return self._wrap(take(self._corners, indices, axis=1, allow_fill=allow_fill), self._dtype)

    @classmethod
    def _concat_same_type(cls, to_concat):
        return cls._wrap(np.hstack([a._corners for a in to_concat]), to_concat[0].dtype)
