"""One precision for all the values of a variable, wherever they are printed."""

import math
import re
from dataclasses import dataclass
from typing import Self

from fuzzydata.core.printing.cells import MISSING, is_missing
from fuzzydata.core.values.number import FuzzyNumber


@dataclass(frozen=True)
class Rounding:
    """Writes crisp and fuzzy numbers with the format `spec`."""

    spec: str

    @classmethod
    def of(cls, deviation: float, size: float) -> Self:
        """Two digits of the `deviation` of values of about this `size`; whole units at least."""
        if not deviation > 1e-13 * size:
            return cls(".6g")
        last = math.floor(math.log10(deviation)) - 1
        first = math.floor(math.log10(max(size, deviation)))
        if first >= 12 or first < -5:
            return cls(f".{min(first - last, 14)}e")
        return cls(f".{max(-last, 0)}f")

    @classmethod
    def of_span(cls, low: float, high: float) -> Self:
        """For values from `low` to `high`."""
        return cls.of((high - low) / 3, max(abs(low), abs(high)))

    @property
    def decimals(self) -> int | None:
        """The digits after the point, if their number is fixed."""
        return int(self.spec[1:-1]) if self.spec.endswith("f") else None

    def __call__(self, value: object) -> str:
        """The value's text. Thousands are marked from five digits, but not among corners."""
        if is_missing(value):
            return MISSING
        marked = not isinstance(value, FuzzyNumber) and abs(value) >= 9999.5  # type: ignore[arg-type]
        text = format(value, ("," if marked else "") + self.spec)
        return re.sub(r"(?<!e)-(?=0(\.0*)?(?![.\d]))", "", text)  # no -0.0
