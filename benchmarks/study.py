"""The simulation study of Ferraro and Giordani (2017) in full, with `repulsion` and `fcom` added.

Run ``python benchmarks/study.py``; after an interruption, the same command goes on. It prints
Markdown tables, saves two figures, and exits with 1 if a required figure is not met.
"""

import argparse
import json
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import fuzzydata as fd
from fuzzydata.validity._recovery import matching

ROOT = Path(__file__).parents[1]
AS_IN_THE_PAPER = {"tune": "grid", "init": "random"}
METHODS = {
    **dict.fromkeys(["fkm", "pkm", "cpkm", "pfkm"], AS_IN_THE_PAPER),
    "repulsion": {"init": "random"},
    "fcom": {},
}


def clean_memberships(pfkm: xr.Dataset) -> Iterator[np.ndarray]:
    """Each clean row's membership in its right cluster. A study keeps no rows, so this refits."""
    chosen = pfkm["params"].to_series().unstack("parameter")[["m", "eta", "a", "b"]]
    for levels, seed in pfkm["seed"].to_series().items():
        cell = dict(zip(chosen.index.names, levels, strict=True))
        del cell["replication"]
        data, classes, truth = fd.datasets.make_ferraro2017(**cell, seed=seed)
        with warnings.catch_warnings(action="ignore", category=fd.FuzzyDataWarning):
            fit = fd.cluster("~ .", data, cell["k"], init="random", seed=seed, **chosen.loc[levels])
        partners, clean = matching(fit.prototypes, truth)[0], np.flatnonzero(classes)
        yield fit.memberships.to_numpy()[clean, partners[classes.to_numpy()[clean] - 1]]


def checks(results: xr.Dataset) -> Iterator[tuple[str, str, str, str, bool | None]]:
    """Each figure's name, the paper's value, ours, what is required, and whether that is met."""
    pfkm = results.sel(algorithm="pfkm")

    def mean(method: str, parameter: str) -> float:
        return float(results["params"].sel(algorithm=method, parameter=parameter).mean())

    for name, paper in (("m", 1.63), ("eta", 1.72)):
        ours = mean("pfkm", name)
        met = abs(ours - paper) <= 0.1
        yield f"`pfkm`: mean selected {name}", f"{paper}", f"{ours:.2f}", "within 0.1", met
    ours = float(np.median(np.concatenate(list(clean_memberships(pfkm)))))
    yield "`pfkm`: median membership of all clean rows", "0.97", f"{ours:.3f}", "0.95", ours >= 0.95
    ours = float(pfkm["right_degree"].sel(degree="membership").median())
    yield "`pfkm`: the median of each data set's median", "0.97", f"{ours:.3f}", "", None
    count = int(pfkm["coincident"].sum())
    yield "`pfkm`: coincident picks", "0", f"{count}", "0", count == 0
    ours = float((pfkm["rec"] < results["rec"].sel(algorithm="fkm")).mean())
    yield "`pfkm`: REC below `fkm`'s", "figure only", f"{ours:.0%}", "75%", ours >= 0.75
    for method, name, paper in (
        ("pfkm", "a", 3.16),
        ("pfkm", "b", 1.69),
        ("fkm", "m", 1.67),
        ("pkm", "eta", 2.32),
        ("cpkm", "eta", 1.99),
    ):
        yield f"`{method}`: mean selected {name}", f"{paper}", f"{mean(method, name):.2f}", "", None
    for method, paper in (("pkm", 0.7961), ("cpkm", 0.7227)):
        ours = float(results["coincident"].sel(algorithm=method).mean())
        yield f"`{method}`: coincident picks", f"{paper:.0%}", f"{ours:.0%}", "", None


def markdown(table: pd.DataFrame) -> str:
    """A table with its index, and numbers to three decimals."""

    def text(value: object) -> str:
        if isinstance(value, tuple):
            return " ".join(map(str, value)).strip()
        return "" if pd.isna(value) else f"{value:.3f}" if isinstance(value, float) else str(value)

    flat = table.reset_index()
    head, *rows = ([text(value) for value in row] for row in (flat.columns, *flat.to_numpy(object)))
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def main() -> int:
    """Run or resume the study, and report on it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--design", type=json.loads, help='a slice, as in \'{"n": 60, "p": 2}\'')
    parser.add_argument("--replications", type=int, default=10)
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    parser.add_argument("--checkpoint", type=Path, default=ROOT / "build" / "study.jsonl")
    parser.add_argument("--images", type=Path, default=ROOT / "docs" / "images")
    given = parser.parse_args()
    for folder in (given.checkpoint.parent, given.images):
        folder.mkdir(parents=True, exist_ok=True)

    resumed, start = given.checkpoint.exists(), time.perf_counter()
    study = fd.clustering.study(
        METHODS,
        given.design,
        replications=given.replications,
        checkpoint=given.checkpoint,
        n_jobs=given.jobs,
        progress=True,
    )
    results, minutes = study.to_xarray(), (time.perf_counter() - start) / 60
    since = f", resumed from {given.checkpoint}" if resumed else ""
    print(f"{results['seed'].size:,} data sets; this run took {minutes:.1f} minutes{since}.")

    table = pd.DataFrame(checks(results), columns=["figure", "paper", "ours", "required", "met"])
    table["met"] = table["met"].map({True: "yes", False: "NO"})
    print(f"\n### Beside the paper\n\n{markdown(table.set_index('figure'))}")
    for title, each in list(study.summary().tables.items())[1:]:
        print(f"\n### {title}\n\n{markdown(each)}")
    if failed := int((results["error"] != "").sum()):
        print(f"\n{failed:,} fits failed and are left out.")
    for name, axes in (("recovery", study.plot.recovery()), ("degrees", study.plot.degrees())):
        axes.flat[0].figure.savefig(given.images / f"study-{name}.png", dpi=130)
    return int((table["met"] == "NO").any())


if __name__ == "__main__":
    sys.exit(main())
