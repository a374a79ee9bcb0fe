"""Choosing one partition from the field.

The likelihood alone cuts a skewed, bent or flat group into several. So each of the best models
offers its partition with those components joined that no valley parts, and the offer that agrees
best with the others wins.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fuzzydata.clustering._auto.field import Entry
from fuzzydata.clustering._engine.loop import CollapseError
from fuzzydata.clustering.methods.mixture.valleys import joined
from fuzzydata.core.runtime.typing import Floats, Ints
from fuzzydata.validity._external import Confusion

VOTERS = 12
_JOIN_ABOVE = (0.5, 0.6, 0.7)
"""Densities of a valley above which it is taken for none. Each gives an offer, as none is sure."""
_TEMPER = 0.3
"""A model's say falls by the factor e for this share of the best one's gain over one cluster."""
_ALIKE = 0.9


class Choice(NamedTuple):
    """An entry with its components joined into k clusters.

    `agreement` is the voters' mean adjusted Rand index with it, and `voters` is 0 without a vote.
    """

    entry: Entry
    k: int
    voters: int = 0
    agreement: float = 1.0


def ranked(entries: Sequence[Entry]) -> list[Entry]:
    """Those that may win, from the largest ICL. Of equals, the first stays first."""
    able = [entry for entry in entries if not entry.skipped]
    # Without the Jacobian of the first, the rounding does not depend on the units.
    base = able[0].fitted.icl if able else 0.0
    return sorted(able, key=lambda entry: -round(entry.fitted.icl - base, 5))


def one_cloud(order: Sequence[Entry]) -> Entry | None:
    """The best single cluster, if no model of several is to be preferred to it."""
    best, single = order[0], next((entry for entry in order if entry.components == 1), None)
    if best is single or single is None:
        return single
    # Clusters in which the variables are unrelated can mimic a correlation by slicing along it.
    aslant = next((entry for entry in order if entry.method.covariance == "full"), best)
    return single if aslant.components == 1 and _parted(best, _JOIN_ABOVE[1]) == 1 else None


def choose(entries: Sequence[Entry], ks: Collection[int]) -> Choice:
    """The partition into one of the `ks` that the best entries agree on."""
    order = ranked(entries)
    if 1 in ks and order and (single := one_cloud(order)):
        return Choice(single, 1)
    several = [k for k in ks if k > 1]
    if 1 in ks and not several:
        return Choice(next(entry for entry in order if entry.components == 1), 1)
    voters = [entry for entry in order[:VOTERS] if entry.components >= min(several)]
    if sum(entry.components in several for entry in voters) < len(voters) or 1 not in ks:
        # The caller has narrowed k, so the best that have such a k get half the seats.
        own = [entry for entry in order if entry.components in several][: VOTERS // 2]
        voters = own + [each for each in voters if each not in own][: VOTERS // 2]
    if not voters:
        return _last_resort(entries, several)

    top = max(entry.fitted.icl for entry in voters)
    base = max((entry.fitted.icl for entry in order if entry.components == 1), default=-math.inf)
    scale = _TEMPER * max(abs(top - base), 1.0)
    say: dict[tuple[int, int], float] = {}
    for at, entry in enumerate(voters):
        for k in _offers(entry, several):
            say[at, k] = say.get((at, k), 0.0) + math.exp((entry.fitted.icl - top) / scale)
    weights = np.array(list(say.values()))
    support = _agreement([_labels(voters[at], k) for at, k in say]) @ weights / weights.sum()
    at, k = list(say)[int(support.round(9).argmax())]
    return Choice(_plainest(voters[at], k, order), k, len(voters), float(support.max()))


def _parted(entry: Entry, threshold: float) -> int:
    """How many sets remain when the components with a shallower valley are joined."""
    links = [(v.first, v.second) for v in entry.fitted.valleys if v.density > threshold]
    return int(joined(entry.components, links).max()) + 1


def _offers(entry: Entry, ks: Collection[int]) -> Iterator[int]:
    for threshold in _JOIN_ABOVE:
        # That there are groups is settled, so if they all touch they are left as they are.
        sets = _parted(entry, threshold)
        wanted = sets if sets > 1 else entry.components
        yield min((k for k in ks if k <= entry.components), key=lambda k: abs(k - wanted))


def _labels(entry: Entry, k: int) -> Ints:
    """The clusters of the sample's rows, each about as often as its weight."""
    solution = entry.fitted
    parts = solution.sets(k) == np.arange(k)[:, np.newaxis]
    z = solution.components.posteriors(solution.sample.points, noise=False).z
    return np.asarray((parts @ z).argmax(axis=0)[solution.sample.cloud.rows])


def _agreement(partitions: Sequence[Ints]) -> Floats:
    """The adjusted Rand index of each two."""
    table = np.eye(len(partitions))
    for i, ours in enumerate(partitions):
        for j, theirs in enumerate(partitions[:i]):
            shape = int(ours.max()) + 1, int(theirs.max()) + 1
            table[i, j] = table[j, i] = (
                Confusion.of(ours, theirs, shape, None).pairs().adjusted_rand()
            )
    return table


def _plainest(winner: Entry, k: int, order: Sequence[Entry]) -> Entry:
    """A model of just k components that gives much the same partition, or else the winner."""
    if winner.components > k:
        labels = _labels(winner, k)
        for entry in [entry for entry in order if entry.components == k][:3]:
            if _agreement([labels, _labels(entry, k)])[0, 1] >= _ALIKE:
                return entry
    return winner


def _last_resort(entries: Sequence[Entry], ks: Collection[int]) -> Choice:
    """The simplest model that has such a k at all."""
    asked = [entry for entry in entries if entry.components in ks]
    if fitted := [entry for entry in asked if entry.solution is not None]:
        return Choice(fitted[0], fitted[0].components)
    reason = asked[0].skipped if asked else "there are too few different rows"
    raise CollapseError(f"No mixture can be fitted with k={min(ks)}: {reason}. Lower k.")
