"""On many rows, a sample rules out hopeless k, and changes nothing else."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering._search import screening
from fuzzydata.clustering._search.selection import Candidate
from tests.clustering.tables import groups, quietly


@pytest.fixture(scope="module")
def frame():
    return groups("crisp", sizes=(20_000, 12_000, 3000), p=2, gap=7)[0]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "fkm", "index": "calinski_harabasz", "weights": np.arange(35_000) % 3},
        {"method": "kmeans", "index": "silhouette"},
        {"method": "fkm", "index": "pc", "tune": {"m": [1.5, 2]}},
    ],
)
def test_the_choice_and_its_fit_are_those_of_a_full_search(frame, options, monkeypatch):
    quick = quietly("~ .", frame, [2, 3, 5], starts=2, **options)
    monkeypatch.setattr(screening, "LEAST_ROWS", len(frame))
    full = quietly("~ .", frame, [2, 3, 5], starts=2, **options)
    assert "ruled out" in " ".join(quick.notes)
    assert "ruled out" not in " ".join(full.notes)
    pd.testing.assert_frame_equal(quick.prototypes, full.prototypes, check_exact=True)
    ours, theirs = quick.selection, full.selection
    pd.testing.assert_frame_equal(ours[ours["chosen"]], theirs[theirs["chosen"]])
    np.testing.assert_allclose(ours["objective"], theirs["objective"], rtol=0.1)


def test_the_note_names_the_k_and_an_executor_changes_nothing(frame):
    fit = fd.cluster("~ .", frame, [3, 5, 6], "fkm", starts=1)
    assert "ruled out k=5, 6," in " ".join(fit.notes)
    with ThreadPoolExecutor(2) as pool:
        spread = fd.cluster("~ .", frame, [3, 5, 6], "fkm", starts=1, executor=pool)
    pd.testing.assert_frame_equal(spread.selection, fit.selection)


@pytest.mark.parametrize(
    ("in_full", "expected"),
    [(1.0, [1, 4]), (1.2, [1, 2, 4]), (9.0, [1, 2, 3, 4]), (np.nan, [1])],
)
def test_the_less_exact_the_sample_proves_the_more_are_fitted(in_full, expected):
    def candidate(value, estimated=True):
        return Candidate(fd.clustering.FKM(), 2, object(), value, estimated=estimated)

    first = [candidate(value) for value in (1.0, 1.1, 1.5, 8.0, np.nan)]
    now = [candidate(in_full, estimated=False), *first[1:]]
    assert screening.contenders(now, first, "xb") == expected
