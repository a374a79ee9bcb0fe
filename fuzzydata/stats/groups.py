"""Formulas of the form ``responses ~ groups``: which rows belong together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzydata.core.formula.variables import Term
from fuzzydata.core.runtime.typing import Ints


def number_groups(terms: Sequence[Term], frame: pd.DataFrame) -> tuple[Ints, pd.Index]:
    """Each row's group, or -1 where a term is missing, and the groups' labels in sorted order.

    With several terms, each combination that occurs is a group.
    """
    keys = pd.DataFrame({j: term.evaluate(frame).array for j, term in enumerate(terms)})
    present = keys.notna().all(axis="columns").to_numpy()
    groups = keys[present].groupby(list(keys.columns), observed=True)
    ids = np.full(len(frame), -1, dtype=np.intp)
    ids[present] = groups.ngroup()
    return ids, groups.size().index.set_names([term.name for term in terms])
