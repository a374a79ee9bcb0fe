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


def answers(items, sd, n=300, k=3, seed=0):
    """A survey's plain answers from 1 to 5. Row i is in group i % k."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(1.5, 4.5, (k, items))[np.arange(n) % k] + rng.normal(0, sd, (n, items))
    return pd.DataFrame(x.round().clip(1, 5)).add_prefix("q")


def likert(table):
    """Those answers as triangles."""
    return table.apply(lambda column: fd.likert(column, 5))


def recovery(fit, k=3):
    """The adjusted Rand index against groups that take turns, as those of `answers` do."""
    return fd.validity.adjusted_rand(np.arange(len(fit.labels)) % k, fit.labels)
