"""Tables that are awkward to store."""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

import fuzzydata as fd

SENT = Path(__file__).parent / "files" / "sent"  # invented tables, as other programs save them


def wines():
    names = ["Château Nord", "Bodega Sur", "Müller Hof", "Côte Est", "Quinta Alta", "Casa Baja"]
    low, mode, high = [6.5, 3, 7, 2.5, 6, 3.5], [7, 4.5, 8, 4, 7.5, 4], [8.5, 5, 8.5, 4.5, 9, 6]
    columns = {
        "region": ["Rhône", "Ribera", "Mosel", "Rhône", "Douro", "Ribera"],
        "aroma": fd.tri(low, mode, high),
        "price": fd.interval([18, 9.5, 24, 8, 25, 7], [22, 12, 30, 11.5, 25, 10]),
    }
    return pd.DataFrame(columns, index=pd.Index(names, name="wine"))


def every_dtype():
    moments = pd.DatetimeIndex(np.array(["2020-03-29T01:30:00.000001", "NaT", "1500"], "M8[us]"))
    return pd.DataFrame(
        {
            "fuzzy": pd.array(["trap(0.1, 0.2, 0.3, 1e22)", None, "3"], dtype="fuzzy"),
            "curved": pd.array(["tri(1, 2, 4)", "[1, 2]", None], dtype="fuzzy[parabolic]"),
            "text": ["", np.nan, "Łódź 東京"],
            "string": pd.array(["NA", None, "b"], dtype="string"),
            "float": [0.1 + 0.2, np.nan, -np.inf],
            "single": np.array([0.1, 2, 3], dtype=np.float32),
            "int": [2**63 - 1, -(2**63), 0],
            "unsigned": np.array([2**64 - 1, 0, 1], dtype=np.uint64),
            "bool": [True, False, True],
            "Int64": pd.array([2**62 + 1, None, 0], dtype="Int64"),
            "Float64": pd.array([0.5, None, 0], dtype="Float64"),
            "boolean": pd.array([True, None, False], dtype="boolean"),
            "grade": pd.Categorical(["b", None, "a"], ["c", "b", "a"], ordered=True),
            "when": moments,
            "zoned": moments.tz_localize("UTC").tz_convert("Europe/Rome").take([0, 1, 0]),
            "lasted": pd.to_timedelta(["1 ns", None, "3 days"]),
            "month": pd.PeriodIndex(["2020-01", None, "1999-12"], freq="M"),
            "day": [dt.date(2020, 1, 2), None, dt.date(1, 1, 1)],
        }
    )


def python_objects():
    return pd.DataFrame(
        {
            "mixed": [1, "1", (1.5, None)],
            "absent": pd.Series([None, pd.NA, np.nan], dtype=object),
            "words": pd.Series(["a", "b", ""], dtype=object),
            "nul": ["a\x00b", None, "c"],
            "rare": [Decimal("1.10"), b"\xff", fd.tri(1, 2, 3, sides="cosine")],
            "times": [pd.Timestamp("2020", tz="Asia/Tokyo"), dt.time(1), pd.Timedelta(1)],
            "bins": pd.cut([1, 5, np.nan], [0, 2, 9]),
            "complex": [1j, 2, 3],
            "arrow": pd.array([1, None, 3], dtype="int32[pyarrow]"),
        }
    )


def labelled():
    """The same values under each kind of label, by name."""
    frame = every_dtype()[["fuzzy", "text", "float"]]
    pairs = pd.MultiIndex.from_tuples([("a", 1), ("a", 1), (None, 2)], names=["site", None])
    return {
        "integer names": frame.set_axis([10, 0, 5], axis=1),
        "range of names": frame.set_axis(pd.RangeIndex(1, 4, name="cluster"), axis=1),
        "odd names": frame.set_axis(["a/b c", "row", ""], axis=1),
        "mixed names": frame.set_axis([1, "1", ("a", 2)], axis=1),
        "repeated names": frame.set_axis(["corner"] * 3, axis=1),
        "levels of names": frame.set_axis(pairs, axis=1),
        "repeated rows": frame.set_axis(pd.Index(["a", "a", None], name="text")),
        "levels of rows": frame.set_axis(pairs),
        "numbered index": frame.set_axis(pd.Index([5, 3, 1], name=7)),
        "stepped rows": frame.set_axis(pd.RangeIndex(10, 4, -2, name="n")),
        "dated rows": frame.set_axis(pd.date_range("2020", periods=3, freq="MS")),
        "no columns": frame.iloc[:, :0],
    }


def cells(column):
    """A column's values as text, with None where missing."""
    return [None if pd.isna(value) else str(value) for value in column]


D = ["[2, 5]", "[4, 7]", "[1, 4]", "[6, 9]", "[3, 8]"]
W = ["[10, 13]", "[12, 18]", "[11, 12]", "[15, 19]", "[14, 20]"]
PLOTS = {"plot": ["Alder", "Birch", "Cedar", "Elm", "Fir"], "depth": D}


def spelt(frame):
    """Each column's `cells`."""
    return {name: cells(column) for name, column in frame.items()}
