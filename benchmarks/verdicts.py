"""How often groups are claimed where there are none, and found where there are: fresh draws.

The arguments are the number of draws of each kind, 20 by default, and the first seed.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from _clouds import WITH_GROUPS, WITHOUT_GROUPS
from _timing import report

import fuzzydata as fd


def without_groups(data: object) -> dict[str, bool]:
    """The false alarms of `auto`, and of the verdict on a default fit."""
    auto, default = fd.cluster("~ .", data, method="auto"), fd.cluster("~ .", data)
    return {
        "auto: k > 1": auto.k > 1,
        "auto: separate": auto.structure().verdict == "separate",
        "pfkm: overlapping": default.structure().verdict == "overlapping",
        "pfkm: separate": default.structure().verdict == "separate",
    }


def with_groups(data: object, truth: np.ndarray) -> dict[str, float]:
    """What `auto` makes of planted groups."""
    fit = fd.cluster("~ .", data, method="auto")
    return {
        "k > 1": fit.k > 1,
        "right k": fit.k == truth.max() + 1,
        "separate": fit.structure().verdict == "separate",
        "adjusted Rand": fd.validity.adjusted_rand(truth, fit.labels),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    count, first = [*map(int, sys.argv[1:]), *(20, 0)[len(sys.argv) - 1 :]]
    seeds = range(first, first + count)
    alarms = {
        name: pd.DataFrame(without_groups(draw(np.random.default_rng(s))) for s in seeds).sum()
        for name, draw in WITHOUT_GROUPS.items()
    }
    report(f"False alarms in {count} draws without groups", pd.DataFrame(alarms).T)
    power = {
        name: pd.DataFrame(with_groups(*draw(np.random.default_rng(s))) for s in seeds).mean()
        for name, draw in WITH_GROUPS.items()
    }
    report(f"Shares of {count} draws with groups", pd.DataFrame(power).T)
