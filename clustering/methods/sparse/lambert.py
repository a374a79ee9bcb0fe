"""Lambert's function on the reals. SciPy's works in complex numbers, at many times the cost."""

import math

from fuzzydata.clustering._kernels.jit import inlined
from fuzzydata.clustering._kernels.lanes import exp, maximum, power
from fuzzydata.core.runtime.typing import Floats


@inlined
def lambert_w0(z: Floats) -> Floats:
    """The w from −1 to 0 with w·e^w = z, for z from −1/e to 0; −1 below that range."""
    ez = maximum(math.e * z, -1.0)
    root = power(2 + 2 * ez, 0.5)
    # This start is within 1% and exact at both ends, so three Newton steps reach full precision.
    w = ez / (1 + root / (1 + root * (1 / (math.e - 1) - math.sqrt(0.5))))
    for _ in range(3):
        w -= (w - ez * exp(-1 - w)) / maximum(1 + w, 1e-6)
    return w
