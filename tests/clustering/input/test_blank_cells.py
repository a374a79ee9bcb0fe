import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from fuzzydata.clustering._dask import table as lazy
from fuzzydata.clustering._input.table import prepare


def holey(n=60):
    r = np.random.default_rng(0)
    x = pd.DataFrame(r.normal(5, 2, (n, 3)), columns=list("abc")).mask(r.random((n, 3)) < 0.3)
    return x.assign(same=1.0, w=r.integers(0, 4, n))


@pytest.mark.parametrize("n", [60, 9000])
def test_blank_cells_are_marked_and_hold_the_mean(n):
    frame = holey(n)
    data = prepare("~ .", frame, False, "keep", "w")
    x = frame[list("abc")]
    assert (data.used == x.notna().any(axis=1)).all()
    rows, x, w = data.rows(), x[data.used], frame["w"][data.used]
    means = x.mul(w, axis=0).sum() / x.notna().mul(w, axis=0).sum()
    np.testing.assert_array_equal(rows.whole.present, x.notna())
    np.testing.assert_allclose(rows.whole.coverage, x.notna().mean(axis=1))
    np.testing.assert_allclose(rows.whole.x + data.space.origin[0, :3], x.fillna(means))
    np.testing.assert_array_equal(rows.sample.present, x[w > 0].notna())
    np.testing.assert_allclose(rows.moments[1], x.loc[x.index.repeat(w)].var(ddof=0))


def test_complete_data_have_no_marks():
    assert prepare("~ .", holey().dropna(), False, "keep", None).rows().whole.present is None


def test_dask_reads_the_same_cells():
    frame = holey().assign(a=lambda t: fd.interval(t["a"], t["a"] + t["a"].abs()))
    formula = "~ a + b + c + same"
    ours = prepare(formula, frame, True, "keep", "w").rows()
    theirs = lazy.prepare(formula, dd.from_pandas(frame, 4), True, "keep", "w").rows
    assert theirs.n == ours.n
    np.testing.assert_array_equal(theirs.sample.present, ours.sample.present)
    np.testing.assert_allclose(theirs.moments[1], ours.moments[1])
    np.testing.assert_allclose(theirs.space.means, ours.space.means)


def test_a_variable_without_values_is_named():
    with pytest.raises(fd.FuzzyDataError, match="Every value of 'b' is missing"):
        prepare("~ .", holey().assign(b=np.nan), False, "keep", None)


def test_a_method_that_needs_complete_rows_says_so():
    with pytest.raises(fd.FuzzyDataError, match="'gk' needs complete rows"):
        fd.cluster("~ .", holey(), k=2, method="gk", missing="keep")
