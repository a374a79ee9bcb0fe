"""Where a fit begins."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from fuzzydata.clustering._method import Method
from fuzzydata.clustering._rows import Block, Rows
from fuzzydata.clustering._state import Start
from fuzzydata.core.coordinates import squared_distances
from fuzzydata.core.typing import Floats


class GivenMemberships(NamedTuple):
    """A caller's start: the memberships of every row used."""

    values: Floats


Init: TypeAlias = str | Start | GivenMemberships | None


def draw_starts(
    rows: Rows, method: Method, k: int, init: Init, count: int, rng: np.random.Generator
) -> Iterator[Start]:
    """The caller's start, or `count` of the kind that the caller or else the method names."""
    if isinstance(init, Start):
        yield init
    elif isinstance(init, GivenMemberships):
        yield Start(_means(rows.whole, init.values, method), init.values)
    else:
        yield from KINDS[init or method._init](rows, method, k, count, rng)


def _means(block: Block, memberships: Floats, method: Method) -> Floats:
    v = block.weigh((memberships / memberships.max(axis=0)) ** method._exponent)
    means: Floats = v.T @ block.x / v.sum(axis=0)[:, np.newaxis]
    return means


def _random(
    rows: Rows, method: Method, k: int, count: int, rng: np.random.Generator
) -> Iterator[Start]:
    """Uniformly random memberships, as in the papers."""
    for _ in range(count):
        u = rng.random((len(rows.sample), k))
        u /= u.sum(axis=1, keepdims=True)
        yield Start(_means(rows.sample, u, method), u if len(u) == rows.n else None)


def _spread_out(
    rows: Rows, method: Method, k: int, count: int, rng: np.random.Generator
) -> Iterator[Start]:
    pool = in_fixed_order(rows.sample)
    for _ in range(count):
        yield Start(completed(rows, plus_plus(pool, k, rng), k))


def in_fixed_order(block: Block) -> Block:
    """The rows sorted along an arbitrary direction.

    Draws from them then depend neither on the table's order, nor on whether a row is repeated or
    has a weight of 2.
    """
    direction = np.sqrt(np.arange(block.x.shape[1]) + math.pi)
    order = np.argsort((block.x * direction).sum(axis=1), kind="stable")
    return Block.of(block.x[order], block.counts[order])


def plus_plus(block: Block, k: int, rng: np.random.Generator) -> Floats:
    """Up to k different rows by greedy k-means++ seeding (Arthur and Vassilvitskii 2007)."""
    x, counts = block.x, block.counts
    chosen: list[int] = []
    nearest = np.full(len(x), np.inf)
    chance, trials = counts, 1
    while len(chosen) < k and chance.any():
        cumulative = np.cumsum(chance)
        drawn = np.searchsorted(cumulative, rng.random(trials) * cumulative[-1], side="right")
        options = np.minimum(squared_distances(x, x[drawn]).T, nearest)
        potential = (options * counts).sum(axis=1)
        # The first of those that tie within rounding, so that units cannot change the choice.
        best = int(np.argmax(potential <= potential.min() * (1 + 1e-9)))
        chosen.append(drawn[best])
        nearest = options[best]
        chance, trials = counts * nearest, 2 + int(math.log(k))
    return x[chosen]


def completed(rows: Rows, seeds: Floats, k: int) -> Floats:
    """`seeds`, made up to k from all the rows where a sample held too few different ones."""
    if len(seeds) == k:
        return seeds
    spare = rows.distinct(k)
    farthest = np.argsort(-squared_distances(spare, seeds).min(axis=1), kind="stable")
    return np.concatenate([seeds, spare[farthest[: k - len(seeds)]]])


KINDS: dict[str, Callable[[Rows, Method, int, int, np.random.Generator], Iterator[Start]]] = {
    "k-means++": _spread_out,
    "random": _random,
}
