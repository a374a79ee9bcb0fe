import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd


def test_each_word_gives_its_corners():
    assert fd.interval(1, 2).corners == (1, 1, 2, 2)
    assert fd.tri(0.1, 0.7, 0.9).corners == (0.1, 0.7, 0.7, 0.9)
    assert fd.sym(5, 2).corners == (3, 5, 5, 7)
    x = fd.lr(2, 3, 1, 4)
    assert (x, x.c1, x.c2, x.l, x.r) == (fd.trap(1, 2, 3, 7), 2, 3, 1, 4)


def test_series_are_matched_by_label_or_refused():
    low, high = pd.Series({"a": 1, "b": 5}), pd.Series({"b": 6, "a": 2})
    s = fd.interval(low, high, name="x", sides="cosine")
    assert (s.name, s.dtype) == ("x", "fuzzy[cosine]")
    assert s.to_dict() == {"a": fd.interval(1, 2), "b": fd.interval(5, 6)}
    with pytest.raises(fd.FuzzyDataError, match="not all have 'b', 'c'"):
        fd.interval(low, high.rename({"b": "c"}))
    with pytest.raises(fd.FuzzyDataError, match="differ in length: 2, 1"):
        fd.interval(low, [9])


def test_a_row_without_any_data_is_missing():
    assert fd.tri(None, np.nan, pd.NA) is pd.NA
    assert fd.sym(pd.Series([1, None], dtype="Int64"), 0.5).isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("word", "row", "message"),
    [
        ("tri", (3, 2, 4), r"tri\(3, 2, 4\) is out of order"),
        ("sym", (1, -1e-30), r"sym\(1, -1e-30\) has a negative spread"),
        ("interval", (1, np.inf), r"interval\(1, inf\) is not finite"),
        ("interval", (1, None), r"interval\(1, nan\) has only some"),
        ("interval", (1, "2"), "high must be a crisp number, not '2'"),
    ],
)
def test_invalid_values_are_named_with_column_and_row(word, row, message):
    parts = [pd.Series([0, value], index=[1982, 1983]) for value in row]
    with pytest.raises(fd.FuzzyDataError, match=f"column 'q1', row 1983: {message}"):
        getattr(fd, word)(*parts, name="q1")


def test_an_array_checks_and_copies_its_corners_and_lends_them_read_only():
    corners = np.arange(8.0).reshape(4, 2)
    array = fd.FuzzyArray(corners)
    corners[0] = 99
    assert (array[0], array.nbytes) == (fd.trap(0, 2, 4, 6), 64)
    assert np.shares_memory(array.corners, array.corners)
    assert not array.corners.flags.writeable
    with pytest.raises(fd.FuzzyDataError, match="out of order"):
        fd.FuzzyArray(corners)
    with pytest.raises(fd.FuzzyDataError, match=r"shape \(4, n\)"):
        fd.FuzzyArray(corners.T)


WORDS = ["low", "fair", "very good"]


@pytest.mark.parametrize(
    ("answers", "levels"),
    [
        ([1, 2, None, 3], 3),
        (["1", " 2.0", " ", 3], 3),
        (["none", "some", "N/A", "all"], ["None", "some", "all"]),
        ([1, 2, 9, 3], {1: (1, 1, 2), 2: [1, 2, 3], 3: (2, 3, 3.0), 9: None}),
        ([9, 8, None, 7], [9, 8, 7]),
        (["LOW", " fair", None, "Very  good"], WORDS),
        (pd.Categorical.from_codes([0, 1, -1, 2], WORDS, ordered=True), None),
        (list("abxc"), {"a": "(1, 1, 2)", "b": fd.sym(2, 1), "c": "(2, 3, 3)", "x": None}),
    ],
)
def test_likert_answers_become_triangles(answers, levels):
    s = fd.likert(pd.Series(answers, name="q"), levels)
    assert s.name == "q"
    assert list(map(str, s)) == ["tri(1, 1, 2)", "tri(1, 2, 3)", "<NA>", "tri(2, 3, 3)"]


def test_a_scheme_of_ones_own_brings_its_sides():
    scheme = {"no": fd.interval(0, 1), "yes": fd.tri(1, 5, 6, sides="cosine")}
    assert fd.likert(["no"], scheme).dtype == "fuzzy[cosine]"
    with pytest.raises(fd.FuzzyTypeError, match=r"level 'yes'.*linear and with cosine"):
        fd.likert(["no"], scheme, sides="linear")


def test_ascending_numeric_levels_keep_their_values():
    assert fd.likert(0, range(-2, 3)) == fd.tri(-1, 0, 1)


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        (WORDS, r"column 'q', row 'b': the answer 'fiar'.*Did you mean 'fair'"),
        (["low", "Low"], "each once"),
        ({"low": (0, 1), "fair": (3, 2, 1)}, "level 'fair'.* out of order"),
        (1, "from 2"),
        (set(WORDS), "ascending order"),
    ],
)
def test_likert_refuses_stray_answers_and_bad_scales(levels, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.likert(pd.Series({"a": "low", "b": "fiar"}, name="q"), levels)
