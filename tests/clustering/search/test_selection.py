"""Choosing k and the parameters."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering.methods import METHODS
from tests.clustering.tables import groups, parts


def test_k_is_chosen_by_the_naive_index_of_each_separate_fit():
    frame, _ = groups(gap=6)
    fit = fd.cluster("~ .", frame, w=0.5)
    assert fit.k == 3
    assert fit.selection["k"].tolist() == [2, 3, 4, 5, 6]
    for k, value in zip(fit.selection["k"][:3], fit.selection["xb_pf"], strict=False):
        one = fd.cluster("~ .", frame, k=k, w=0.5)
        x, h = parts(frame), parts(one.prototypes)
        d, between = (((y[:, :, None] - h[:, None]) ** 2).sum(axis=(0, 3)) for y in (x, h))
        u, t = one.memberships.to_numpy(), one.typicalities.to_numpy()
        top = ((u**2 + (t / t.sum(axis=1, keepdims=True)) ** 2) * d).sum()
        assert value == pytest.approx(top / (len(frame) * between[between > 0].min()))


def test_the_grid_is_the_papers_and_the_least_index_wins():
    fit = fd.cluster("~ .", groups(sizes=(10, 10))[0], k=2, tune="grid")
    table = fit.selection
    assert len(table) == 5 * 5 * 70
    assert (table["a"] - table["b"]).abs().max() == 2
    best = table.loc[table.loc[table["skipped"] == "", "xb_pf"].idxmin()]
    assert best["chosen"]
    assert all(fit.params[name] == best[name] for name in ("m", "eta", "a", "b"))


def test_fast_tuning_improves_on_the_defaults_and_keeps_what_was_set():
    frame = fd.datasets.load_elnino()
    fit = fd.cluster("~ .", frame, k=2, tune="fast", m=1.6)
    assert fit.validity()["xb_pf"] < fd.cluster("~ .", frame, k=2, m=1.6).validity()["xb_pf"]
    assert fit.params["m"] == 1.6
    assert len(fit.selection) < 100
    again = fd.cluster("~ .", frame, k=2, method=fit.method)
    assert again.objective == fit.objective


@pytest.mark.parametrize("kind", [k for k in METHODS.values() if len(k._grid) > 1])
def test_tuning_keeps_a_parameter_that_was_set_to_its_default(kind):
    name = next(iter(kind._grid))
    method = pickle.loads(pickle.dumps(kind(**{name: getattr(kind(), name)})))
    fit = fd.cluster("~ .", groups()[0], 3, method, tune="fast")
    assert set(kind._grid) - set(fit.selection.columns) == {name}
    assert getattr(fit.method, name) == getattr(kind(), name)


def test_a_spelt_out_default_makes_no_call_an_error():
    frame = groups()[0]
    fit = fd.cluster("~ .", frame, 3, fd.clustering.FKM(m=2), tune="grid")
    assert fit.params["m"] == 2
    assert "Nothing was tuned" in " ".join(fit.notes)
    fit = fd.cluster("~ .", frame, 3, fd.clustering.PFKM(m=1.5), tune={"m": [1.6, 2]})
    assert fit.selection["m"].tolist() == [1.6, 2]


def test_fits_whose_rows_are_mostly_atypical_are_skipped_unless_all_are():
    frame, _ = groups()
    fit = fd.cluster("~ .", frame, k=3, tune={"b": [1, 50]})
    assert fit.selection["skipped"].str.contains("typical of no cluster").tolist() == [False, True]
    assert "rule was ignored" in " ".join(fd.cluster("~ .", frame, k=[2, 3, 4], b=50).notes)


def test_the_rule_on_typicalities_does_not_choose_k():
    # Uniform groups leave about half their rows below 0.5, however well they are fitted.
    tables = [fd.datasets.make_ferraro2017(k=3, contamination=0, seed=s).data for s in range(10)]
    fits = [fd.cluster("~ .", table) for table in tables]
    assert [fit.k for fit in fits] == [3] * 10
    waived = [(fit.typicalities.max(axis=1) < 0.5).mean() >= 0.5 for fit in fits]
    assert any(waived)
    assert ["rule was ignored" in " ".join(fit.notes) for fit in fits] == waived


def test_the_largest_k_tried_is_noted():
    assert "largest that was tried" in " ".join(fd.cluster("~ .", groups()[0], k=[2, 3]).notes)


def test_threads_and_executors_change_nothing():
    frame, _ = groups()
    one = fd.cluster("~ .", frame, tune="fast", n_jobs=1)
    with ThreadPoolExecutor(3) as pool:
        for options in ({"n_jobs": 4}, {"executor": pool}):
            other = fd.cluster("~ .", frame, tune="fast", **options)
            pd.testing.assert_frame_equal(one.selection, other.selection, check_exact=True)
            np.testing.assert_array_equal(one.memberships, other.memberships)


def test_a_progress_bar_appears_on_request_only(capsys):
    fd.cluster("~ .", groups()[0])
    assert capsys.readouterr().err == ""
    fd.cluster("~ .", groups()[0], progress=True)
    assert "5/5" in capsys.readouterr().err
