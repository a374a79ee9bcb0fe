import contextlib
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzydata as fd
from fuzzydata.core.values.corners import Place
from fuzzydata.core.values.parse import parse_cells
from tests.core.fuzzy_values import FINITE, columns


def read(cell, **options):
    return fd.FuzzyArray(parse_cells([cell], **options)[0])[0]


@given(columns(FINITE))
def test_text_and_csv_round_trip_exactly(s):
    pd.testing.assert_series_equal(s.astype(str).astype(s.dtype), s, check_exact=True)
    back = pd.read_csv(io.StringIO(s.to_csv()), dtype={"x": s.dtype})
    assert back["x"].array.equals(s.array)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("(6.5, 7, 8.5)", "tri(6.5, 7, 8.5)"),
        (" ( 7,8, 8.5 ) ", "tri(7, 8, 8.5)"),
        ("(2.5;4;4.5)", "tri(2.5, 4, 4.5)"),
        ("(2,5; 4; 4,5)", "tri(2.5, 4, 4.5)"),
        ("[6, 7.5, 9]", "tri(6, 7.5, 9)"),
        ("[9.5,12]", "[9.5, 12]"),
        ("20 +/- 2", "[18, 22]"),
        ("20.1±0.2", "[19.9, 20.3]"),
        ("\xa0−2.5e3", "-2500"),
        ("TRAP (1,2,3,4)", "trap(1, 2, 3, 4)"),
        ("lr(2, 3, 1, 2)", "trap(1, 2, 3, 5)"),
        ("sym(2, 1)", "tri(1, 2, 3)"),
        ("interval(1, 2)", "[1, 2]"),
        (pd.Interval(1, 2), "[1, 2]"),
        (" N/A ", "<NA>"),
    ],
)
def test_cells_as_people_type_them(cell, text):
    assert str(read(cell)) == text


@pytest.mark.parametrize("cell", ["[1,5; 2,5]", "[1,5, 2,5]", "2 ± 0,5", "[1.5, 2.5]"])
def test_decimal_commas(cell):
    assert read(cell, decimal=",") == fd.interval(1.5, 2.5)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1,5", "could be an interval"),
        ("[1,5, 7]", "comma that could"),
        ("(1,5, 7,8)", "comma that could"),
        ("[0, 1,500]", "comma that could"),
        ("(3, 2, 1)", "out of order"),
        ("2 ± -1", "negative spread"),
        ("[1, inf]", "not finite"),
        ("(1, , 3)", "some of its parts missing"),
        ("tri(1, 2)", "wrong count"),
        ("trapz(1, 2, 3, 4)", "Did you mean 'trap'"),
        ("1_0", "not a fuzzy number"),
        (True, "not a fuzzy number"),
    ],
)
def test_a_bad_cell_is_named_with_its_place_and_cause(cell, cause):
    with pytest.raises(fd.FuzzyDataError, match=f"column 'price', row 'b': .*{cause}"):
        parse_cells(["1", cell], place=Place("price", ["a", "b"]))


PIECES = [*"()[],;.±-−_ 0159e٣\n", "tri", "sym", "lr", "+/-", "nan", "inf", "e999", ", sides="]


@settings(max_examples=500)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), st.sampled_from(".,"))
def test_any_text_gives_valid_corners_or_our_error(text, decimal):
    for cell in (text, f"[{text}]", f"1 ± {text}"):
        corners = [[0]] * 4
        with contextlib.suppress(fd.FuzzyDataError):
            corners = parse_cells([cell], decimal=decimal)[0]
        assert len(fd.FuzzyArray(corners)) == 1


def test_text_keeps_the_side_shape():
    text = str(fd.tri(1, 2, 3, sides="cosine"))
    assert parse_cells(["4", text])[1] == "cosine"
    with pytest.raises(fd.FuzzyTypeError, match="linear and with cosine"):
        pd.Series([text]).astype("fuzzy")


def test_display_rounds_and_the_value_does_not():
    df = pd.DataFrame({"x": fd.tri([1e-9, None], [1 / 3, None], [2, None])})
    with pd.option_context("display.precision", 2):
        assert "tri(1e-09, 0.33, 2)" in repr(df)
        assert "<td>tri(1e-09, 0.33, 2)</td>" in df._repr_html_()
    assert str(df["x"][0]) == "tri(1e-09, 0.3333333333333333, 2)"
    assert f"{df['x'][0]:>22.3g}" == "  tri(1e-09, 0.333, 2)"
