import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.datasets import make_ferraro2017
from tests.clustering.tables import parts

OUTLIERS = {
    2: {(1, 1): 24, (-4, 0): 24, (0, 4): 24},
    3: {(1, 1): 12, (3, 3): 12, (-4, 0): 24, (0, 4): 24},
}


@pytest.mark.parametrize("structure", ["centres", "spreads"])
@pytest.mark.parametrize("k", [2, 3])
def test_each_group_is_uniform_on_the_papers_ranges(k, structure):
    data, classes, truth = make_ferraro2017(240, k=k, p=8, structure=structure, contamination=0.3)
    values = parts(data) - np.array([0, 1, 0, 0])[:, None, None]
    shift = np.floor(values)
    assert (shift == shift[[0, 0, 2, 2], :, :1]).all()
    assert (values - shift).var() == pytest.approx(1 / 12, rel=0.05)
    for g in range(k + 1):
        found, counts = np.unique(shift[::2, classes == g, 0].T, axis=0, return_counts=True)
        raised = (2 * g - 2, 0) if structure == "centres" else (0, 2 * g - 2)
        expected = {raised: 168 // k} if g else OUTLIERS[k]
        assert dict(zip(map(tuple, found), counts, strict=True)) == expected
        if g:
            assert parts(truth)[:, g - 1] == pytest.approx(
                parts(data)[:, classes == g].mean(axis=1)
            )


def test_any_size_is_shared_evenly_and_the_seed_decides():
    data, classes, _ = make_ferraro2017(11, k=4, contamination=0)
    assert classes.value_counts().to_dict() == {1: 3, 2: 3, 3: 3, 4: 2}
    assert data.equals(make_ferraro2017(11, k=4, contamination=0).data)
    assert not data.equals(make_ferraro2017(11, k=4, contamination=0, seed=1).data)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"structure": "centers"}, "Did you mean 'centres'"),
        ({"contamination": 10}, "below 1"),
        ({"n": 2, "k": 3}, "too few rows"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        make_ferraro2017(**options)
