"""Choosing one partition from the field.

The likelihood alone cuts a skewed, bent or flat group into several. So each of the best models
offers its partition with those components joined that no valley parts, and the offer that agrees
best with the others wins.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fuzzydata.clustering._auto.compact import most_compact
from fuzzydata.clustering._auto.field import Entry, ranked
from fuzzydata.clustering._auto.one_cloud import one_cloud
from fuzzydata.clustering._auto.partitions import agreement, labels_of, parted
from fuzzydata.clustering._engine.loop import CollapseError
from fuzzydata.clustering.methods.mixture.method import Mixture

VOTERS = 12
_JOIN_ABOVE = (0.5, 0.6, 0.7)
"""Densities of a valley above which it is taken for none. Each gives an offer, as none is sure."""
_TEMPER = 0.3
"""A model's say falls by the factor e for this share of the best one's gain over one cluster."""
_LEAN = 0.05
"""What an offer loses for each factor of e in its k, so that a near tie goes to fewer clusters."""
_ALIKE, _DISCORD = 0.9, 2 / 3
"""Adjusted Rand indices above which two partitions are alike, and below which they clash."""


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


def choose(entries: Sequence[Entry], ks: Collection[int]) -> Choice:
    """The partition into one of the `ks` that the best entries agree on."""
    order = ranked(entries)
    if not order:
        return _last_resort(entries, ks)
    if 1 in ks and (single := one_cloud(order)):
        return Choice(single, 1)
    several = [k for k in ks if k > 1]
    if order[0].components in several and _settled(order):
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
    support = agreement([labels_of(voters[at], k) for at, k in say]) @ weights / weights.sum()
    winner = int((support - _LEAN * np.log([k for _, k in say])).round(9).argmax())
    at, k = list(say)[winner]
    # In two or three features, valleys are a sure guide even where the models differ.
    lost = support[winner] < _DISCORD and len(voters[0].fitted.sample.points.x) > 3
    if lost and (compact := most_compact(order, several)):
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


def _offers(entry: Entry, ks: Collection[int]) -> Iterator[int]:
    for threshold in _JOIN_ABOVE:
        # That there are groups is settled, so if they all touch they are left as they are.
        sets = parted(entry, threshold)
        wanted = sets if sets > 1 else entry.components
        yield min((k for k in ks if k <= entry.components), key=lambda k: abs(k - wanted))


def _plainest(winner: Entry, k: int, order: Sequence[Entry]) -> Entry:
    """A model of just k components that gives much the same partition, or else the winner."""
    if winner.components > k:
        labels = labels_of(winner, k)
        for entry in [entry for entry in order if entry.components == k][:3]:
            if agreement([labels, labels_of(entry, k)])[0, 1] >= _ALIKE:
                return entry
    return winner


def _last_resort(entries: Sequence[Entry], ks: Collection[int]) -> Choice:
    """The simplest model that has such a k at all."""
    asked = [entry for entry in entries if entry.components in ks]
    if fitted := [entry for entry in asked if entry.solution is not None]:
        return Choice(fitted[0], fitted[0].components)
    reason = asked[0].skipped if asked else "there are too few different rows"
    raise CollapseError(f"No mixture can be fitted with k={min(ks)}: {reason}. Lower k.")
