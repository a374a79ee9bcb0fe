import pandas as pd
import pytest
from statsmodels.datasets import anes96

import fuzzydata as fd


@pytest.mark.parametrize(
    ("ours", "theirs", "first"),
    [
        ("ideology", "selfLR", 1),
        ("clinton", "ClinLR", 1),
        ("dole", "DoleLR", 1),
        ("party", "PID", 0),
    ],
)
def test_each_tick_is_a_triangle_that_stays_on_the_scale(ours, theirs, first):
    ticks = anes96.load_pandas().data[theirs] - first + 1
    expected = [fd.tri(max(tick - 1, 1), tick, min(tick + 1, 7)) for tick in ticks]
    assert fd.datasets.load_election()[ours].tolist() == expected


def test_covariates_are_the_surveys_own():
    df, survey = fd.datasets.load_election(), anes96.load_pandas().data
    covariates = ["age", "educ", "income"]
    assert df.index.equals(pd.RangeIndex(1, 945))
    assert (df[covariates].to_numpy() == survey[covariates].to_numpy()).all()
    assert (df["vote"] == "Dole").tolist() == (survey["vote"] == 1).tolist()
    assert df["vote"].cat.categories.tolist() == ["Clinton", "Dole"]
