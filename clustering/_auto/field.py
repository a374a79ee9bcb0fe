"""The field of candidates: each shape on each scale, with ever more components while they help."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from fuzzydata.clustering._engine.loop import Loop
from fuzzydata.clustering._engine.threads import Threads
from fuzzydata.clustering.methods.mixture.growth import FEWEST, TINY, Growth, Solution
from fuzzydata.clustering.methods.mixture.method import Mixture

_SHAPES = (
    ("round", True),
    ("diagonal", True),
    ("full", True),
    ("round", False),
    ("diagonal", False),
    ("full", "shape"),
    ("full", False),
)
_PATIENCE = 3
_MANY_FEATURES = 20


class Entry(NamedTuple):
    """One model with so many components. `skipped` says why it cannot win, or was not fitted."""

    method: Mixture
    components: int
    solution: Solution | None
    skipped: str = ""

    @property
    def fitted(self) -> Solution:
        """The solution of an entry that has one."""
        assert self.solution is not None
        return self.solution


def families(asked: Mixture, loop: Loop) -> list[Mixture]:
    """The models to try, the simplest first, as far as the caller's parameters leave a choice."""
    shapes = dict.fromkeys(
        (asked.covariance or covariance, shared if asked.shared is None else asked.shared)
        for covariance, shared in _SHAPES
    )
    scales = [asked.unskew]
    if "unskew" not in asked._fixed():
        bent = Mixture(unskew=True)._sample(loop).features.bend != 0
        # Among many features a few logarithms change little, and would double the time.
        scales += [True] * bool(bent.any() and (len(bent) <= _MANY_FEATURES or bent.mean() > 0.25))
    return [
        Mixture(covariance=covariance, shared=shared, dof=asked.dof, unskew=unskew)
        for unskew in scales
        for covariance, shared in shapes
    ]


def field(
    methods: Sequence[Mixture],
    loop: Loop,
    ks: Collection[int],
    threads: Threads,
    pulse: Callable[[], None],
) -> list[Entry]:
    """Every entry, in the same order however the work was shared."""
    growths = [(method, method._growth(loop)) for method in methods]
    p = len(growths[0][1].sample.points.x)
    most = 40 if p <= 3 else 25 if p <= _MANY_FEATURES else 15
    most = most if max(ks) > 1 else 1
    # The slowest go first, so that no thread is left with one at the end.
    grown = threads.map(lambda pair: _grow(*pair, min(ks), most, pulse), growths[::-1])
    return [entry for entries in grown[::-1] for entry in entries]


def _grow(
    method: Mixture, growth: Growth, least: int, most: int, pulse: Callable[[], None]
) -> list[Entry]:
    entries, best, idle = [], -float("inf"), 0
    for count in range(1, min(max(most, least), len(growth.sample.rows)) + 1):
        entries.append(entry := entered(method, count, growth.at(count)))
        pulse()
        idle = idle + 1 if entry.solution is None or entry.solution.bic <= best else 0
        best = best if idle else entry.fitted.bic
        if idle >= _PATIENCE and count >= least:
            break
    return entries


def entered(method: Mixture, count: int, outcome: Solution | str) -> Entry:
    """A growth's outcome as an entry."""
    if isinstance(outcome, str):
        return Entry(method, count, None, outcome)
    tiny = count > 1 and outcome.components.shares[:-1].min() * outcome.sample.mass < FEWEST - 0.5
    return Entry(method, count, outcome, TINY if tiny else "")


def ranked(entries: Sequence[Entry]) -> list[Entry]:
    """Those that may win, from the largest ICL. Of equals, the first stays first."""
    able = [entry for entry in entries if not entry.skipped]
    # Without the Jacobian of the first, the rounding does not depend on the units.
    base = able[0].fitted.icl if able else 0.0
    return sorted(able, key=lambda entry: -round(entry.fitted.icl - base, 5))
