"""What a rule computes with: one number for each of `LANES` rows, held in vector registers.

Arithmetic and comparisons work on such values as on NumPy arrays, and so do the functions here.
Their bodies state the meaning, so that a rule also runs, slowly, as plain Python; `lowering`
gives the machine code.
"""

from typing import TypeVar

import numpy as np

from fuzzydata.core.runtime.typing import Bools, Floats

LANES = 64
Real = TypeVar("Real", float, Floats)


def where(condition: Bools, yes: Floats | float, no: Floats | float) -> Floats:
    """`yes` where the condition holds, and otherwise `no`."""
    return np.where(condition, yes, no)


def minimum(a: Floats | float, b: Floats | float) -> Floats:
    """The lesser of the two."""
    return np.asarray(np.minimum(a, b))


def maximum(a: Floats | float, b: Floats | float) -> Floats:
    """The greater of the two."""
    return np.asarray(np.maximum(a, b))


def exp(y: Real) -> Real:
    """E to the y, for y <= 0. Compiled, it is good to about 1e-13, and 0 below 1e-300."""
    value: Real = np.exp(y)
    return value


def log(x: Real) -> Real:
    """The logarithm of x > 0."""
    value: Real = np.log(x)
    return value


def power(x: Floats, exponent: float) -> Floats:
    """x, from 0 to 1, raised to a positive exponent. Those of 0.5, 1 and 2 cost least."""
    return np.power(x, exponent)


def full(value: float) -> Floats:
    """The same value for every row."""
    return np.full(LANES, value)


def total(x: Floats) -> float:
    """The sum over the rows."""
    return float(x.sum())


# The rest deals in memory addresses, and has a meaning in compiled code only.


def address(array: Floats) -> int:
    """Where an array's numbers begin."""
    raise NotImplementedError


def floats(address: int) -> Floats:
    """The numbers at an address, indexed without checks."""
    raise NotImplementedError


def tile(address: int) -> Floats:
    """The sets of `LANES` numbers at an address, indexed without checks."""
    raise NotImplementedError


def copy(target: int, source: int, count: int) -> None:
    """Copy `count` numbers, at most `LANES`, and have later ones fetched."""
    raise NotImplementedError


def call(function: int, k: int, tiles: int, parameters: int) -> None:
    """Call a rule at its address.

    numba cannot cache a function that takes another as its argument. This way the pass is compiled
    once for all methods, and each method's rule once by itself.
    """
    raise NotImplementedError
