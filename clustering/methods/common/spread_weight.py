"""The weight w between centres and spreads, which the 2017 family estimates."""

from dataclasses import dataclass
from typing import Any

from fuzzydata.clustering._engine.compiled_method import CompiledMethod
from fuzzydata.clustering._engine.rows import Rows
from fuzzydata.clustering._engine.state import Start, State
from fuzzydata.core.runtime.checks import check_number
from fuzzydata.core.runtime.errors import FuzzyDataError, show


def _check_w(name: str, value: object) -> float | tuple[float, float]:
    if not isinstance(value, tuple | list):
        return check_number(name, value, at_least=0.5, at_most=1)
    bounds = [check_number(f"A bound of {name}", at, at_least=0.5, at_most=1) for at in value]
    if len(bounds) != 2 or bounds[0] > bounds[1]:
        raise FuzzyDataError(f"{name} must be a number or (lowest, highest), not {show(value)}.")
    return bounds[0], bounds[1]


@dataclass(frozen=True, kw_only=True)
class WeightedMethod(CompiledMethod):
    """A method under d² = w²·Dc + (1 − w)²·Ds (Ferraro and Giordani 2017, equation 3)."""

    w: float | tuple[float, float] = (0.5, 1.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("w", _check_w)

    @property
    def _w_bounds(self) -> tuple[float, float]:
        return self.w if isinstance(self.w, tuple) else (self.w, self.w)

    def _begin(self, rows: Rows, start: Start) -> State:
        if not rows.space.fuzzy and self._w_bounds[0] > 0.5:
            raise FuzzyDataError(
                f"w={self.w} weighs centres against spreads, but no variable is fuzzy. Leave w out."
            )
        return State(start.prototypes, self._w_bounds[0])

    def _fitted(self, state: State) -> dict[str, Any]:
        return {**super()._fitted(state), "w": state.w}
