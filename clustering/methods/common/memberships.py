"""The memberships of fuzzy k-means in NumPy, for methods with a dissimilarity of their own."""

import numpy as np

from fuzzydata.core.runtime.typing import Floats


def fuzzy_shares(d: Floats, m: float) -> Floats:
    """U ∝ d^(−1/(m−1)), clusters by rows. A row at 0 from some clusters belongs to those alone."""
    least = d.min(axis=0)
    # Ratios to the least distance cannot overflow, however near m is to 1.
    with np.errstate(invalid="ignore"):
        u: Floats = np.fmin(least / d, 1.0)  # which turns 0/0 into 1
    u **= 1 / (m - 1)
    u /= u.sum(axis=0)
    return u
