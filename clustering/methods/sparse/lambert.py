"""Lambert's function on the reals. SciPy's works in complex numbers, at many times the cost."""

import math

import numpy as np

from fuzzydata.core.runtime.typing import Floats


def lambert_w0(z: Floats) -> Floats:
    """The w from −1 to 0 with w·e^w = z, for z from −1/e to 0; −1 below that range."""
    ez = np.maximum(math.e * z, -1.0)
    root = np.sqrt(2 + 2 * ez)
    # This start is within 1% and exact at both ends, so three Newton steps reach full precision.
    w: Floats = ez / (1 + root / (1 + root * (1 / (math.e - 1) - math.sqrt(0.5))))
    for _ in range(3):
        w -= (w - ez * np.exp(-1 - w)) / np.maximum(1 + w, 1e-6)
    return w
