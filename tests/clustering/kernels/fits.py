"""Run as a script: fits that reach every part of the pass, under the environment's settings."""

import json
import sys

import numpy as np

import fuzzydata as fd
from fuzzydata.clustering._kernels import jit, sweep
from tests.clustering.tables import groups, quietly

CASES = {
    "fkm": {"m": 1.7, "noise": 6.0},
    "pfkm": {"tune": {"eta": [1.3, 2]}},
    "entropy": {},
    "fcom": {},
    "gk": {},
    "sapcm": {},
}


def figures(name):
    """A fit's history and degrees. Its 83 rows end in a short tile at every width."""
    frame, weights = groups(gap=4)[0][:83], np.random.default_rng(0).random(83)
    options = {"starts": 1, "max_iter": 6, "weights": weights, **CASES[name]}
    fit = quietly("~ .", frame, k=3, method=name, **options)
    degrees = fit.memberships if fit.memberships is not None else fit.typicalities
    return [*fit.history, *degrees.to_numpy().ravel()]


def hits():
    """Whether the pass came from the cache, after a fit that must be right."""
    fit = fd.cluster("~ .", np.array([[0.0], [0.0], [9.0]]), 2, "fkm")
    assert fit.labels.tolist() == [1, 1, 2]
    return len(jit._built[sweep.sweep].stats.cache_hits)


if __name__ == "__main__":
    print(json.dumps({name: figures(name) for name in sys.argv[1:]} or hits()))
