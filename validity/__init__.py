"""Validity indices as pure functions of frames and arrays, from this package or any other.

``fit.validity()`` gives all that apply to a fit, and `larger_is_better` the direction of each.

=========================  ================================================================
judged from                functions
=========================  ================================================================
the memberships            `pc`, `pe`, `mpc`
the data and prototypes    `xb`, `xb_pf`, `fukuyama_sugeno`
the data                   `calinski_harabasz`, `silhouette`, `fuzzy_silhouette`, and
                           `silhouette_widths` for each row
known classes, hard        `rand`, `adjusted_rand`, `success_rate`
known classes, fuzzy       `generalized_rand`, `fuzzy_rand`, `fuzzy_adjusted_rand`,
                           `fuzzy_jaccard`
the prototypes             `rec`, `sep`
=========================  ================================================================
"""

from fuzzydata.validity._agreement import (
    adjusted_rand,
    fuzzy_adjusted_rand,
    fuzzy_jaccard,
    fuzzy_rand,
    generalized_rand,
    rand,
    success_rate,
)
from fuzzydata.validity._direction import larger_is_better
from fuzzydata.validity._public_indices import (
    calinski_harabasz,
    fukuyama_sugeno,
    fuzzy_silhouette,
    mpc,
    pc,
    pe,
    silhouette,
    silhouette_widths,
    xb,
    xb_pf,
)
from fuzzydata.validity._recovery import rec, sep

__all__ = [
    "adjusted_rand",
    "calinski_harabasz",
    "fukuyama_sugeno",
    "fuzzy_adjusted_rand",
    "fuzzy_jaccard",
    "fuzzy_rand",
    "fuzzy_silhouette",
    "generalized_rand",
    "larger_is_better",
    "mpc",
    "pc",
    "pe",
    "rand",
    "rec",
    "sep",
    "silhouette",
    "silhouette_widths",
    "success_rate",
    "xb",
    "xb_pf",
]


def __dir__() -> list[str]:
    return list(__all__)
