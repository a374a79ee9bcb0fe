"""Hard k-means (Lloyd 1982), the papers' baseline."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fuzzydata.clustering._engine.compiled_method import CompiledMethod, Rule
from fuzzydata.clustering._engine.state import State
from fuzzydata.clustering._kernels.jit import inlined
from fuzzydata.clustering._kernels.lanes import full, where
from fuzzydata.clustering._kernels.sweep import smallest
from fuzzydata.clustering.methods.common.trim import TrimOption
from fuzzydata.core.runtime.typing import Floats


@inlined
def nearest(k: int, d: Floats, p: Floats, u: Floats, t: Floats, v: Floats) -> Floats:
    """U = v = 1 for the first cluster at the row's least d², which is the row's loss."""
    least, left = smallest(k, d), full(1.0)
    for g in range(k):
        u[g] = v[g] = where(d[g] == least, left, 0.0)
        left -= u[g]
    return least


@dataclass(frozen=True, kw_only=True)
class KMeans(TrimOption, CompiledMethod):
    """Hard k-means: each row belongs wholly to its nearest prototype.

    Parameters
    ----------
    trim : float, optional
        The share of the rows, from 0 to 0.5, that each iteration leaves out: those that fit worst.
        They are the outliers.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fit = fd.cluster("~ .", fd.datasets.load_elnino(), k=2, method="kmeans")
    >>> fit.memberships.loc[1997].tolist()
    [0.0, 1.0]
    """

    name: ClassVar[str] = "kmeans"
    _title: ClassVar[str] = "K-means"
    _to_sharpen: ClassVar[str] = ""
    _to_separate: ClassVar[str] = ""

    def _rule(self, state: State) -> Rule:
        return Rule(nearest, np.empty(0), memberships=True, typicalities=False)
