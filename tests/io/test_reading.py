import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzydata as fd
from tests.io.tables import wines

FILES = Path(__file__).parent / "files"
CLEAN = (FILES / "clean.csv").read_text(encoding="utf-8")


def column(*cells, sep=";"):
    return "\n".join([f"id{sep}x", *(f"r{at}{sep}{cell}" for at, cell in enumerate(cells))])


@pytest.mark.parametrize("path", sorted(FILES.glob("*.?sv")), ids=lambda path: path.name)
def test_every_way_of_saving_the_wines_gives_one_table(path):
    pd.testing.assert_frame_equal(fd.read(path, index="wine"), wines(), check_exact=True)


BODY = CLEAN.partition("\n")[2]
LAYOUTS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
    },
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "Markdown's fence": f"```csv\n{CLEAN}```\n",
    "pipes": CLEAN.replace(",", "|"),
    "tabs and commas": CLEAN.replace(",", "\t").replace(".", ","),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "quotes": "\n".join('"' + line.replace(",", '", "') + '"' for line in CLEAN.splitlines()),
    "titles": "Tasting, spring; 2024\nDate:,2024-05-01\n\n# by the club\n" + CLEAN,
    "numbers in a title": "Tasting\nLot,12.5\n" + CLEAN,
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n\n , ,,,,,\n"),
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "separator after rows": CLEAN.partition("\n")[0] + "\n" + BODY.replace("\n", ",\n"),
    "two-row header": "wine,region,aroma,,,price,\n,,low,mid,high,min,max\n" + BODY,
    "camel case": "wine,region,aromaLo,aromaPeak,aromaHi,price.Inf,price.Sup\n" + BODY,
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_other_encodings_and_layouts_give_the_same_table(name, read):
    pd.testing.assert_frame_equal(read(LAYOUTS[name], "wine"), wines(), check_exact=True)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "7"], [1234.5, 7]),
        (["1,234.5", "1,000"], [1234.5, 1000]),
        (["1.234.567", "1.000"], [1234567, 1000]),
        (["12,34,567", "5"], [1234567, 5]),
        (["1 234,5", "2\u202f000"], [1234.5, 2000]),
        (["1'234.5", "2’000"], [1234.5, 2000]),
        (["−1,5", "+2", "1,5E−3"], [-1.5, 2, 0.0015]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["€ 5,5", "6 €"], [5.5, 6]),
        (["12.5%", "3 %"], [12.5, 3]),
        (["1", "NA", "n/a", "#N/A", "-", "?", ".", "NULL", "None", ""], [1] + [np.nan] * 9),
        (["0.30000000000000004", "5e-324"], [0.1 + 0.2, 5e-324]),
    ],
)
def test_numbers_as_people_write_them(cells, expected, read):
    np.testing.assert_array_equal(read(column(*cells))["x"].to_numpy(), expected)


def test_one_column_settles_the_decimal_mark_for_another(read):
    assert read("a;b\n1.234;9,5\n")["a"].tolist() == [1234]
    assert read("a;b\n1.234;9.5\n")["a"].tolist() == [1.234]
    assert read('a;b\n"[1,5; 2]";9,5\n')["a"].tolist() == [fd.interval(1.5, 2)]


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        (column("1.234", "12"), "line 2: '1.234' could have", {"decimal": ","}, [1234, 12]),
        (column("1.234", sep="\t"), "decimal='.'", {"decimal": "."}, [1.234]),
        (column('"1,234"', sep=","), "thousands mark", {"decimal": "."}, [1234]),
        (column("3", '"1,5"', sep=","), "line 3.*or an interval", {"decimal": ","}, [3, 1.5]),
        ("x\n1,5\n2,7\n", r"fuzzy=\['x'\]", {"decimal": ","}, [1.5, 2.7]),
        ("x\n1,5\n", "interval", {"decimal": ".", "fuzzy": ["x"]}, [fd.interval(1, 5)]),
        (column("1.5", "2.5", "3,5"), "line 4.*decimal mark", {"text": "x"}, ["1.5", "2.5", "3,5"]),
        (column("$5", "€5"), "line 3.*unit", {"text": "x"}, ["$5", "€5"]),
        (column("(45, 9)"), r"line 2.*out of order.*text=\['x'\]", {"text": "x"}, ["(45, 9)"]),
        ("x,400,410\n1,2,3\n", "Line 1 looks like data", {"header": True}, [1]),
        ("x,x_low,x_high\n2,1,3\n", r"tri\(x_low, x, x_high\)", {"fuzzy": False}, [2]),
    ],
)
def test_an_ambiguous_file_is_refused_until_an_argument_settles_it(
    content, message, options, expected, read
):
    with pytest.raises(fd.FuzzyDataError, match=message):
        read(content)
    assert read(content, **options)["x"].tolist() == expected


def test_a_file_without_names_does_not_lose_its_first_row(read):
    with pytest.raises(fd.FuzzyDataError, match="header=False"):
        read(BODY)
    assert read(BODY, header=False)["x3"].tolist() == [6.5, 3, 7, 2.5, 6, 3.5]
    assert read("land,2019,2020\na,1,2\n").columns.tolist() == ["land", "2019", "2020"]


def test_skiprows_overrules_the_search_for_the_header(read):
    assert read("a,b\nc,d\n1,2\n", skiprows=1).to_dict("list") == {"c": [1], "d": [2]}


@pytest.mark.parametrize(
    "content",
    ['"","x","y"\n"a",1,2\n"b",3,4\n', '"x" "y"\n"a" 1 2\n"b" 3 4\n', "x\ty\na\t1\t2\nb\t3\t4"],
)
def test_row_names_from_r_become_the_index(content, read):
    pd.testing.assert_frame_equal(
        read(content), pd.DataFrame({"x": [1, 3], "y": [2, 4]}, ["a", "b"])
    )


@pytest.mark.parametrize(
    "cells",
    [
        ["007", "12"],
        ["None", "Na", "?"],
        ["2019-20", "2020-21"],
        ["01/02/2024", "03.04.2024"],
        ["'s-Hertogenbosch", "'90s"],
        ["123456789012345678901234567890"],
    ],
)
def test_text_that_only_resembles_values_stays_text(cells, read):
    assert read(column(*cells))["x"].tolist() == cells


def test_flags_iso_dates_and_long_integers_get_their_types(read):
    frame = read("a,b,c\nTRUE,2024-02-01,9007199254740993\nfalse,,\n")
    assert frame["a"].tolist() == [True, False]
    assert frame["b"].tolist() == [pd.Timestamp(2024, 2, 1), pd.NaT]
    assert frame["c"].tolist() == [2**53 + 1, pd.NA]


def test_a_code_for_missing_is_found_in_any_spelling(read):
    frame = read(column("-999", "-999,0", "absent", "-999,5"), na_values=[-999, "absent"])
    np.testing.assert_array_equal(frame["x"], [np.nan, np.nan, np.nan, -999.5])


@pytest.mark.parametrize(
    ("usual", "late", "expected"),
    [("0.5", "1,234.5", 1234.5), ("0,5", "1.234", 1234), ("0.5", "−2", -2), ("7", "2,5", 2.5)],
)
def test_a_late_cell_that_breaks_the_pattern_of_the_first_rows(usual, late, expected, read):
    values = read(column(*[usual] * 200, "NA", late))["x"]
    np.testing.assert_array_equal(values[-2:], [np.nan, expected])


def test_namibia_can_be_kept(read):
    assert read(column("NA", "ZA"))["x"].isna().tolist() == [True, False]
    assert read(column("NA", "ZA"), text=["x"])["x"].tolist() == ["NA", "ZA"]


def test_ranges_are_intervals_when_declared(read):
    values = read(column("18-25", "-3 to -1", "2,5–4", "7", "NA"), fuzzy=["x"])["x"]
    assert values.astype(str).tolist()[:4] == ["[18, 25]", "[-3, -1]", "[2.5, 4]", "7"]
    assert values.isna().tolist() == [False] * 4 + [True]


@pytest.mark.parametrize(
    ("content", "message", "rows"),
    [
        (column("1", "2", "<0.5"), "line 4: '<0.5' is not a number.*na_values", 3),
        (CLEAN.replace("\n", "\n,,-,-,-,$,$\n", 1), r"Line 2 seems to hold units \('\$'", 6),
        ("a,b,c\n1,2,3\n4,5\n", "Line 3 has fewer cells", 2),
        ("a,b\nu,1\nv,2\nTotal,3\n", "'Total' on line 4", 3),
        ("a,b\nu,1\nv,2\nAverage,1.5\n", "'Average' on line 4", 3),
        ("a,b\nu,1\nv,2\nOverall mean:,1.5\n", "'Overall mean:' on line 4", 3),
        (CLEAN + "\nSource: the club\n", "'Source: the club' on line 9, was left out", 6),
    ],
)
def test_a_doubtful_row_is_pointed_out(content, message, rows, read):
    with pytest.warns(fd.FuzzyDataWarning, match=message):
        assert len(read(content)) == rows


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Świętokrzyskie", "Białystok", "Częstochowa"]),
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург", "Нижний Новгород"]),
        ("cp932", ["東京都の天気", "大阪府のまち", "さっぽろ", "おきなわ"]),
    ],
)
def test_a_guessed_code_page_is_never_silent(encoding, names, read):
    content = column(*names).encode(encoding)
    with pytest.warns(fd.FuzzyDataWarning, match="Confirm with encoding="):
        assert read(content)["x"].tolist() == names
    assert read(content, encoding=encoding)["x"].tolist() == names


@pytest.mark.parametrize("name", ["Győr", "Dvořák", "Bacău", "Gdańsk"])
def test_one_letter_out_of_place_raises_doubt_about_a_western_code_page(name, read):
    with pytest.warns(fd.FuzzyDataWarning, match="Confirm with encoding="):
        read(column(name, "Rhône").encode("cp1250"))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "data.csv'. It is empty"),
        (bytes(range(256)), {}, "not text"),
        (CLEAN.encode() + "Rhône".encode("cp1252"), {}, "Line 8 is not valid utf-8"),
        (b"\xd0\xcf\x11\xe0", {}, "damaged or not xls"),
        ("a,b\n1,2\n3,4\n5,6,5\n", {}, "Line 4 has 3 cells"),
        ("a,b\nu,1,5\nv,2,5\n", {}, "Line 2"),
        ("a;b\n[1; 2];9\n", {}, "Line 2 has 3 cells"),
        ('a,b\n1,"x\n2,y\n', {}, "quotation mark on line 2"),
        (CLEAN.replace("9.5", "9.5?"), {"index": "wine"}, "'price_low', line 3: '9.5"),
        (CLEAN.replace(",9.5", ","), {"index": "wine"}, r"line 3 \('Bodega Sur'\).*only some"),
        ("w,a_low,a_mid,a_high\n\nA,1,2,3\nB,2,,4", {}, "'a', line 4: .*fill in.*or blank"),
        ("a,b\n1,2\n4,3", {"fuzzy": {"x": "interval(a, b)"}}, "line 3: .*out of order"),
        (column("18 min"), {"fuzzy": ["x"]}, "'18 min'.*10 to 20.*'min' is a unit"),
        (column("3.000-2.000"), {"fuzzy": ["x"], "decimal": ","}, "'3.000-2.000' is out of order"),
        (column("1.5-2"), {"fuzzy": ["x"], "decimal": ","}, "'1.5-2' .* decimal=','"),
        (column("1.5-2", "2,5-3"), {"fuzzy": ["x"]}, "line 3: '2,5-3' has another decimal mark"),
        (column("$1-$2", "€2-€3"), {"fuzzy": ["x"]}, "line 3: .*unit"),
        (column("20 ± 5%"), {}, "'20 ± 5%' is not a fuzzy number"),
        (column("[1, 2]", "1,5", sep="\t"), {}, "'1,5' could be an interval"),
        (CLEAN, {"index": "vine"}, "Did you mean 'wine'"),
        (CLEAN, {"text": ["regio"]}, "Did you mean 'region'"),
        (CLEAN, {"fuzzy": ["regio"]}, "Did you mean 'region'"),
        (CLEAN, {"decimal": ","}, "'6.5' is not a number under decimal=','"),
        (CLEAN, {"sheet": "a"}, "sheet= does not apply"),
        (CLEAN, {"encoding": "rot13"}, "encoding must be"),
        (CLEAN, {"sep": ";;"}, "one character"),
        (CLEAN, {"header": 0}, "True or False"),
    ],
)
def test_a_bad_file_or_argument_is_named(content, options, message, read):
    with pytest.raises(fd.FuzzyDataError, match=message):
        read(content, **options)


def test_a_missing_file_suggests_its_neighbour():
    with pytest.raises(FileNotFoundError, match=r"Did you mean 'clean\.csv'"):
        fd.read(FILES / "claen.csv")


PIECES = [*",;\t\n\r\" .-±([)]'é", "1", "234", "x_low", "x_high", "NA", "tri", "true", "2020-01-31"]


@given(st.binary(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_bytes_give_a_table_or_our_own_error(read, content):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fd.FuzzyDataWarning)
        try:
            outcome = read(content)
        except fd.FuzzyDataError as error:
            outcome = str(error)
    assert isinstance(outcome, pd.DataFrame) or outcome.startswith("Cannot read")


def saved_somehow(rng):
    """A small table of numbers, and its text as some locale and program would save it."""
    digits, (rows, width) = rng.integers(4), rng.integers(1, 5, size=2)
    values = (rng.normal(size=(rows, width)) * 10.0 ** rng.integers(5, size=width)).round(digits)
    sep, mark, group = rng.choice([",.,", ",. ", ";,.", ";, ", ";.'", "\t,.", "\t.,", "|.,"])
    spec = f"{rng.choice(['', ','])}.{digits}f"
    marks = str.maketrans({".": mark, ",": group, "-": rng.choice(["-", "−"])})
    lines = [["name", *(f"v{j}" for j in range(width))]]
    for at, row in enumerate(values):
        lines.append([f"r{at}", *(format(value, spec).translate(marks) for value in row)])
    text = [sep.join(f'"{c}"' if sep in c else c for c in line) for line in lines]
    text.insert(rng.integers(len(text) + 1), rng.choice(["", sep * width]))
    title = rng.choice(["", "Survey\n", "Survey, round two\n\n", "Survey; 2024\n\n"])
    return values, title + rng.choice(["\n", "\r\n"]).join(text), mark


def test_a_table_in_any_dialect_is_read_rightly_or_asks_for_the_decimal_mark(read, rng):
    asked = 0
    for _ in range(200):
        values, content, mark = saved_somehow(rng)
        try:
            frame = read(content, "name")
        except fd.FuzzyDataError as error:
            if "decimal=" not in str(error):
                raise
            frame, asked = read(content, "name", decimal=mark), asked + 1
        np.testing.assert_array_equal(frame, values, err_msg=content)
    assert 0 < asked < 40


@pytest.mark.parametrize("form", ["{}-{}", "{} to {}", "[{}; {}]", "interval({};{})"])
@pytest.mark.parametrize(("sep", "group", "mark"), [";.,", ";,.", ",,.", "\t.,"])
def test_thousands_within_cells_need_the_decimal_mark(form, sep, group, mark, read):
    cell = form.format(f"20{group}000", f"30{group}500")
    content = column(f'"{cell}"', "500-900", f'"1{group}200"', sep=sep)
    with pytest.raises(fd.FuzzyDataError, match=f"line 2: '{re.escape(cell)}' could have"):
        read(content, fuzzy=["x"])
    values = read(content, fuzzy=["x"], decimal=mark)["x"]
    assert values.astype(str).tolist() == ["[20000, 30500]", "[500, 900]", "1200"]
    assert read(content, fuzzy=["x"], decimal=group)["x"][0] == fd.interval(20, 30.5)


@pytest.mark.parametrize("cell", ["[20.000, 30.000]", "25.000 ± 5.000"])
def test_cells_that_are_fuzzy_unasked_need_the_decimal_mark_too(cell, read):
    with pytest.raises(fd.FuzzyDataError, match="thousands mark"):
        read(column(cell))
    assert read(column(cell), decimal=",")["x"][0] == fd.interval(20_000, 30_000)
    assert read(column(f'"{cell}"', sep=","))["x"][0] == fd.interval(20, 30)


@pytest.mark.parametrize(
    ("content", "decimal", "ends"),
    [
        (column("1.000-2.000", "0,5-1"), None, (1000, 2000)),
        (column("1.000-1.000.000"), None, (1000, 1e6)),
        (column("1 000 – 2 000,5"), None, (1000, 2000.5)),
        (column("$1,000.5-$2,000"), None, (1000.5, 2000)),
        (column("−2–−1"), None, (-2, -1)),
        ("x;y\n1.000-2.000;9,5", None, (1000, 2000)),
        ("x;y\n1.000-2.000;9.5", None, (1, 2)),
        (column("[1,000, 2,500]"), ".", (1000, 2500)),
        (column("[1.000,5, 2.000,5]"), ",", (1000.5, 2000.5)),
        (column("[1.125, 2.5]", "3.5"), ",", (1.125, 2.5)),  # as pandas' to_csv writes them
    ],
)
def test_numbers_within_cells_are_spelt_like_plain_ones(content, decimal, ends, read):
    assert read(content, fuzzy=["x"], decimal=decimal)["x"][0] == fd.interval(*ends)


def test_ranges_settle_the_decimal_mark_for_a_plain_column(read):
    assert read("x;y\n0,5-1;1.250", fuzzy=["x"])["y"].tolist() == [1250]
