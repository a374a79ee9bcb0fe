"""The width of the vector registers that numba compiles for."""

import os
from functools import cache

from fuzzydata.core.runtime.errors import FuzzyDataError

WIDTHS = (128, 256, 512)
SETTING = "FUZZYDATA_VECTOR_BITS"


def bits_for(features: str) -> int:
    """The width for LLVM's list of a processor's features, such as ``"+avx2,+fma,-avx512f"``."""
    present = set(features.split(","))
    return 512 if "+avx512f" in present else 256 if present & {"+avx", "+avx2"} else 128


@cache
def vector_bits() -> int:
    """The width to use. Any width runs on any processor, if slowly, so tests may set it."""
    if given := os.environ.get(SETTING):
        if given not in map(str, WIDTHS):
            raise FuzzyDataError(f"{SETTING} must be 128, 256 or 512, or unset, not {given!r}.")
        return int(given)
    from numba.core.registry import cpu_target

    _, _, features = cpu_target.target_context.codegen().magic_tuple()
    return bits_for(features)
