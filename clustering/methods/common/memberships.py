"""The memberships of fuzzy k-means in NumPy, for methods with a dissimilarity of their own."""

import numpy as np

from fuzzydata.core.runtime.typing import Floats


def fuzzy_shares(d: Floats, m: float) -> Floats:
    """U ∝ d^(−1/(m−1)), clusters by rows. A row at 0 from some clusters belongs to those alone."""
    least = d.min(axis=0)
    # Ratios to the least distance cannot overflow, however near m is to 1.
    u: Floats = np.divide(least, d, out=np.ones_like(d), where=d > least) ** (1 / (m - 1))
    u /= u.sum(axis=0)
    return u
