"""The base of methods whose prototypes are weighted means, which run on the compiled pass."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from fuzzydata.clustering._engine.loop import Loop
from fuzzydata.clustering._engine.method import Method
from fuzzydata.clustering._engine.rows import Block, Rows
from fuzzydata.clustering._engine.state import Degrees, State, Step
from fuzzydata.clustering._kernels import sweep as kernel
from fuzzydata.clustering._kernels import sweep_numpy
from fuzzydata.clustering._kernels.jit import compiled, require, rule_address
from fuzzydata.core.runtime.typing import Floats

_NONE = np.empty(0)
_NO_OUTPUT = np.empty((0, 0, 0))
BURST = 200_000_000
"""Compiled code cannot be interrupted, so one call does about this many multiplications."""


class Rule(NamedTuple):
    """A rule of `_kernels.sweep` with its parameters, and which degrees it writes."""

    function: Callable[..., Floats]
    parameters: Floats
    memberships: bool
    typicalities: bool


@dataclass(frozen=True, kw_only=True)
class CompiledMethod(Method):
    """A method given wholly by its rule. ``state.shared["noise"]``, if set, is a noise d²."""

    _batched: ClassVar[bool] = False
    """Whether it has typicalities and a `_launch`, so that a search can fit many at once."""

    def _launch(self, loop: Loop, k: int) -> list[State]:
        """On small data, the states from which the best plain run is the method's fit."""
        raise NotImplementedError

    @abstractmethod
    def _rule(self, state: State) -> Rule:
        """The rule that turns distances into degrees at this state."""

    @property
    def _w_bounds(self) -> tuple[float, float]:
        return 0.5, 0.5

    def _step(self, rows: Rows, state: State) -> Step:
        return self._advance(rows, state, 1, 0.0)

    def _advance(self, rows: Rows, state: State, most: int, tol: float) -> Step:
        h, split = state.prototypes.copy(), rows.space.split
        settings = np.array(self._settings(state, rows.spread, tol))
        if rows.only is None:
            sums = rows.sum(block_sums, h, split, settings, self._rule(state))
            losses = sums[-1, kernel.LOSS : kernel.LOSS + 1]
            compiled(kernel.update, kernel.UPDATE, allocates=False)(h, split, sums, settings)
        else:
            losses = np.empty(max(1, min(most, BURST // pass_cost(rows, len(h)))))
            done, _ = _sweep(rows.only, h, split, settings, self._rule(state), losses)
            losses = losses[:done]
        new = State(h, float(settings[kernel.W]), state.each, state.shared)
        return Step(new, losses, float(settings[kernel.MOVED]))

    def _degrees(self, rows: Block, state: State, split: int) -> Degrees:
        k, rule, noisy = state.k, self._rule(state), "noise" in state.shared
        out = np.empty((3 if rule.typicalities else 2, k + noisy, len(rows)))
        _sweep(rows, state.prototypes, split, np.array(self._settings(state)), rule, out=out)
        return Degrees(
            out[0, :k].T,
            out[1, :k].T if rule.memberships else None,
            out[2, :k].T if rule.typicalities else None,
            noise=out[1, k] if noisy else None,
        )

    def _settings(self, state: State, spread: float = 1.0, tol: float = 0.0) -> list[float]:
        noise = float(state.shared.get("noise", 0.0))
        return [state.w, *self._w_bounds, noise, spread, tol, 0.0]


def pass_cost(rows: Rows, k: int) -> int:
    """About how many multiplications one pass takes."""
    return rows.n * k * (len(rows.space.part) + 20)


def sums_for(h: Floats) -> Floats:
    """Room for the sums of a pass with these prototypes."""
    return np.zeros((len(h) + 1, max(h.shape[1] + 1, 3)))


def block_sums(block: Block, h: Floats, split: int, settings: Floats, rule: Rule) -> Floats:
    """The sums of one pass over a block, laid out as `_kernels.sweep` describes."""
    return _sweep(block, h, split, settings, rule)[1]


def check_block(block: Block, h: Floats) -> None:
    """Raise unless a kernel can read the block's rows, and these prototypes beside them."""
    q, n = block.matrix.shape
    require(h.ndim == 2 and len(h) and h.shape[1] == q, "the prototypes and the coordinates")
    require(0 <= block.start <= block.stop <= n, "the block and the rows")
    for each in (block.all_weights, block.all_away):
        require(each is None or each.shape == (n,), "the rows and their weights or distances")


def check_pass(block: Block, h: Floats, split: int, settings: Floats, rule: Rule) -> None:
    """Raise unless the pass stays within its arrays."""
    check_block(block, h)
    require(0 <= split <= h.shape[1], "the centres and the coordinates")
    require(settings.shape == (kernel.MOVED + 1,), "the settings")
    k = len(h) + int(settings[kernel.NOISE] > 0)
    enough = _reads_within(rule.function, k, rule.parameters.shape)
    require(enough, "the clusters and their parameters")


@lru_cache(maxsize=1024)
def _reads_within(rule: Callable[..., Floats], k: int, shape: tuple[int, ...]) -> bool:
    """Whether so many parameters are enough for a rule, as NumPy finds by trying it on one row."""
    d, u, t, v = np.ones((4, k, 1))
    try:
        with np.errstate(all="ignore"):
            return len(shape) == 1 and rule(k, d, np.full(shape, 2.0), u, t, v) is not None
    except IndexError:
        return False


def _sweep(
    block: Block,
    h: Floats,
    split: int,
    settings: Floats,
    rule: Rule,
    losses: Floats = _NONE,
    out: Floats = _NO_OUTPUT,
) -> tuple[int, Floats]:
    check_pass(block, h, split, settings, rule)
    degrees = len(h) + (settings[kernel.NOISE] > 0), len(block)
    require(not len(out) or out.shape[1:] == degrees, "the noise distance is not above 0")
    sums = sums_for(h)
    done = compiled(kernel.sweep, kernel.SWEEP, allocates=False, otherwise=sweep_numpy.sweep)(
        plain(block.matrix),
        plain(block.all_weights),
        block.start,
        block.stop,
        split,
        plain(h),
        plain(settings),
        rule_address(rule.function),
        plain(rule.parameters),
        sums,
        losses,
        plain(block.all_away),
        out,
        np.zeros(kernel.scratch_size(*h.shape)),
    )
    return done, sums


def plain(array: Floats | None) -> Floats:
    """The array as the kernel's signature wants it: numba takes read-only for another type."""
    if array is None:
        return _NONE
    return array if array.flags.carray else np.array(array, order="C")
