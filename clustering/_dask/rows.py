"""Rows whose blocks are Dask partitions."""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import dask

from fuzzydata.clustering._engine.rows import Block, Rows, add
from fuzzydata.core.tables.coordinates import Space

T = TypeVar("T")

_LOCAL_BYTES = 2**30


class Call:
    """A function with its later arguments, which Dask would otherwise search for tasks."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._function, self._arguments = function, arguments

    def __call__(self, *first: Any) -> Any:
        return self._function(*first, *self._arguments)


def each(function: Callable[..., Any], parts: Sequence[Any], *arguments: Any) -> list[Any]:
    """A lazy ``function(part, *arguments)`` for each lazy part."""
    task = dask.delayed(Call(function, *arguments), name=function.__name__.strip("_"))
    return [task(part) for part in parts]


def keep(parts: list[Any], size: int) -> list[Any]:
    """Parts of `size` bytes in all, computed once if there is room, or else at each use.

    A cluster's workers spill to disk, and rebuild a lost part from the recipe that made it.
    """
    scheduler = getattr(dask.base.get_scheduler(), "__self__", None)
    on_cluster = type(scheduler).__module__.startswith("distributed")
    return list(dask.persist(*parts)) if on_cluster or size <= _LOCAL_BYTES else parts


def _mapped(whole: Block, function: Callable[..., T], *arguments: Any) -> list[T]:
    return [function(block, *arguments) for block in whole.split()]


def _summed(whole: Block, function: Callable[..., T], *arguments: Any) -> T:
    return functools.reduce(add, _mapped(whole, function, *arguments))


class DaskRows(Rows):
    """A lazy `Block`, never empty, for each partition. Only sums and a sample come back."""

    def __init__(self, space: Space, parts: list[Any], n: int, mass: float, sample: Block) -> None:
        self.space, self.parts, self.n, self.mass = space, parts, n, mass
        self._sample = sample

    def map(self, function: Callable[..., T], /, *arguments: Any) -> list[T]:
        """``function(block, *arguments)`` for each block, in order."""
        lists = dask.compute(*each(_mapped, self.parts, function, *arguments))
        return list(itertools.chain.from_iterable(lists))

    def sum(self, function: Callable[..., T], /, *arguments: Any) -> T:
        """The sum over the blocks, added in the same order wherever they were computed."""
        sums: list[T] = dask.compute(*each(_summed, self.parts, function, *arguments))
        return functools.reduce(add, sums)

    @property
    def whole(self) -> Block:
        """Never asked for: `cluster` refuses the methods that would."""
        raise AssertionError("A method that is marked additive asked for all the rows.")

    @property
    def sample(self) -> Block:
        """The rows of positive weight at `sample_positions`."""
        return self._sample
