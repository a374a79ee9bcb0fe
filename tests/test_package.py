"""The package as it is installed and imported."""

import subprocess
import sys

from tests.test_examples import PACKAGES, ROOT

SOURCES = ["fuzzydata", "clustering", "datasets", "plotting", "validity"]


def python(*arguments, cwd):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


def test_every_source_folder_is_listed_for_the_wheel():
    folders = {path.parent for name in SOURCES for path in (ROOT / name).rglob("*.py")}
    names = {".".join(folder.relative_to(ROOT).parts) for folder in folders}
    assert {n if n.startswith("fuzzydata") else f"fuzzydata.{n}" for n in names} == set(PACKAGES)


def test_importing_loads_no_heavy_library(tmp_path):
    names = "anova, cluster, compare, datasets, load, read, validity, write"
    code = f"from fuzzydata import {names}; from fuzzydata.clustering import study; import sys"
    loaded = python("-c", f"{code}; print(*sys.modules)", cwd=tmp_path).split()
    heavy = [
        "dask",
        "formulaic",
        "matplotlib",
        "numba",
        "openpyxl",
        "scipy",
        "sklearn",
        "statsmodels",
        "xarray",
    ]
    assert "fuzzydata.clustering" in loaded
    assert not {*heavy, *SOURCES[1:]} & set(loaded)


def test_clustering_and_files_are_imported_on_first_use(tmp_path):
    loaded = python("-c", "import fuzzydata, sys; print(*sys.modules)", cwd=tmp_path).split()
    later = ["clustering", "datasets", "io.reading", "io.writing", "stats.anova", "validity"]
    assert not {f"fuzzydata.{name}" for name in later} & set(loaded)


def test_threads_can_be_the_first_to_use_a_name(tmp_path):
    code = """
import fuzzydata as fd
from concurrent.futures import ThreadPoolExecutor
names = ["cluster", "load", "compare", "validity", "read", "write", "anova", "datasets"]
print(*ThreadPoolExecutor(8).map(lambda name: getattr(fd, name).__name__.split(".")[-1], names))
"""
    printed = python("-c", code, cwd=tmp_path)
    assert printed.strip() == "cluster load compare validity read write anova datasets"


def test_the_demo_prints_the_summary_and_writes_the_report(tmp_path):
    assert "0.552" in python("-m", "fuzzydata", "demo", cwd=tmp_path)
    assert "1997" in (tmp_path / "elnino.html").read_text(encoding="utf-8")
