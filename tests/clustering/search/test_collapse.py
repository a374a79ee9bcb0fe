"""Where m was not given and the fit collapses, m is lowered."""

import dask.dataframe as dd
import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.clustering import FKM, PFKM
from tests.clustering.tables import answers, groups, likert, quietly, recovery

SURVEY = answers(30, 1)


def test_the_defaults_find_the_groups_of_a_long_survey():
    fit = fd.cluster("~ .", likert(SURVEY))
    assert fit.k == 3
    assert recovery(fit) > 0.97
    assert f"m was lowered from 1.5 to {fit.params['m']}" in fit.notes[0]
    table = fit.selection
    assert table["chosen"][table["silhouette"].idxmax()]
    assert table["xb_pf"][1] == pytest.approx(fit.validity()["xb_pf"])
    again = fd.cluster("~ .", likert(SURVEY), fit.k, fit.method)
    assert again.memberships.equals(fit.memberships)
    assert not again.notes


def test_an_index_that_was_named_still_chooses():
    table = fd.cluster("~ .", SURVEY, [2, 3, 4], index="xb_pf").selection
    assert "silhouette" not in table
    assert table["chosen"][table["xb_pf"].idxmin()]


@pytest.mark.parametrize(("items", "k"), [(12, 3), (20, 5), (40, 4), (60, 2)])
def test_surveys_do_as_well_as_with_kmeans(items, k):
    table = likert(answers(items, 1, k=k, seed=items))
    ours, hard = (recovery(fd.cluster("~ .", table, k, m), k) for m in ("pfkm", "kmeans"))
    assert ours > hard - 0.07


def test_the_first_m_that_is_sharp_enough_is_kept():
    sharp = [
        m
        for m in (1.3, 1.2, 1.1, 1.05)
        if quietly("~ .", SURVEY, 3, "fkm", m=m).validity()["mpc"] >= 0.5
    ]
    assert fd.cluster("~ .", SURVEY, 3, "fkm").params["m"] == sharp[0]


@pytest.mark.parametrize("method", ["fkm", "fcom", "relational", "upfc", "repulsion"])
def test_other_methods_with_a_fuzzifier_recover_too(method):
    fit = quietly("~ .", likert(SURVEY.iloc[:150]), 3, method)
    assert fit.params["m"] < 1.5
    assert recovery(fit) > 0.9


@pytest.mark.parametrize(
    "given", [{"m": 1.5}, {"method": PFKM(m=1.5)}, {"method": FKM(m=2)}, {"tune": {"m": [2, 3]}}]
)
def test_an_m_that_was_given_stays(given):
    with pytest.warns(fd.FuzzyDataWarning) as caught:
        fit = fd.cluster("~ .", likert(SURVEY), 3, **given)
    assert fit.params["m"] >= 1.5
    assert any("near 1/3" in str(each.message) for each in caught)


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize(("method", "m"), [("pfkm", 1.5), ("fkm", 2)])
def test_soft_memberships_alone_change_nothing(method, m, k):
    for table in (fd.datasets.load_wine(), fd.datasets.load_elnino()):
        ours = fd.cluster("~ .", table, k, method, standardize=True)
        pinned = fd.cluster("~ .", table, k, method, standardize=True, m=m)
        assert ours.memberships.equals(pinned.memberships)
        assert ours.notes == pinned.notes


def test_a_collapse_that_m_did_not_cause_is_still_a_warning():
    table = groups("crisp")[0]
    with pytest.warns(fd.FuzzyDataWarning):
        fit = fd.cluster("~ .", table, init=np.ones((2, 3)))
    assert fit.params["m"] == 1.5


def test_large_and_lazy_data_find_their_m_on_the_sample():
    table = answers(30, 1, n=9000)
    fit, lazy = (fd.cluster("~ .", t, 3, starts=2) for t in (table, dd.from_pandas(table, 2)))
    assert lazy.params["m"] == fit.params["m"] < 1.5
    assert recovery(fit) > 0.95
