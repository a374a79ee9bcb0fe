"""A quick look for groups, at a small part of the cost of `auto`: few shapes, starts and k."""

from collections.abc import Iterator

import numpy as np

from fuzzydata.clustering._auto.field import Entry, entered, ranked
from fuzzydata.clustering._auto.one_cloud import one_cloud
from fuzzydata.clustering.methods.mixture.growth import Growth, Solution
from fuzzydata.clustering.methods.mixture.method import Mixture
from fuzzydata.clustering.methods.mixture.sample import Sample
from fuzzydata.core.runtime.typing import Ints

_METHODS = [
    Mixture(covariance=covariance, shared=shared)
    for covariance, shared in (("diagonal", True), ("full", True), ("full", False))
]
_MORE = (2, 4, 7)


def glance(sample: Sample, labels: Ints) -> Solution | None:
    """A mixture that explains the sample better than one cloud does, if one is found.

    It starts from the `labels` of the sample's rows, and then from k-means.
    """
    entries = list[Entry]()
    for turn, (start, count) in enumerate(_starts(sample, labels)):
        for method in _METHODS if turn == 1 else _METHODS[:2]:
            outcome = Growth(sample, method._shape).from_labels([start], count)
            entries.append(entered(method, count, outcome))
        if (order := ranked(entries)) and not one_cloud(order):
            return order[0].fitted
    return None


def _starts(sample: Sample, labels: Ints) -> Iterator[tuple[Ints, int]]:
    """One cluster, the caller's and others, with the strays as noise."""
    for partition in (np.zeros_like(labels), labels):
        names, core = np.unique(partition[~sample.strays], return_inverse=True)
        if len(names) > 1 or partition is not labels:
            yield sample.with_strays(core, len(names)), len(names)
    for count in _MORE:
        if 4 * count <= (~sample.strays).sum():
            yield sample.k_means(count, 1), count
