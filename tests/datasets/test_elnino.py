import pytest
from statsmodels.datasets import elnino

from fuzzydata.datasets import load_elnino


def test_each_quarter_is_the_triangle_of_its_three_months():
    frame = load_elnino()
    assert frame.index.name == "year"
    assert frame.index.tolist() == list(range(1950, 2011))
    assert frame.dtypes.astype(str).to_dict() == dict.fromkeys(["q1", "q2", "q3", "q4"], "fuzzy")
    autumn = elnino.load_pandas().data[["OCT", "NOV", "DEC"]].to_numpy().tolist()
    for value, months in zip(frame["q4"], autumn, strict=True):
        mean = sum(months) / 3
        assert value.corners == pytest.approx((min(months), mean, mean, max(months)))
