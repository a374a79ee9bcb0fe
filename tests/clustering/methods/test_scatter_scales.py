"""Methods with scatter matrices on rating scales, and on variables in very different units."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering import GG, GK, Contrast
from tests.clustering.tables import answers, likert, quietly, recovery

METHODS = {"gk": GK(), "gg": GG()} | {c: Contrast(criterion=c) for c in ("determinant", "product")}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
BRACKETS = {
    level: fd.interval(level - 0.1 * level**2, level + 0.1 * level**2) for level in range(1, 6)
}


@every_method
@pytest.mark.parametrize("levels", [5, BRACKETS], ids=["triangles", "brackets"])
def test_spreads_that_follow_from_the_answer_cost_nothing(method, levels):
    table = answers(4, 0.8).apply(lambda column: fd.likert(column, levels))
    fit = fd.cluster("~ .", table, k=3, method=method)
    plain = fd.cluster("~ .", answers(4, 0.8), k=3, method=method)
    assert recovery(fit) > max(recovery(plain) - 0.03, 0.6)
    assert not fit.notes


def test_a_new_answer_with_a_spread_off_the_scale_is_an_outlier():
    table = likert(answers(4, 0.8))
    fit = fd.cluster("~ .", table, k=3, method="gk")
    new = table.loc[[fit.outlier_scores.idxmin()] * 2].reset_index(drop=True)
    peak = new["q0"].fuzzy.c1[1]
    new.loc[1, "q0"] = fd.tri(peak - 30, peak, peak + 30)
    assert fit.predict(new).outliers.tolist() == [False, True]


def test_spreads_that_tell_groups_apart_on_tied_centres_are_kept():
    rng = np.random.default_rng(0)
    spread = rng.normal(1 + 2 * (np.arange(200) % 2), 0.2)
    table = pd.DataFrame({"x": fd.sym(rng.integers(1, 4, 200), spread)})
    assert recovery(fd.cluster("~ .", table, k=2, method="gk"), 2) == 1


def apart():
    x = np.random.default_rng(1).normal(size=(300, 4))
    x[:, :2] += 9 * np.eye(3)[np.arange(300) % 3, :2]
    return pd.DataFrame(x)


@every_method
@pytest.mark.parametrize("units", [[1, 1, 1000, 50], [1e-6, 1, 8, 1], [1, 1, 1, 1e9]], ids=str)
def test_units_change_neither_the_groups_nor_the_outliers(method, units):
    fit, plain = (fd.cluster("~ .", x, k=3, method=method) for x in (apart() * units, apart()))
    assert recovery(fit) == 1
    np.testing.assert_allclose(fit.outlier_scores, plain.outlier_scores, atol=1e-3)
    assert not fit.notes


def test_units_are_still_named_where_they_have_a_say():
    table = apart() * [1, 1, 1000, 1]
    assert "no say in the choice of k" in fd.cluster("~ .", table, [2, 3], "gg").notes[0]
    shrunk = fd.cluster("~ .", table, 2, "gk", shrink=0.5)
    assert any("no say." in note for note in shrunk.notes)


def test_prototypes_that_do_coincide_are_named():
    table = apart() * [1, 1, 1000, 1]
    fit = quietly("~ .", table, method="gk", init_memberships=np.full((300, 2), 0.5))
    assert "coincide" in fit.notes[0]
