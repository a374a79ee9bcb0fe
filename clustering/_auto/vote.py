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
from fuzzydata.clustering.methods.mixture.method import Mixture
from fuzzydata.clustering.methods.mixture.valleys import joined
from fuzzydata.core.runtime.typing import Floats, Ints
from fuzzydata.core.tables.coordinates import squared_distances
from fuzzydata.validity._external import Confusion

VOTERS = 12
_JOIN_ABOVE = (0.5, 0.6, 0.7)
"""Densities of a valley above which it is taken for none. Each gives an offer, as none is sure."""
_DEEP, _FLAT = 0.4, 0.75
_TEMPER = 0.3
"""A model's say falls by the factor e for this share of the best one's gain over one cluster."""
_LEAN = 0.05
"""What an offer loses for each factor of e in its k, so that a near tie goes to fewer clusters."""
_ALIKE, _DISCORD = 0.9, 2 / 3
_SILHOUETTE_ROWS = 500


class Choice(NamedTuple):
    """An entry with its components joined into k clusters.

    `agreement` is the voters' mean adjusted Rand index with it, and `voters` is 0 without a vote.
    """

    entry: Entry
    k: int
    voters: int = 0
    agreement: float = 1.0
    by_silhouette: bool = False
    """Whether the voters agreed so little that the most compact round clusters were taken."""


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
    signs = (aslant.components == 1) + _one_trait(best)
    mimics = signs > 0 and _parted(best, _JOIN_ABOVE[1] if signs == 1 else _DEEP) == 1
    # Equal clusters with no dip at all between them are slabs of a flat cloud.
    slabs = best.method.shared is True and _parted(best, _FLAT) == 1
    return single if mimics or slabs else None


def _one_trait(entry: Entry) -> bool:
    """Whether the centres lie along a line in rating scales, at whose ends answers pile up."""
    model = entry.fitted.components
    shares = model.shares[:-1, np.newaxis] / model.shares[:-1].sum()
    gaps = (model.means - (shares * model.means).sum(axis=0)) * np.sqrt(shares)
    axes = np.linalg.svd(gaps, compute_uv=False) ** 2
    return bool(np.median(model.floor) > 0.01 and axes[0] > 0.95 * axes.sum())


def choose(entries: Sequence[Entry], ks: Collection[int]) -> Choice:
    """The partition into one of the `ks` that the best entries agree on."""
    order = ranked(entries)
    if 1 in ks and order and (single := one_cloud(order)):
        return Choice(single, 1)
    several = [k for k in ks if k > 1]
    if 1 in ks and not several:
        return Choice(next(entry for entry in order if entry.components == 1), 1)
    if order and order[0].components in several and _settled(order):
        return Choice(order[0], order[0].components)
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
            # A model that needs no joining describes the groups better, and has twice the say.
            share = math.exp((entry.fitted.icl - top) / scale) * (2 if k == entry.components else 1)
            say[at, k] = say.get((at, k), 0.0) + share
    weights = np.array(list(say.values()))
    support = _agreement([_labels(voters[at], k) for at, k in say]) @ weights / weights.sum()
    winner = int((support - _LEAN * np.log([k for _, k in say])).round(9).argmax())
    at, k = list(say)[winner]
    # In two or three features, valleys are a sure guide even where the models differ.
    lost = support[winner] < _DISCORD and len(voters[0].fitted.sample.points.x) > 3
    if lost and (compact := _most_compact(order, several)):
        return Choice(compact, compact.components, len(voters), float(support[winner]), True)
    return Choice(_plainest(voters[at], k, order), k, len(voters), float(support[winner]))


def _settled(order: Sequence[Entry]) -> bool:
    """Whether the best model is one of the plainest, and BIC and another shape confirm its k.

    There is then no misfit to mend, and a vote would only join groups that truly overlap.
    """
    leaders = dict[Mixture, Entry]()
    for entry in order[: 2 * VOTERS]:
        leaders.setdefault(entry.method, entry)
    best, *rivals = leaders.values()
    plain = best.method.shared is True and best.method.covariance != "full"
    return (
        plain
        and not best.method.unskew
        and max(order, key=lambda entry: entry.fitted.bic).components == best.components
        and any(each.components == best.components and not each.method.unskew for each in rivals)
    )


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


def _most_compact(order: Sequence[Entry], ks: Collection[int]) -> Entry | None:
    """Of the models that are most like k-means, the one with the largest mean silhouette."""
    plain = Mixture(covariance="round", shared=True, dof=order[0].method.dof)
    if not (rivals := [each for each in order if each.method == plain and each.components in ks]):
        return None
    cloud = rivals[0].fitted.sample.cloud
    few = slice(None, None, math.ceil(len(cloud.x) / _SILHOUETTE_ROWS))
    x = cloud.x[few].clip(-4, 4)  # or a few far rows would be the best cluster
    apart = np.sqrt(squared_distances(x, x))

    def silhouette(entry: Entry) -> float:
        labels, rows = _labels(entry, entry.components)[few], np.arange(len(x))
        inside = labels[:, np.newaxis] == np.unique(labels)
        own, sizes = inside.argmax(axis=1), inside.sum(axis=0)
        sums = apart @ inside
        near, others = sums[rows, own] / np.maximum(sizes[own] - 1, 1), sums / sizes
        other = np.where(inside, apart.max() * (len(sizes) > 1), others).min(axis=1)
        return float(((other - near) / np.maximum(near, other + 1e-300))[sizes[own] > 1].sum())

    return max(rivals, key=silhouette)


def _last_resort(entries: Sequence[Entry], ks: Collection[int]) -> Choice:
    """The simplest model that has such a k at all."""
    asked = [entry for entry in entries if entry.components in ks]
    if fitted := [entry for entry in asked if entry.solution is not None]:
        return Choice(fitted[0], fitted[0].components)
    reason = asked[0].skipped if asked else "there are too few different rows"
    raise CollapseError(f"No mixture can be fitted with k={min(ks)}: {reason}. Lower k.")
