"""What a result remembers of the call that made it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from fuzzydata.clustering._engine.state import Run


@dataclass(frozen=True, eq=False)
class Record:
    """How a fit came about. `selection` is None where there was a single candidate."""

    call: str
    run: Run
    index: str
    selection: pd.DataFrame | None
    notes: tuple[str, ...]
    options: dict[str, Any]
    """The keyword arguments of `Loop` that repeat the fit, but for a start given as numbers."""
    n_jobs: int | None = None
    asked_k: int | None = None
    """The largest k that the caller gave, from which a method that finds k starts."""
