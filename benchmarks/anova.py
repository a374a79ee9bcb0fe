"""The level and power of `fd.anova`, by simulation. Run with ``python benchmarks/anova.py``.

The figures are seeded counts, and do not depend on the machine.
"""

import argparse
import gc
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

import fuzzydata as fd

LEVEL = 0.05


@dataclass(frozen=True)
class Design:
    """Groups whose means are equal, but for a `shift` or a `widening` of the last one."""

    title: str
    sizes: tuple[int, ...]
    deviations: tuple[float, ...] | float = 1
    kind: str = "normal"
    shift: float = 0
    widening: float = 0

    def draw(self, rng: np.random.Generator) -> pd.DataFrame:
        """One data set: a fuzzy `y` and its `group`."""
        group = np.repeat(np.arange(len(self.sizes)), self.sizes)
        n, last = len(group), group == len(self.sizes) - 1
        noise = rng.exponential(size=n) - 1 if self.kind == "skewed" else rng.normal(size=n)
        centre = np.broadcast_to(self.deviations, len(self.sizes))[group] * noise
        centre += self.shift * last
        if self.kind == "likert":
            y = fd.likert(np.clip(np.round(centre + 3), 1, 5), 5)
        else:
            core, left, right = rng.exponential(size=(3, n))
            extra = self.widening * last
            y = fd.lr(centre - core / 2, centre + core / 2, left + extra, right + extra)
        return pd.DataFrame({"y": y, "group": group})


DESIGNS = [
    Design("equal means", (30, 30)),
    Design("equal means", (30, 30, 30, 30)),
    Design("equal means", (5, 5, 5)),
    Design("equal means, deviations 4, 1", (15, 90), (4, 1)),
    Design("equal means, deviations 4, 2, 1", (10, 20, 60), (4, 2, 1)),
    Design("equal means, deviations 1, 2, 4", (10, 20, 60), (1, 2, 4)),
    Design("equal means, skewed", (30, 30, 30), kind="skewed"),
    Design("equal means, skewed, deviations 4, 2, 1", (10, 20, 60), (4, 2, 1), "skewed"),
    Design("equal means, skewed, deviations 4, 2, 1", (50, 100, 300), (4, 2, 1), "skewed"),
    Design("equal means, five-point answers", (20, 40, 80), kind="likert"),
    Design("last shifted by 0.5", (30, 30, 30), shift=0.5),
    Design("last shifted by 1", (30, 30, 30), shift=1),
    Design("last shifted by 0.5, five-point answers", (20, 40, 80), kind="likert", shift=0.5),
    Design("last with spreads wider by 2", (30, 30, 30), widening=2),
]


def rejections(design: Design, runs: int, resamples: int, seed: int) -> np.ndarray:
    """The shares of data sets in which the test, any adjusted pair, and the usual F reject."""
    rng = np.random.default_rng(seed)
    pvalues = np.empty((runs, 3))
    for run in range(runs):
        df = design.draw(rng)
        test = fd.anova("y ~ group", df, resamples=resamples, seed=run)
        centroids = np.split(df["y"].fuzzy.defuzzify().to_numpy(), np.cumsum(design.sizes)[:-1])
        if not run:
            gc.freeze()  # statsmodels collects garbage at each correction, which would dominate
        pair = test.pairwise["adjusted"].min()
        pvalues[run] = test.pvalue, pair, stats.f_oneway(*centroids).pvalue
    return (pvalues <= LEVEL).mean(axis=0)


def main() -> None:
    """Print a Markdown table of rejection rates."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="data sets for each design")
    parser.add_argument("--resamples", type=int, default=999)
    options = parser.parse_args()
    error = np.sqrt(LEVEL * (1 - LEVEL) / options.runs)
    print(f"Rejections at {LEVEL:.0%}; the standard error of a true {LEVEL:.0%} is {error:.1%}.\n")
    print("| groups | sizes | `fd.anova` | any pair | F on centroids |\n|---|---|---|---|---|")
    for seed, design in enumerate(DESIGNS):
        shares = rejections(design, options.runs, options.resamples, seed)
        cells = [design.title, ", ".join(map(str, design.sizes)), *(f"{s:.1%}" for s in shares)]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
