"""What the analyses of finished fits share: how they print, and how they read case weights."""

from abc import ABC, abstractmethod

import numpy as np
import pandas as pd

from fuzzydata.core.printing.summary import Summary
from fuzzydata.core.runtime.checks import check_choice
from fuzzydata.core.runtime.errors import FuzzyDataError, warn
from fuzzydata.core.runtime.typing import Floats

_SURVEY_LIKE = 4
"""Above this mean, whole weights may well be a survey's, and a wrong reading is costly."""


class Analysis(ABC):
    """A result that prints as its summary: text in a terminal, HTML in Jupyter."""

    @abstractmethod
    def summary(self) -> Summary:
        """The result laid out for reading, with ``as_text()``, ``as_html()`` and ``as_latex()``."""

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each printed table under its title, whole and unrounded."""
        return self.summary().tables

    def __repr__(self) -> str:
        return self.summary().as_text()

    def _repr_html_(self) -> str:
        return self.summary().as_html()


def weights_are_counts(weights: Floats | None, weight_type: str | None) -> tuple[bool, list[str]]:
    """Whether a weight stands for so many observations, and a note that says how it was read.

    Estimates are the same either way, but their uncertainty is not.
    """
    if weight_type is not None:
        check_choice("weight_type", weight_type, ("frequency", "sampling"))
    if weights is None:
        return False, []
    whole = bool((weights == np.round(weights)).all())
    if weight_type == "frequency" and not whole:
        raise FuzzyDataError(
            "weight_type='frequency' needs weights that are whole numbers. "
            "For survey weights, pass weight_type='sampling'."
        )
    if whole and weight_type is None and (mean := weights[weights > 0].mean()) > _SURVEY_LIKE:
        doubt = (
            f"The weights are whole numbers, so {np.count_nonzero(weights):,} rows were read as "
            f"{weights.sum():,.0f} observations. If they are survey weights, the results are far "
            f"too sure, with errors about {np.sqrt(mean):.0f} times too small: pass "
            "weight_type='sampling'. If they are counts, pass weight_type='frequency'."
        )
        warn(doubt)
        return True, [doubt]
    if whole and weight_type != "sampling":
        return True, [
            "A weight of 2 counts as two observations. For survey weights, which do not add "
            "observations, pass weight_type='sampling'."
        ]
    return False, ["The weights are read as sampling weights: each row is one observation."]
