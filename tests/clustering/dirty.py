"""Crisp groups among outliers, for the tests of robust methods."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def scattered(seed, sizes=(60, 60, 60), p=2, scatter=0.0, typo=None):
    """Rows, the groups of the clean ones (which come first), and the centres.

    A share `scatter` of the rows is uniform over a far wider box, and a last row has the `typo`.
    """
    rng = np.random.default_rng(seed)
    centres = np.pad([[0, 0], [8, 0], [0, 8]], [(0, 0), (0, p - 2)])[: len(sizes)]
    truth = np.repeat(np.arange(len(sizes)), sizes)
    clean = centres[truth] + rng.normal(size=(len(truth), p))
    far = rng.uniform(-50, 50, (round(len(truth) * scatter / (1 - scatter)), p))
    wild = [] if typo is None else [[typo, *clean[0, 1:]]]
    return np.array([*clean, *far, *wild]), truth, centres


def centre_error(found, true):
    """The Frobenius norm of the difference between centres, matched at their best."""
    squares = ((np.asarray(found)[:, None] - np.asarray(true)) ** 2).sum(axis=2)
    return np.sqrt(squares[linear_sum_assignment(squares)].sum())
