import datetime as dt
import struct

import openpyxl
import pandas as pd
import pytest

import fuzzydata as fd
from tests.io.tables import wines


def test_a_sheet_with_a_title_a_margin_and_merged_names(workbook):
    rows = [
        [None, "Tasting"],
        [],
        [None, "wine", "region", "aroma", None, None, "price"],
        [None, None, None, "Min", "Mode", "Max"],
        [None, "Château Nord", "Rhône ", 6.5, 7, "8,5", "20 ± 2"],
        [],
        [None, "Quinta Alta", "Douro", 6, 7.5, 9, 25],
    ]
    pd.testing.assert_frame_equal(fd.read(workbook(a=rows), "wine"), wines().iloc[[0, 4]])


def test_true_numbers_are_untouched_by_the_decimal_mark(workbook):
    path = workbook(a=[["a", "b", "c"], [1.234, 1.234, 1], [2.5, "1.234", "NA"]])
    frame = fd.read(path, decimal=",")
    assert frame[["a", "b"]].to_dict("list") == {"a": [1.234, 2.5], "b": [1.234, 1234]}
    assert frame["c"].isna().tolist() == [False, True]
    with pytest.raises(fd.FuzzyDataError, match=r"'b', line 3: '1\.234' could have"):
        fd.read(path)


def test_a_number_that_excel_made_a_date_is_pointed_out(workbook):
    with pytest.warns(fd.FuzzyDataWarning, match="line 4: '2024-05-01' is not a number"):
        fd.read(workbook(a=[["x"], [13.5], [14.5], [dt.datetime(2024, 5, 1)]]))


def test_one_of_several_sheets_must_be_chosen(workbook):
    path = workbook(spring=[["x"], [1]], autumn=[["x"], [2]])
    with pytest.raises(fd.FuzzyDataError, match=r"'spring', 'autumn'\. Choose one with sheet="):
        fd.read(path)
    with pytest.raises(fd.FuzzyDataError, match="Did you mean 'autumn'"):
        fd.read(path, sheet="autum")
    assert (
        fd.read(path, sheet="autumn")["x"].tolist() == fd.read(path, sheet=2)["x"].tolist() == [2]
    )


def test_a_formula_without_a_result_is_not_taken_for_missing(workbook):
    with pytest.raises(fd.FuzzyDataError, match="B2 has a formula that was never calculated"):
        fd.read(workbook(a=[["x", "y"], [1, "=A2+1"]]))


def test_a_workbook_that_unpacks_to_over_a_gigabyte_is_refused(workbook):
    path = workbook(a=[["x"], [1]])
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 2 * 10**9)  # a member's size
    path.write_bytes(data)
    with pytest.raises(fd.FuzzyDataError, match=r"unpacks to 2\.0 GB; the limit is 1 GB"):
        fd.read(path)


def test_written_text_is_shown_as_typed_and_is_no_formula(tmp_path):
    labels = ["=1+1", "<script>", "50% & more_", "$x$", "#N/A"]
    fd.write(pd.DataFrame({"=A1": labels, "n": 0.1 + 0.2}), tmp_path / "t.xlsx")
    words, numbers = openpyxl.load_workbook(tmp_path / "t.xlsx").active.columns
    assert [(cell.value, cell.data_type) for cell in words] == [(t, "s") for t in ["=A1", *labels]]
    assert (numbers[1].value, numbers[1].data_type) == (0.1 + 0.2, "n")
