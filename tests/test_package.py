"""The package as it is installed and imported."""

import ast
import importlib
import pickle
import subprocess
import sys

import numpy as np
from scipy.sparse.csgraph import connected_components

from fuzzydata._moved import MOVED
from tests.test_examples import PACKAGES, ROOT

SOURCES = ["fuzzydata", "clustering", "datasets", "plotting", "validity"]


def python(*arguments, cwd):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


def test_every_source_folder_is_listed_for_the_wheel():
    folders = {path.parent for name in SOURCES for path in (ROOT / name).rglob("*.py")}
    names = {".".join(folder.relative_to(ROOT).parts) for folder in folders}
    assert {n if n.startswith("fuzzydata") else f"fuzzydata.{n}" for n in names} == set(PACKAGES)


def test_no_circle_of_imports_has_more_than_four_files():
    files = {}
    for name in SOURCES:
        for path in (ROOT / name).rglob("*.py"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            module = ".".join(parts).removeprefix("fuzzydata.").removesuffix(".__init__")
            files[f"fuzzydata.{module}"] = path
    place = {module: i for i, module in enumerate(files)}
    imports = np.zeros((len(files), len(files)))
    for module, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for alias in node.names if isinstance(node, ast.ImportFrom) else ():
                target = place.get(f"{node.module}.{alias.name}", place.get(node.module))
                if target is not None:
                    imports[place[module], target] = 1
    assert imports.sum() > len(files)
    assert np.bincount(connected_components(imports, connection="strong")[1]).max() <= 4


def test_every_name_that_moved_is_found_under_its_old_module():
    for old, (new, names) in MOVED.items():
        for name in names.split():
            found = pickle.loads(f"cfuzzydata.{old}\n{name}\n.".encode())
            assert found is getattr(importlib.import_module(f"fuzzydata.{new}"), name)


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
    later = ["clustering", "datasets", "io.reading", "io.writing", "stats.group_test", "validity"]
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
