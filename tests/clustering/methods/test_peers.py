"""Converged fits of R's fclust, e1071, cluster and ppclust, each named in peers.json."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.clustering.tables import quietly

PEERS = json.loads(Path(__file__).with_name("peers.json").read_text(encoding="utf-8"))


def name(case):
    return "-".join([case["dataset"], *(f"{value}"[:8] for value in case["call"].values())])


@pytest.mark.parametrize("case", PEERS["cases"], ids=name)
def test_a_fit_equals_the_peers(case):
    data = PEERS["datasets"][case["dataset"]]
    frame = pd.DataFrame(data["rows"], columns=data["columns"]).assign(known=data["classes"])
    start = {"init": case["init"]}
    if case["init"] is None:
        start = {"init_memberships": data["start_memberships"]}
    fit = quietly("known ~ .", frame, tol=1e-12, max_iter=20000, **start, **case["call"])
    for member, expected in case["expect"].items():
        ours = getattr(fit, member)
        if member == "validity":
            ours, expected = ours()[list(expected)], list(expected.values())
        elif member in ("memberships", "typicalities"):
            ours = ours.iloc[np.r_[:5, -5:0]]
        np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-5, err_msg=member)
