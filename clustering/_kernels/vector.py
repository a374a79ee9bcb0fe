"""Powers and exponentials of a tile's row, written so that the compiler vectorises them.

The C library's `pow` handles one number a call and would take most of an iteration. These agree
with it to about 1e-13, and give 0 where the result is below 1e-300.
"""

import math

import numpy as np

from fuzzydata.clustering._kernels.jit import helper
from fuzzydata.core.typing import Floats

TILE = 128
"""Rows handled at once. They are innermost in memory, and a tile stays in the first cache."""

_LN2 = math.log(2.0)
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_E = tuple(1.0 / math.factorial(i) for i in range(12, -1, -1))
_L = tuple(2.0 / i for i in range(19, 0, -2))


@helper
def exp(y: float) -> float:
    """E to the `y`, for y <= 0, as 2ⁿ times a Taylor series in the remainder."""
    safe = y if y > -690.0 else -690.0
    n = np.rint(safe * (1.0 / _LN2))
    r = safe - n * _LN2
    p = (((((_E[0] * r + _E[1]) * r + _E[2]) * r + _E[3]) * r + _E[4]) * r + _E[5]) * r + _E[6]
    p = (((((p * r + _E[7]) * r + _E[8]) * r + _E[9]) * r + _E[10]) * r + _E[11]) * r + _E[12]
    value: float = p * np.int64((np.int64(np.int32(n)) + 1023) << 52).view(np.float64)
    return value if y > -690.0 else 0.0


@helper
def log(x: float) -> float:
    """The logarithm of x > 0, from its binary exponent and the series of artanh."""
    bits = np.float64(x).view(np.int64)
    n = (bits - _ROOT_HALF) >> 52
    mantissa = np.int64(bits - (n << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    p = (((_L[0] * z + _L[1]) * z + _L[2]) * z + _L[3]) * z + _L[4]
    p = ((((p * z + _L[5]) * z + _L[6]) * z + _L[7]) * z + _L[8]) * z + _L[9]
    return float(np.int32(n) * _LN2 + s * p)


@helper
def power(x: Floats, exponent: float, out: Floats) -> None:
    """Set `out` to `x`, which lies in [0, 1], raised to a positive exponent."""
    if exponent == 1.0 or exponent == 2.0:
        for i in range(TILE):
            out[i] = x[i] if exponent == 1.0 else x[i] * x[i]
    elif exponent == 0.5:
        for i in range(TILE):
            out[i] = math.sqrt(x[i])
    else:
        for i in range(TILE):
            value = exp(exponent * log(x[i]))
            out[i] = value if x[i] > 0.0 else 0.0


@helper
def smallest(k: int, d: Floats, out: Floats) -> None:
    """Set `out` to each row's least value among the first k clusters of `d`."""
    for i in range(TILE):
        out[i] = d[0, i]
    for g in range(1, k):
        for i in range(TILE):
            out[i] = d[g, i] if d[g, i] < out[i] else out[i]
