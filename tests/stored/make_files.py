"""Store a file of each format under this pandas: ``python -m tests.stored.make_files``."""

import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import fuzzydata as fd

FLAT = ["price", "taste", "region", "score", "day"]


def table():
    """Text with gaps wherever a table can hold text, since that is where the two pandas differ."""
    x = np.array([1, 1.5, 2, 8, 8.5, 9.5])
    columns = {
        "price": fd.interval(x, x * 1.25),
        "taste": fd.tri(x - 1, x, [3, 3, 4, 9, 10, 12], sides="cosine"),
        "region": ["Rhône", np.nan, "None", "nan", "Łódź", "Rhône"],
        "score": [0.5, np.nan, 1, 2, 3, 4],
        "day": pd.to_datetime(["2024-02-29", None, *["1999-12-31"] * 4]),
        "grade": pd.Categorical(["b", None, "a", "a", "b", "b"], ["c", "b", "a"], ordered=True),
        "remark": pd.array(["x", None, "", "y", "y", "z"], dtype="string"),
        "count": pd.array([1, None, 3, 4, 5, 6], dtype="Int64"),
    }
    return pd.DataFrame(columns, index=pd.Index(list("pqrstu"), name="wine"))


def fitted():
    return fd.cluster("grade ~ price + taste", table(), [2, 3], "fkm")


def write(folder):
    for suffix in ("csv", "xlsx"):
        fd.write(table()[FLAT], folder / f"table.{suffix}")
    for suffix in ("parquet", "nc"):
        fd.write(table(), folder / f"table.{suffix}")
    table().to_parquet(folder / "by_pandas.parquet")
    table()[["price", "taste"]].fuzzy.to_xarray().to_netcdf(folder / "cube.nc", engine="h5netcdf")
    fitted().save(folder / "fit.nc")


if __name__ == "__main__":
    release = ".".join(pd.__version__.split(".")[:2])
    target = Path(__file__).with_name(f"files_pandas_{release}.tar.xz")
    with tempfile.TemporaryDirectory() as folder, tarfile.open(target, "w:xz") as archive:
        write(Path(folder))
        for path in sorted(Path(folder).iterdir()):
            entry = tarfile.TarInfo(path.name)
            entry.size = path.stat().st_size
            with path.open("rb") as file:
                archive.addfile(entry, file)
