"""Which way each index improves."""

from fuzzydata.core.runtime.checks import check_choice
from fuzzydata.validity._internal import INDICES

_LARGER = {
    **{name: index.larger_is_better for name, index in INDICES.items()},
    "rand": True,
    "adjusted_rand": True,
    "success_rate": True,
    "generalized_rand": True,
    "fuzzy_rand": True,
    "fuzzy_adjusted_rand": True,
    "fuzzy_jaccard": True,
    "rec": False,
    "sep": True,
}


def larger_is_better(index: str) -> bool:
    """Whether a larger value of the `index` of this name marks a better clustering.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.validity.larger_is_better("silhouette"), fd.validity.larger_is_better("xb")
    (True, False)
    """
    return _LARGER[check_choice("index", index, _LARGER)]
