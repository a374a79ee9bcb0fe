"""Exact medians of numbers spread over partitions, from histograms alone.

Non-negative floats sort as their bits do, so each pass settles the next few bits of the answer.
"""

from dataclasses import dataclass

import numpy as np

from fuzzydata.clustering._engine.rows import Block, Rows
from fuzzydata.core.runtime.typing import Floats
from fuzzydata.core.tables.weighted_median import HALVES

_BITS = 13
_SHIFTS = range(4 * _BITS, -1, -_BITS)


@dataclass(frozen=True, eq=False)
class Scattered:
    """`Deviations` of rows whose only coordinate is z."""

    z: Rows

    def median(self, centre: float) -> float:
        """The median distance of z from `centre`."""
        # The two values between which the halves meet, and how much weight is left below each.
        found, left = [0, 0], self.z.mass * HALVES
        for shift in _SHIFTS:
            counts = self.z.sum(_histograms, centre, tuple(found), shift)
            for side, histogram in enumerate(counts):
                below = np.cumsum(histogram)
                digit = int(np.searchsorted(below, min(left[side], below[-1])))
                left[side] -= below[digit - 1] if digit else 0.0
                found[side] = found[side] << _BITS | digit
        return float(np.array(found, dtype=np.int64).view(np.float64).mean())

    def mean(self, centre: float) -> float:
        """The mean distance of z from `centre`."""
        return self.z.sum(_total, centre) / self.z.mass


def _histograms(block: Block, centre: float, found: tuple[int, int], shift: int) -> Floats:
    bits = np.abs(block.x[:, 0] - centre).view(np.int64) >> shift
    counts = np.zeros((2, 1 << _BITS))
    for side, prefix in enumerate(found):
        inside = bits >> _BITS == prefix
        counts[side] = np.bincount(bits[inside] % (1 << _BITS), block.counts[inside], 1 << _BITS)
    return counts


def _total(block: Block, centre: float) -> float:
    return float(block.counts @ np.abs(block.x[:, 0] - centre))
