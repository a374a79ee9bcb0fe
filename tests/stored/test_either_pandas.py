"""Files written under pandas 2 and under pandas 3 open under whichever is installed."""

import tarfile
from pathlib import Path

import pandas as pd
import pytest

import fuzzydata as fd
from tests.stored.make_files import FLAT, fitted, table


@pytest.fixture(scope="module", params=["2.2", "3.1"])
def folder(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    with tarfile.open(Path(__file__).with_name(f"files_pandas_{request.param}.tar.xz")) as archive:
        for member in archive:
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


def assert_same(found, expected):
    """The same values and dtypes, but for each pandas' own dtype of text and unit of time."""

    def plain(frame):
        frame = frame.set_axis(frame.index.astype(object))
        frame = frame.set_axis(frame.columns.astype(object), axis=1)
        if "region" in frame:
            assert pd.api.types.infer_dtype(frame["region"]) == "string"
            region = frame["region"].astype("string")
            frame = frame.assign(region=region, day=frame["day"].dt.as_unit("s"))
        if "grade" in frame:
            levels = frame["grade"].cat.categories.astype(object)
            frame = frame.assign(grade=frame["grade"].cat.rename_categories(levels))
            frame = frame.assign(remark=frame["remark"].astype("string[python]"))
        return frame

    pd.testing.assert_frame_equal(plain(found), plain(expected), atol=1e-6)


@pytest.mark.parametrize("name", ["table.parquet", "table.nc", "by_pandas.parquet"])
def test_typed_tables(folder, name):
    assert_same(fd.read(folder / name), table())


def test_pandas_reads_the_fuzzy_columns_that_the_other_wrote(folder):
    assert_same(pd.read_parquet(folder / "by_pandas.parquet"), table())


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_flat_tables(folder, name):
    assert_same(fd.read(folder / name, index="wine"), table()[FLAT])


def test_a_cube(folder):
    assert_same(fd.read(folder / "cube.nc"), table()[["price", "taste"]])


def test_a_fit(folder):
    loaded, fit = fd.load(folder / "fit.nc"), fitted()
    assert_same(loaded.augment()[table().columns], table())
    assert_same(loaded.predict(table()).to_frame(), fit.predict(table()).to_frame())
    assert loaded.selection["skipped"].tolist() == fit.selection["skipped"].tolist()
    assert "Known classes" in loaded.summary().tables
