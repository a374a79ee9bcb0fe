"""Dask data give the answer of the same rows in memory, on a real cluster too."""

import os
import subprocess
import sys

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import fuzzydata as fd
from fuzzydata.clustering._dask.rows import DaskRows
from fuzzydata.clustering._engine.compiled_method import CompiledMethod
from fuzzydata.clustering.methods import METHODS
from tests.clustering.tables import groups, parts, quietly

ADDITIVE = [name for name, method in METHODS.items() if method._additive]
MEMBERS = ["labels", "outliers", "outlier_scores", "memberships", "typicalities"]


@pytest.fixture(scope="module")
def frame():
    """More rows than a sample holds, in order of group, so that no partition is typical."""
    table, truth = groups(sizes=(5000, 4000, 1500), p=2, gap=7)
    table.loc[[3, 7000], "x1"] = pd.NA
    table.loc[9000, "x2"] = fd.tri(50, 60, 70)
    return table.assign(n=np.arange(len(table)) % 3, known=truth, flat=1.5).rename_axis("row")


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "processes": True, "host": "127.0.0.1"}
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(**options, **quiet) as cluster, Client(cluster, set_as_default=False) as each:
        yield each


def assert_same_fit(lazy, eager):
    assert lazy.k == eager.k
    assert lazy.objective == pytest.approx(eager.objective, rel=1e-9)
    ours, theirs = (parts(fit.prototypes.astype("fuzzy")) for fit in (lazy, eager))
    np.testing.assert_allclose(ours, theirs, atol=1e-7)
    for member, value in zip(
        MEMBERS, dask.compute(*(getattr(lazy, m) for m in MEMBERS)), strict=True
    ):
        expected = getattr(eager, member)
        assert (value is None) == (expected is None)
        if value is not None:
            assert value.index.equals(expected.index)
            np.testing.assert_allclose(value.astype(float), expected.astype(float), atol=1e-6)


@pytest.mark.parametrize("method", ADDITIVE)
def test_every_additive_method_equals_its_fit_in_memory(frame, method):
    lazy = quietly("~ .", dd.from_pandas(frame, npartitions=3), 3, method)
    assert_same_fit(lazy, quietly("~ .", frame, 3, method))


@pytest.mark.parametrize("method", sorted(set(METHODS) - set(ADDITIVE)))
def test_other_methods_point_to_those(frame, method):
    with pytest.raises(fd.FuzzyDataError, match=r"all the rows in memory.*'pfkm', 'fkm'"):
        fd.cluster("~ .", dd.from_pandas(frame, npartitions=2), method=method)


def test_a_weighted_standardised_search_on_a_cluster_equals_the_one_in_memory(frame, client):
    call = {"formula": "~ . + flat", "k": [2, 3], "standardize": True, "weights": "n"}
    eager = fd.cluster(data=frame, **call)
    with client.as_current(), dask.config.set(scheduler="distributed"):
        lazy = fd.cluster(data=dd.from_pandas(frame, npartitions=4), **call)
        assert_same_fit(lazy, eager)
        pd.testing.assert_frame_equal(lazy.selection, eager.selection)
        pd.testing.assert_series_equal(lazy.validity(), eager.validity())
        for title in ("Clusters", "Least typical rows"):
            pd.testing.assert_frame_equal(*(fit.summary().tables[title] for fit in (lazy, eager)))
        assert "2 rows left out" in lazy.summary().as_text()


def test_a_clients_executor_serves_a_search(client):
    table = fd.datasets.load_elnino()
    spread = fd.cluster("~ .", table, executor=client.get_executor())
    pd.testing.assert_frame_equal(spread.selection, fd.cluster("~ .", table).selection)


def test_losing_a_worker_in_the_middle_changes_nothing(frame, client, monkeypatch):
    before, passes, advance = set(client.run(os.getpid).values()), [], CompiledMethod._advance

    def unlucky(method, rows, *arguments):
        passes.append(isinstance(rows, DaskRows))
        if sum(passes) == 2:
            assert any(client.has_what().values())
            holder = max(client.has_what().items(), key=lambda item: len(item[1]))[0]
            os.kill(client.run(os.getpid, workers=[holder])[holder], 9)
        return advance(method, rows, *arguments)

    eager = fd.cluster("~ .", frame, 3)
    monkeypatch.setattr(CompiledMethod, "_advance", unlucky)
    with client.as_current(), dask.config.set(scheduler="distributed"):
        assert_same_fit(fd.cluster("~ .", dd.from_pandas(frame, npartitions=4), 3), eager)
    client.wait_for_workers(2, timeout=120)
    assert sum(passes) > 2
    assert len(before - set(client.run(os.getpid).values())) == 1


def test_parquet_goes_in_and_lazy_results_come_out_as_parquet(frame, tmp_path):
    dd.from_pandas(frame, npartitions=3).to_parquet(tmp_path / "in")
    fit, eager = (fd.cluster("~ .", t, 3) for t in (dd.read_parquet(tmp_path / "in"), frame))
    fit.augment().to_parquet(tmp_path / "rows")
    fit.memberships.to_parquet(tmp_path / "degrees")
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "rows"), eager.augment(), atol=1e-6)
    assert pd.read_parquet(tmp_path / "degrees").columns.tolist() == ["1", "2", "3"]


def test_cubes_arrays_and_empty_partitions_are_accepted(frame):
    few = frame[["x1", "x2"]][::20]
    eager = fd.cluster("~ .", few, 3)
    assert_same_fit(fd.cluster("~ .", few.fuzzy.to_xarray().chunk(obs=100, part=2), 3), eager)
    gapped = dd.from_map(lambda part: part, [few[:0], few[:200], few[:0], few[200:]], meta=few[:0])
    assert_same_fit(fd.cluster("~ .", gapped, 3), eager)
    x = groups("crisp")[0].to_numpy()
    lazy = fd.cluster("~ .", dask.array.from_array(x, chunks=(40, 2)), 3)
    assert_same_fit(lazy, fd.cluster("~ .", x, 3))


def test_a_fit_in_memory_predicts_dask_rows_lazily(frame):
    fit, lazy = fd.cluster("~ .", frame[::10], 3), dd.from_pandas(frame, npartitions=3)
    pd.testing.assert_frame_equal(
        fit.predict(lazy).to_frame().compute(), fit.predict(frame).to_frame()
    )
    with pytest.raises(fd.FuzzyDataError, match="no column 'x2'"):
        fit.predict(lazy.drop(columns="x2"))


def test_what_needs_rows_in_memory_uses_the_sample_and_says_so(frame, tmp_path):
    fit = fd.cluster("known ~ .", dd.from_pandas(frame, npartitions=3), 3)
    assert "sample of 8,192 rows" in " ".join(fit.notes)
    assert fit.validity()["success_rate"] > 0.99
    assert fit.with_outlier_cutoff(9).outliers.sum().compute() == 1
    assert "1 outliers" in repr(fit.with_outlier_cutoff(9))
    fit.report(tmp_path / "fit.html")
    assert "10,498" in (tmp_path / "fit.html").read_text(encoding="utf-8")
    with pytest.raises(fd.FuzzyDataError, match=r"fit\.sample\(\)"):
        fit.save(tmp_path / "fit.nc")
    fit.sample().save(tmp_path / "fit.nc")
    again = fd.load(tmp_path / "fit.nc").predict(frame)
    pd.testing.assert_frame_equal(again.to_frame(), fit.predict(frame).to_frame())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"missing": "raise"}, "Column 'x1', row (3|7000) is missing"),
        ({"weights": [1, 2]}, "column's name or a Dask Series"),
        ({"init_memberships": [[1, 0]]}, "init_memberships"),
    ],
)
def test_bad_arguments_are_refused(frame, options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.cluster("~ .", dd.from_pandas(frame, npartitions=2), 2, **options)


@pytest.mark.parametrize("first", ["fuzzydata", "dask.dataframe"])
def test_the_dtype_is_known_to_dask_in_either_order_of_import(first):
    code = (
        f"import {first}, fuzzydata as fd, dask.dataframe as dd;"
        "print(dd.from_pandas(fd.datasets.load_elnino(), 2).dropna().q1.dtype)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "fuzzy"
