"""Seeded tables with and without groups, on which the automatic answer is tried."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator

import fuzzydata as fd

Planted = tuple[np.ndarray | pd.DataFrame, np.ndarray]


def rated(x: np.ndarray, levels: int = 5) -> pd.DataFrame:
    """Numbers as answers on a rating scale."""
    answers = pd.DataFrame(x.round().clip(1, levels)).add_prefix("q")
    return answers.apply(lambda column: fd.likert(column, levels))


def survey(rng: Generator, n: int = 480, items: int = 14, k: int = 4) -> Planted:
    """Groups that answer differently."""
    truth = np.arange(n) % k
    return rated(rng.uniform(1.5, 4.5, (k, items))[truth] + rng.normal(0, 0.9, (n, items))), truth


def apart(rng: Generator, distance: float, rows: int, p: int = 5, k: int = 3) -> Planted:
    """Normal groups of so many rows each, `distance` deviations apart, in unlike units."""
    truth = np.arange(rows * k) % k
    centres = np.linalg.qr(rng.normal(size=(p, p)))[0][:k] * distance / np.sqrt(2)
    return (centres[truth] + rng.normal(size=(rows * k, p))) * 10 ** rng.uniform(-2, 2, p), truth


WITHOUT_GROUPS: dict[str, Callable[[Generator], np.ndarray | pd.DataFrame]] = {
    "round": lambda rng: rng.normal(size=(300, 4)),
    "long": lambda rng: rng.normal(size=(400, 5)) @ rng.normal(size=(5, 5)),
    "flat": lambda rng: rng.random((500, rng.integers(2, 4))),
    "skewed": lambda rng: np.exp(0.8 * rng.normal(size=(400, 3))),
    "heavy tails": lambda rng: rng.standard_t(3, (300, 4)),
    "wide": lambda rng: rng.normal(size=(60, 40)),
    "small": lambda rng: rng.normal(size=(30, 3)),
    "one trait": lambda rng: rated(rng.normal(3, 1, (500, 1)) + rng.normal(0, 0.7, (500, 10))),
    "three items": lambda rng: rated(rng.normal(3, 1, (600, 3))),
}
WITH_GROUPS: dict[str, Callable[[Generator], Planted]] = {
    "6 apart, 100 rows each": lambda rng: apart(rng, 6, 100),
    "6 apart, 25 rows each": lambda rng: apart(rng, 6, 25),
    "4 apart, 100 rows each": lambda rng: apart(rng, 4, 100),
    "3 apart, 100 rows each": lambda rng: apart(rng, 3, 100),
    "a survey of 14 items": survey,
}
