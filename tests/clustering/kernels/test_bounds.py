"""Compiled code checks no index, so each of its callers must."""

from dataclasses import replace

import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.clustering._engine.rows import Block
from fuzzydata.clustering._engine.state import State

X = np.random.default_rng(0).normal(size=(40, 3))
BLOCK = Block.of(X)
STATE = State(X[:2].copy(), each={"gamma": np.ones(2)})


@pytest.mark.parametrize(
    ("block", "state", "split"),
    [
        (BLOCK, replace(STATE, prototypes=np.zeros((2, 900))), 3),
        (BLOCK, replace(STATE, prototypes=np.zeros((0, 3))), 3),
        (BLOCK, replace(STATE, each={"gamma": np.ones(1)}), 3),
        (BLOCK, STATE.sharing(noise=1.0), 3),  # one more cluster than there are reaches
        (BLOCK, STATE.sharing(noise=-1.0), 3),
        (BLOCK, STATE, 4),
        (replace(BLOCK, stop=41), STATE, 3),
        (replace(BLOCK, start=-1), STATE, 3),
        (replace(BLOCK, all_weights=np.ones(39)), STATE, 3),
        (replace(BLOCK, all_away=np.ones(39)), STATE, 3),
    ],
)
def test_the_pass_refuses_arrays_that_do_not_match(block, state, split):
    method = fd.clustering.PFKM()
    assert method._degrees(BLOCK, STATE, 3).typicalities.shape == (40, 2)
    with pytest.raises(fd.FuzzyDataError, match="do not match"):
        method._degrees(block, state, split)


@pytest.mark.parametrize(
    ("prototypes", "shared"),
    [
        (np.zeros((2, 900)), {}),
        (X[:2], {"values": np.zeros((1, 40))}),
        (X[:2], {"values": np.zeros((3, 0)), "below": np.zeros((3, 1))}),
        (X[:2], {"below": np.zeros((3, 2))}),
        (X[:2], {"below": np.zeros(41)}),
    ],
)
def test_fcom_refuses_arrays_that_do_not_match(prototypes, shared):
    ranks = {"values": np.sort(X.T), "below": np.tile(np.arange(41.0), (3, 1))}
    method, state = fd.clustering.FCOM(), STATE.sharing(scale=1, rounding=0, done=1, **ranks)
    assert method._degrees(BLOCK, state, 3).typicalities.shape == (40, 2)
    with pytest.raises(fd.FuzzyDataError, match="do not match"):
        method._degrees(BLOCK, replace(state, prototypes=prototypes).sharing(**shared), 3)
