"""Checks of scalar arguments. Each returns the value in plain form or names the valid range."""

import math
from collections.abc import Collection
from concurrent.futures import Executor
from numbers import Integral, Real
from typing import Any

import numpy as np

from fuzzydata.core.runtime.errors import FuzzyDataError, FuzzyTypeError, listing, show, suggest

_REAL = (float, int, Real)  # the first two are much quicker to test


def check_number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Require a finite number within the given limits."""
    real = isinstance(value, _REAL) and not isinstance(value, bool)
    number = float(value) if real else math.nan  # type: ignore[arg-type]
    if (
        math.isfinite(number)
        and (above is None or number > above)
        and (at_least is None or number >= at_least)
        and (below is None or number < below)
        and (at_most is None or number <= at_most)
    ):
        return number
    limits = {"above": above, "of at least": at_least, "below": below, "at most": at_most}
    wanted = " and".join(f" {word} {at:g}" for word, at in limits.items() if at is not None)
    error = FuzzyDataError if real else FuzzyTypeError
    raise error(f"{name} must be a finite number{wanted}, not {show(value)}.")


def check_count(name: str, value: object, *, at_least: int = 1, at_most: int | None = None) -> int:
    """Require a whole number within the given limits."""
    wanted = f"of at least {at_least}" if at_most is None else f"from {at_least} to {at_most}"
    message = f"{name} must be a whole number {wanted}, not {show(value)}."
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise FuzzyTypeError(message)
    if int(value) < at_least or (at_most is not None and int(value) > at_most):
        raise FuzzyDataError(message)
    return int(value)


def check_choice(name: str, value: object, options: Collection[str]) -> str:
    """Require one of the given words."""
    if isinstance(value, str) and value in options:
        return value
    hint = suggest(value, options)
    hint = f" {hint}" if hint.startswith("Did") else ""
    raise FuzzyDataError(f"{name} must be one of {listing(options, 20)}, not {show(value)}.{hint}")


def check_flag(name: str, value: object) -> bool:
    """Require True or False."""
    if not isinstance(value, bool | np.bool_):
        raise FuzzyTypeError(f"{name} must be True or False, not {show(value)}.")
    return bool(value)


def check_executor(executor: object) -> None:
    """Require None or an executor."""
    if executor is not None and not isinstance(executor, Executor):
        raise FuzzyTypeError(
            f"executor must be a concurrent.futures.Executor, not a {type(executor).__name__}. "
            "For Dask, pass client.get_executor()."
        )


def check_per_cluster(name: str, value: Any) -> tuple[float, ...] | None:
    """Require None, or a positive number for each cluster."""
    if value is None:
        return None
    if isinstance(value, str) or not np.iterable(value):
        raise FuzzyTypeError(f"{name} must hold one number for each cluster, not {show(value)}.")
    return tuple(check_number(f"Each of {name}", number, above=0) for number in value)
