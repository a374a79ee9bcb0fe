import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzydata as fd
from fuzzydata.core.runtime.older_pandas import OLDER
from tests.core.fuzzy_values import FINITE, columns
from tests.io.tables import every_dtype, labelled, wines

FILES = Path(__file__).parent / "files"
FLAT, TYPED = ["csv", "tsv", "xlsx"], ["parquet", "nc"]
AWKWARD = [
    *("<script>", "50% & more_", "$x$", "=1+1", "+1", "-2", "@SUM(A1)", "\t=1", "'=1", "''", "'"),
    *("", " ", " a ", "'a '", "NA", "none", "#N/A", "007", "1,5", "[1, 2]", "TRUE", "2020-01-01"),
    *('say "hi"', "a,b;c\td|e", "two\nlines", "a\r\nb", "_x000D_", "x005F_", "\x07", "東京"),
]


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    folder = tmp_path_factory.mktemp("writing")

    def again(frame, suffix, **options):
        fd.write(frame, folder / f"table.{suffix}")
        return fd.read(folder / f"table.{suffix}", **options)

    return again


def same(left, right, **options):
    pd.testing.assert_frame_equal(left, right, check_exact=True, **options)


@pytest.mark.parametrize("suffix", FLAT + TYPED)
@settings(max_examples=25)
@given(values=columns(FINITE), data=st.data())
def test_fuzzy_columns_and_floats_come_back_to_the_last_digit(again, suffix, values, data):
    frame = values.to_frame()
    if len(frame):
        frame["y"] = data.draw(st.lists(st.floats(), min_size=len(frame), max_size=len(frame)))
    same(again(frame, suffix), frame)


@pytest.mark.parametrize("suffix", FLAT)
@settings(max_examples=60)
@given(
    st.lists(
        st.sampled_from(AWKWARD) | st.text("'\" =-1.,;a\n", max_size=5), min_size=2, max_size=5
    ),
    st.booleans(),
)
def test_any_text_comes_back_as_cell_and_as_name(again, suffix, texts, alone):
    frame = pd.DataFrame({texts[0]: [*texts[1:], np.nan]})
    frame = frame if alone else frame.assign(n=range(len(frame)))
    same(again(frame, suffix), frame)


@pytest.mark.parametrize("suffix", FLAT + TYPED)
def test_awkward_labels_and_a_named_index_come_back(again, suffix):
    frame = pd.DataFrame({"text": AWKWARD}, index=AWKWARD)
    same(again(frame, suffix), frame)
    same(again(wines(), suffix, index="wine"), wines())


@pytest.mark.parametrize("suffix", FLAT)
def test_plain_formats_keep_the_everyday_dtypes(again, suffix):
    names = [
        "fuzzy",
        "curved",
        "text",
        "float",
        "int",
        "unsigned",
        "bool",
        "Int64",
        "boolean",
        *([] if OLDER else ["when"]),  # pandas 2 parses no date before 1677
    ]
    frame = every_dtype()[names].assign(whole=[1.0, 2, 3], thousandths=[1.234, 2.345, np.nan])
    frame["date"] = pd.to_datetime(["2024-02-29", None, "1999-12-31"])
    same(again(frame, suffix), frame)
    same(again(frame[["thousandths"]], suffix), frame[["thousandths"]])


TABLES = {"dtypes": every_dtype(), "no rows": every_dtype().iloc[:0], **labelled()}


@pytest.mark.parametrize("name", TABLES)
def test_parquet_keeps_dtypes_and_labels(again, name):
    same(again(TABLES[name], "parquet"), TABLES[name], check_freq=False)


@pytest.mark.parametrize("suffix", TYPED)
def test_typed_formats_leave_plain_columns_as_they_were(again, suffix):
    frame = wines().fuzzy.widen().assign(k=pd.Categorical([1, 2, 1, 2, 1, 2], [3, 2, 1]))
    same(again(frame, suffix), frame)


def test_no_cell_of_a_csv_file_starts_a_formula(tmp_path):
    fd.write(pd.DataFrame({"=A1": AWKWARD, "@b": AWKWARD}, index=AWKWARD), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert {"'=1+1", "<script>", "50% & more_", "$x$"} <= set(cells)
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


def test_pandas_reads_a_written_csv_file_as_the_wide_table(tmp_path):
    fd.write(wines(), tmp_path / "t.csv")
    same(pd.read_csv(tmp_path / "t.csv", index_col="wine"), wines().fuzzy.widen())


def test_parquet_opens_without_this_package(tmp_path):
    fd.write(wines(), tmp_path / "t.parquet")
    code = (
        "import sys, pandas; cell = pandas.read_parquet('t.parquet').loc['Casa Baja', 'aroma'];"
        "print(cell, 'fuzzydata' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed.strip() == "{'low': 3.5, 'core_low': 4.0, 'core_high': 4.0, 'high': 6.0} False"


def test_files_from_pandas_and_xarray_are_read_and_gathered(tmp_path):
    wines().to_parquet(tmp_path / "a.parquet")
    wines().fuzzy.widen().to_parquet(tmp_path / "b.parquet")
    wines().fuzzy.to_xarray().to_netcdf(tmp_path / "c.nc", engine="h5netcdf")
    wide = wines().fuzzy.widen().reset_index()
    plain = xr.Dataset({name: ("wine", np.array(values.tolist())) for name, values in wide.items()})
    plain.to_netcdf(tmp_path / "d.nc", engine="scipy")
    for path in tmp_path.iterdir():
        same(fd.read(path), wines())


def test_a_parquet_file_that_another_tool_changed_is_read_as_it_now_is(tmp_path):
    fd.write(wines(), tmp_path / "t.parquet")
    pq.write_table(pq.read_table(tmp_path / "t.parquet").drop(["region"]), tmp_path / "t.parquet")
    same(fd.read(tmp_path / "t.parquet"), wines().drop(columns="region"))


@pytest.mark.parametrize("suffix", TYPED)
def test_files_of_version_1_still_open(suffix):
    same(fd.read(FILES / f"table_v1.{suffix}"), every_dtype())


def test_a_newer_parquet_file_is_refused(tmp_path):
    table = pq.read_table(FILES / "table_v1.parquet")
    pq.write_table(table.replace_schema_metadata({"fuzzydata": '{"version": 2}'}), tmp_path / "t")
    with pytest.raises(fd.FuzzyDataError, match=r"version 2.*Upgrade"):
        fd.read(tmp_path / "t")


@pytest.mark.parametrize("suffix", ["xlsx", *TYPED])
def test_a_truncated_file_is_called_damaged(suffix, tmp_path):
    path = tmp_path / f"t.{suffix}"
    fd.write(wines(), path)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(fd.FuzzyDataError, match="cut short, damaged"):
        fd.read(path)


@pytest.mark.parametrize("suffix", FLAT + TYPED)
def test_ctrl_c_during_a_write_leaves_the_earlier_file_whole(suffix, tmp_path, monkeypatch):
    path, frame = tmp_path / f"t.{suffix}", wines()
    path.write_bytes(b"earlier")
    writer = fd.io.writing._WRITERS[path.suffix]

    def interrupted(table, scratch):
        writer(table, scratch)
        raise KeyboardInterrupt

    monkeypatch.setitem(fd.io.writing._WRITERS, path.suffix, interrupted)
    with pytest.raises(KeyboardInterrupt):
        fd.write(frame, path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"earlier"
    same(frame, wines())


@pytest.mark.parametrize(
    ("data", "name", "message"),
    [
        (wines(), "t.xls", "must end in one of '.csv'"),
        (wines(), "nowhere/t.csv", "folder does not exist"),
        ("t.csv", "t.csv", "Expected a DataFrame and then a file name"),
        (pd.DataFrame({"a": [1, "b"]}), "t.parquet", "one plain type.*column a"),
        (pd.DataFrame({"a": ["x" * 40_000]}), "t.xlsx", "32,767 characters"),
        (pd.DataFrame({"a": ["\0"]}), "t.csv", "null character"),
        (wines().assign(price_low=1), "t.csv", "'price_low' twice"),
    ],
)
def test_what_cannot_be_written_is_named_and_leaves_no_file(data, name, message, tmp_path):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.write(data, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_index_can_be_left_out(tmp_path):
    fd.write(wines()["price"], tmp_path / "t.csv", index=False)
    same(fd.read(tmp_path / "t.csv"), wines()[["price"]].reset_index(drop=True))


def test_a_byte_order_mark_for_excel(tmp_path):
    fd.write(wines(), tmp_path / "plain.csv")
    fd.write(wines(), tmp_path / "t.csv", bom=True)
    plain = (tmp_path / "plain.csv").read_bytes()
    assert (tmp_path / "t.csv").read_bytes() == b"\xef\xbb\xbf" + plain
    same(fd.read(tmp_path / "t.csv", index="wine"), wines())
    with pytest.raises(fd.FuzzyDataError, match="only to CSV"):
        fd.write(wines(), tmp_path / "t.xlsx", bom=True)
