"""The made-up survey of the tutorial."""

import pytest

import fuzzydata as fd

SCALE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


def test_a_seed_fixes_the_file(tmp_path):
    for name, seed in {"a": 1, "b": 1, "c": 2}.items():
        fd.datasets.write_survey(tmp_path / name, n=30, seed=seed)
    a, b, c = ((tmp_path / name).read_bytes() for name in "abc")
    assert a == b != c


def test_the_classes_describe_the_rows_of_the_file(tmp_path):
    classes = fd.datasets.write_survey(tmp_path / "a.csv", n=600, seed=3)
    answers = fd.read(tmp_path / "a.csv", index="Respondent ID", na_values={"Age": [-1]})
    assert answers.index.tolist() == classes.index.tolist()
    assert answers["Age"].isna().any()

    items = answers.filter(like=" - ").rename(columns=lambda name: name.split(" - ")[1])
    assert set(items.stack().dropna()) == {*SCALE, "Don't know"}
    ticks = items.apply(lambda item: item.map(dict(zip(SCALE, range(1, 6), strict=True))))
    keenest = ticks[classes > 0].groupby(classes).mean().idxmax()
    assert keenest[["novels", "picture books", "desks"]].tolist() == [1, 2, 3]
    assert (classes == 0).sum() == 6
    assert set(ticks[classes == 0].stack().dropna()) == {1, 5}


def test_a_bad_size_writes_nothing(tmp_path):
    with pytest.raises(fd.FuzzyDataError, match="n must be"):
        fd.datasets.write_survey(tmp_path / "a.csv", n=0)
    assert not list(tmp_path.iterdir())
