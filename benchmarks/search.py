"""Choosing parameters on small data, against the same fits in plain NumPy."""

import itertools
import warnings
from functools import partial

import numpy as np
import pandas as pd
from _timing import fuzzy_blobs, medians, report, seconds

import fuzzydata as fd

EXPONENTS = np.arange(1.5, 2.6, 0.25)
WEIGHTS = [pair for pair in itertools.product(np.arange(1, 11) / 2, repeat=2) if np.ptp(pair) <= 2]


def matrix(frame: pd.DataFrame) -> np.ndarray:
    """Rows by columns: every c1 and c2, then every l and r."""
    return frame.fuzzy.to_xarray().to_numpy().transpose(0, 2, 1).reshape(len(frame), -1)


def numpy_fit(x, h, w, m, eta=2.0, a=1.0, b=0.0, gamma=1.0):
    """One fit by the formulas, to the package's tolerance, with its d², u and t."""
    half, size = x.shape[1] // 2, np.median(np.linalg.norm(x, axis=1))
    for _ in range(1000):
        gaps = x[:, None] - h
        dc = np.einsum("igj,igj->ig", gaps[..., :half], gaps[..., :half])
        ds = np.einsum("igj,igj->ig", gaps[..., half:], gaps[..., half:])
        d = w**2 * dc + (1 - w) ** 2 * ds
        u = d ** (-1 / (m - 1))
        u /= u.sum(axis=1, keepdims=True)
        t = 1 / (1 + (b * d / gamma) ** (1 / (eta - 1)))
        v = a * u**m + b * t**eta
        old, h = h, v.T @ x / v.sum(axis=0)[:, None]
        w = max((v * ds).sum() / (v * (dc + ds)).sum(), 0.5)
        if (np.linalg.norm(h - old, axis=1) / (size + np.linalg.norm(h, axis=1))).max() <= 1e-7:
            break
    return h, w, d, u, t


def numpy_grid(x, start):
    """`xb_pf` of each point of the grid."""
    values = []
    for m in EXPONENTS:
        first, first_w, d, u, _ = numpy_fit(x, start, 0.5, m)
        gamma = (u**m * d).sum(axis=0) / (u**m).sum(axis=0)
        for (a, b), eta in itertools.product(WEIGHTS, EXPONENTS):
            h, w, d, u, t = numpy_fit(x, first, first_w, m, eta, a, b, gamma)
            gaps = ((h[:, None] - h) * np.repeat([w, 1 - w], x.shape[1] // 2)) ** 2
            least = gaps.sum(axis=2)[np.triu_indices(len(h), 1)].min()
            values.append(((u**2 + (t / t.sum(axis=1)[:, None]) ** 2) * d).sum() / len(x) / least)
    return values


def grid(frame: pd.DataFrame) -> dict[str, float]:
    """Seconds for the grid at k=3, once it is seen to give the same values both ways."""
    x, start = matrix(frame), matrix(fd.cluster("~ .", frame, 3, "fkm", m=1.5).prototypes)
    x, start = x - np.median(x, axis=0), start - np.median(x, axis=0)
    search = partial(fd.cluster, "~ .", frame, 3, tune="grid")
    # Where prototypes coincide the index is a ratio to rounding error, and its inverse is 0.
    ours, plain = 1 / search().selection["xb_pf"], 1 / np.array(numpy_grid(x, start))
    agree = np.isclose(ours, plain, rtol=1e-4, atol=1e-9).mean()
    jobs = {
        "plain NumPy": partial(numpy_grid, x, start),
        "fuzzydata": search,
        "one thread": partial(search, n_jobs=1),
    }
    times = medians({name: partial(seconds, job) for name, job in jobs.items()})
    faster = times["plain NumPy"] / times["fuzzydata"]
    return {**times, "times faster": faster, "share of equal values": agree}


def main() -> None:
    """Time the grid and the fast search."""
    warnings.simplefilter("ignore", fd.FuzzyDataWarning)
    tables = {
        f"{structure}, separation {step}": fd.datasets.make_ferraro2017(
            240, k=3, p=8, structure=structure, separation=step
        ).data
        for structure in ("centres", "spreads")
        for step in (1, 2)
    }
    times = pd.DataFrame({name: grid(frame) for name, frame in tables.items()}).T
    report('Seconds for tune="grid": 1,750 fits of 240 rows by 8 trapezoidal variables', times)

    wide = fuzzy_blobs(450, 12, 3, core=0.0, gap=1.0)
    fast = medians({"seconds": lambda: seconds(lambda: fd.cluster("~ .", wide, tune="fast"))})
    report('tune="fast": k from 2 to 6, 450 rows by 12 triangular variables', fast)


if __name__ == "__main__":
    main()
