"""The simulation study: its measures, its sharing of work, its tables and its figures."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot
from scipy.stats import f_oneway

import fuzzydata as fd
from fuzzydata.clustering import FKM, Study, study
from fuzzydata.clustering._engine.loop import CollapseError
from fuzzydata.datasets import make_ferraro2017
from tests.clustering.tables import quietly

SLICE = {"k": 2, "p": 2, "n": 60}
ONE = {**SLICE, "structure": "centres", "separation": 2, "contamination": 0.1}
RANDOM = {"tune": "grid", "init": "random"}
METHODS = {
    "fkm": RANDOM,
    "pkm": RANDOM,
    "pfkm": {"init": "random", "tune": {"m": [1.5, 2], "eta": [1.5, 2], "b": [1, 3]}},
}


@pytest.fixture(scope="module")
def result():
    return study(METHODS, SLICE, replications=2, n_jobs=1)


def blobs(gap, seed, k=2):
    """Two crisp groups with no outliers, as plain arrays."""
    classes = np.repeat(np.arange(1, k + 1), 20)
    centres = gap * np.arange(k, 0, -1.0)[:, None] * [1, 1]
    return (
        centres[classes - 1] + np.random.default_rng(seed).normal(size=(20 * k, 2)),
        classes,
        centres,
    )


def test_a_slice_shows_what_the_paper_found(result):
    fits = result.to_frame().set_index("method")
    fkm, pkm, pfkm = (fits.loc[name] for name in METHODS)
    assert (pfkm["rec"].to_numpy() < fkm["rec"].to_numpy()).mean() >= 0.75
    assert pfkm["coincident"].sum() == 0 < pkm["coincident"].sum()
    assert pkm.query("coincident == 1")["sep"].max() < pfkm["sep"].min()
    assert (
        pfkm["typicality_outlier_degree"].median()
        < 0.5
        < pfkm["membership_outlier_degree"].median()
    )


def test_the_measures_are_those_of_the_fit_repeated_by_hand():
    cell = {**ONE, "k": 3, "separation": 1}
    row = study({"pfkm": {"tune": {"b": [1, 2]}}}, cell, replications=1).to_frame().iloc[0]
    data, classes, truth = make_ferraro2017(**cell, seed=row["seed"])
    fit = quietly("~ .", data, 3, tune={"b": [1, 2]}, seed=row["seed"])
    clean = classes > 0
    t = fit.typicalities[clean].to_numpy()
    right = np.eye(3, dtype=bool)[classes[clean] - 1]
    expected = {
        "rec": fd.validity.rec(fit.prototypes, truth),
        "sep": fd.validity.sep(fit.prototypes),
        "adjusted_rand": fd.validity.adjusted_rand(classes[clean], fit.labels[clean]),
        "caught": fit.outliers[~clean].mean(),
        "false_flags": fit.outliers[clean].mean(),
        "typicality_assigned": (t[right] > 0.5).mean(),
        "typicality_right_degree": np.median(t[right]),
        "typicality_wrong_degree": np.median(t[~right].reshape(-1, 2).max(axis=1)),
        "membership_outlier_degree": fit.memberships[~clean].max(axis=1).median(),
        "params_b": fit.params["b"],
        "params_w": fit.params["w"],
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_a_data_set_is_the_same_in_any_slice_and_the_seed_changes_it(result):
    design = {**dict(reversed(ONE.items())), "separation": 2.0}
    part = study({"fkm": RANDOM}, design, replications=1).to_xarray()
    whole = result.to_xarray().sel(ONE).sel(algorithm="fkm", replication=1)
    assert part["rec"].item() == whole["rec"].item()
    assert len(np.unique(result.to_xarray()["seed"])) == 16
    assert study("fkm", ONE, replications=1, seed=1).to_xarray()["seed"].item() != whole["seed"]


def test_threads_and_processes_give_the_same_answer_with_a_local_generator():
    def run(**options):
        design = {"gap": [0.1, 8]}
        local = lambda gap, seed: blobs(gap, seed)  # noqa: E731
        return study(["fkm", "pkm"], design, generator=local, replications=3, **options).to_xarray()

    alone = run(n_jobs=1)
    assert alone["coincident"].any()  # so fits warn, and no warning may escape
    assert (alone["assigned"].sel(gap=8, algorithm="fkm", degree="membership") == 1).all()
    with ThreadPoolExecutor(3) as pool:
        xr.testing.assert_identical(run(executor=pool), alone)
    xr.testing.assert_identical(run(n_jobs=2), alone)


def test_crisp_columns_beside_fuzzy_ones_are_fitted():
    def mixed(seed):
        x, classes, centres = blobs(8, seed)
        data, truth = (
            pd.DataFrame({"a b": v[:, 0], "c": fd.sym(0 * v[:, 1], 1)}) for v in (x, centres)
        )
        return data, classes, truth

    assert study("fkm", generator=mixed, replications=1).to_frame()["adjusted_rand"].item() == 1


def test_failures_and_other_numbers_of_clusters_are_counted(monkeypatch):
    solve = FKM._solve

    def fragile(self, loop, k):
        if self.m == 3:
            raise CollapseError("It collapsed.")
        return solve(self, loop, k)

    monkeypatch.setattr(FKM, "_solve", fragile)
    methods = {"fkm": {"k": 3}, "frail": FKM(m=3)}
    with pytest.warns(fd.FuzzyDataWarning, match="Some fits of 'frail' failed"):
        result = study(methods, ONE, replications=2, n_jobs=1)
    html = result.summary().as_html()
    assert "frail failed on 2 of 2 data sets" in html
    assert "fkm found another number of clusters than the true one in 2 of 2" in html
    assert result.plot.boxplot("rec").texts[0].get_text() == "Undefined in every fit"
    pyplot.close()


def test_the_summary_holds_the_percentiles(result):
    tables, fits = result.summary().tables, result.to_frame().query("method == 'pfkm'")
    for table, column in [
        (tables["Recovery of the prototypes"].loc["pfkm", "SEP"], "sep"),
        (
            tables["Largest degree of outliers"].loc["pfkm", "typicality"],
            "typicality_outlier_degree",
        ),
    ]:
        assert table.to_numpy() == pytest.approx(np.percentile(fits[column], [10, 50, 90]))
    assert tables["Mean tuned or estimated parameters"].loc["pfkm", "b"] == fits["params_b"].mean()
    y = np.log(fits["rec"])
    explained = y.groupby(fits["contamination"]).transform("mean").var() / y.var()
    assert tables["Analysis of variance"].loc["contamination", "pfkm"] == pytest.approx(explained)


def test_the_anova_of_one_factor_is_scipys(result):
    part = Study(result.to_xarray().sel(algorithm="fkm", structure="centres", separation=1))
    expected = f_oneway(*(group for _, group in part.to_frame().groupby("contamination")["rec"]))
    assert part.anova().loc[("fkm", "contamination"), ["F", "pvalue"]].tolist() == pytest.approx(
        list(expected)
    )
    table = result.anova("right_degree", interactions=True)
    assert table.loc[("pkm", "typicality", "structure:separation"), "df"] == 1
    with pytest.raises(fd.FuzzyDataError, match="varies"):
        result.anova("clusters")


def test_the_results_survive_netcdf(result, tmp_path):
    result.to_xarray().to_netcdf(tmp_path / "study.nc")
    assert repr(Study(xr.load_dataset(tmp_path / "study.nc")).summary()) == repr(result.summary())


def test_the_figures_mark_the_percentiles_and_keep_names_as_typed(result):
    named = Study(result.to_xarray().assign_coords(algorithm=["$x^$", "pkm", "pfkm"]))
    given = pyplot.subplots(1, 2)[1]
    rec, _ = named.plot.recovery(ax=given)
    assert rec is given[0]
    marks = result.to_frame().query("method == 'fkm'")["rec"].quantile([0.1, 0.25, 0.5, 0.75, 0.9])
    drawn = [x for line in rec.lines if max(line.get_ydata()) < 0.5 for x in line.get_xdata()]
    assert np.unique(drawn) == pytest.approx(marks.to_numpy())
    axes = named.plot.degrees()
    axes[0, 0].figure.canvas.draw()
    assert [label.get_text() for label in axes[1, 1].get_yticklabels()] == [
        "$x^$ membership",
        "pkm typicality",
        "pfkm membership",
        "pfkm typicality",
    ]
    with pytest.raises(fd.FuzzyTypeError, match="must hold 4"):
        named.plot.degrees(ax=given)
    pyplot.close("all")


def test_the_progress_bar_counts_data_sets(capsys):
    study("fkm", ONE, replications=3, progress=True)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"design": {"seperation": 1}}, "Did you mean 'separation'"),
        ({"design": {"n": []}}, "must list different levels"),
        ({"design": {"n": [60, 60]}}, "must list different levels"),
        ({"design": {"seed": [1, 2]}}, "cannot be named 'seed'"),
        ({"design": {**ONE, "n": [60, 1]}}, r"Generating the data set \(k=2, p=2, n=1,"),
        ({"design": ONE, "init": "rando"}, r"Fitting 'fkm' to \(k=2.*Did you mean 'random'"),
        ({"k": 2}, "true or the fitted"),
        ({"n": 60}, "n is a factor"),
        ({"replications": 0}, "at least 1"),
        ({"executor": 2}, "concurrent.futures"),
        ({"generator": blobs}, "missing a required argument: 'gap'"),
        ({"generator": lambda seed: np.ones((3, 2))}, "must return"),
        ({"generator": lambda seed: (np.eye(2), [1, 3], np.eye(2))}, "from 1 to 2"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        study("fkm", **options)


def test_a_crisp_column_may_have_a_backtick_in_its_name():
    def mixed(seed):
        x, classes, centres = blobs(8, seed)
        data, truth = (
            pd.DataFrame({"a`b": v[:, 0], "c": fd.sym(0 * v[:, 1], 1)}) for v in (x, centres)
        )
        return data, classes, truth

    assert study("fkm", generator=mixed, replications=1).to_frame()["adjusted_rand"].item() == 1
