"""Seeded tables for the tests of clustering."""

import warnings

import numpy as np
import pandas as pd

import fuzzydata as fd

KINDS = ["crisp", "interval", "triangular", "trapezoidal"]


def groups(kind="trapezoidal", sizes=(30, 30, 30), p=3, gap=10.0, seed=0):
    """Clear groups in ascending order, and each row's group from 1. Trapezoids are lopsided."""
    rng = np.random.default_rng(seed)
    truth = np.repeat(np.arange(len(sizes)), sizes)
    columns = {}
    for j in range(p):
        middle = gap * truth * (1.0 if j % 2 == 0 else 0.5) + rng.normal(size=len(truth))
        core, left, right = rng.uniform(0.2, 1.2, size=(3, len(truth)))
        columns[f"x{j + 1}"] = {
            "crisp": middle,
            "interval": fd.interval(middle - core, middle + core),
            "triangular": fd.sym(middle, left),
            "trapezoidal": fd.lr(middle - core, middle + core, left, 3 * right),
        }[kind]
    return pd.DataFrame(columns), truth + 1


def parts(frame):
    """c1, c2, l and r of a table of fuzzy columns, each as rows by variables."""
    return np.array(
        [
            np.column_stack([getattr(column.fuzzy, part) for _, column in frame.items()])
            for part in ("c1", "c2", "l", "r")
        ]
    )


def quietly(*arguments, **options):
    """`fd.cluster`, for fits whose grave notes are beside the point."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fd.FuzzyDataWarning)
        return fd.cluster(*arguments, **options)
