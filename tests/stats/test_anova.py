import itertools
import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.oneway import anova_oneway

import fuzzydata as fd
from tests.core.fuzzy_values import naive_variance


def sample(rng, sizes, scales=1, shifts=0, widths=0):
    """Trapezoids whose groups have equal means but for `shifts` and `widths`."""
    g = np.repeat(np.arange(len(sizes)), sizes)
    scale, shift, width = (np.broadcast_to(x, len(sizes))[g] for x in (scales, shifts, widths))
    centre = shift + scale * rng.normal(size=len(g))
    core, left, right = rng.exponential(size=(3, len(g)))
    y = fd.lr(centre - core / 2, centre + core / 2, left + width, right + width)
    return pd.DataFrame({"y": y, "g": g, "z": centre})


def test_crisp_statistics_are_the_classical_ones(rng):
    for sizes, classical in [
        ((9, 9, 9), lambda xs: stats.f_oneway(*xs).statistic),
        ((5, 20), lambda xs: stats.ttest_ind(*xs, equal_var=False).statistic ** 2),
        ((5, 9, 20), lambda xs: anova_oneway(xs, use_var="bf").statistic),
    ]:
        df = sample(rng, sizes, scales=np.arange(len(sizes)) + 1)
        expected = classical([z.to_numpy() for _, z in df.groupby("g").z])
        assert fd.anova("z ~ g", df, resamples=19).statistic == pytest.approx(expected)


def test_fuzzy_variation_is_integrated_over_the_cuts(rng):
    df = sample(rng, (4, 4, 4), shifts=(0, 1, 2)).astype({"y": "fuzzy[parabolic]"})
    total = 11 * naive_variance(df.y)
    within = sum(3 * naive_variance(y) for _, y in df.groupby("g").y)
    test = fd.anova("y ~ g", df, resamples=19)
    assert test.statistic == pytest.approx((total - within) / 2 / (within / 9), rel=1e-4)
    assert test.eta_squared == pytest.approx(1 - within / total, rel=1e-4)
    distance = test.means.fuzzy.distances(metric="cuts").loc[0, 2]
    assert test.pairwise.loc[(0, 2), "distance"] == pytest.approx(distance)


def test_the_pvalue_is_that_of_all_possible_resamples():
    a, b = np.array([0.0, 1, 5]), np.array([3.0, 4, 6, 11])

    def moments(x):
        draws = np.array(list(itertools.product(x - x.mean(), repeat=len(x))))
        draws *= np.sqrt(len(x) / (len(x) - 1))
        return draws.mean(axis=1), draws.var(axis=1, ddof=1) / len(x)

    (mean_a, error_a), (mean_b, error_b) = moments(a), moments(b)
    test = fd.anova("y ~ g", pd.DataFrame({"y": [*a, *b], "g": list("aaabbbb")}), resamples=40_000)
    gaps, errors = mean_a[:, None] - mean_b, error_a[:, None] + error_b
    exact = np.mean(gaps**2 >= test.statistic * errors)
    assert test.pvalue == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / 40_000))


@pytest.mark.parametrize("jitter", [0, 1e-6])
def test_large_groups_of_repeated_or_distinct_answers_agree_with_welch(rng, jitter):
    ticks = np.repeat([1, 2, 3, 1, 2, 3], [100, 100, 100, 50, 70, 65]) + jitter * rng.random(485)
    df = pd.DataFrame({"y": ticks, "g": np.arange(485) < 300})
    expected = stats.ttest_ind(ticks[:300], ticks[300:], equal_var=False).pvalue
    assert fd.anova("y ~ g", df).pvalue == pytest.approx(expected, abs=0.02)


def rejections(rng, runs, **design):
    tests = (fd.anova("y ~ g", sample(rng, **design), resamples=99, seed=i) for i in range(runs))
    return sum(test.pvalue <= 0.05 for test in tests)


@pytest.mark.parametrize(
    "design", [{"sizes": (30, 30)}, {"sizes": (15, 90), "scales": (4, 1)}], ids=str
)
def test_it_holds_its_level(rng, design):
    low, high = stats.binom.interval(0.99, 300, 0.05)
    assert low <= rejections(rng, 300, **design) <= high


@pytest.mark.parametrize("effect", [{"shifts": (0, 1)}, {"widths": (0, 3)}], ids=str)
def test_it_finds_a_difference_in_position_or_in_vagueness(rng, effect):
    assert rejections(rng, 40, sizes=(30, 30), **effect) >= 32


@pytest.mark.parametrize("correction", ["holm", "sidak", "fdr_bh"])
def test_follow_ups_find_the_odd_group(rng, correction):
    df = sample(rng, (30, 40, 30), shifts=(0, 0, 2))
    pairs = fd.anova("y ~ g", df, resamples=999, correction=correction).pairwise
    assert pairs.index[pairs.adjusted < 0.01].tolist() == [(0, 2), (1, 2)]
    assert_allclose(pairs.adjusted, multipletests(pairs.pvalue, method=correction)[1])
    alone = fd.anova("y ~ g", df[df.g < 2])
    assert pairs.statistic[0, 1] == pytest.approx(alone.statistic)
    assert pairs.pvalue[0, 1] == pytest.approx(alone.pvalue, abs=0.06)


def test_several_responses_are_tested_together_and_alone(rng):
    df = sample(rng, (30, 30), shifts=(0, 2)).assign(z=1000 * rng.normal(size=60), flat=0.1)
    test = fd.anova("y + z + flat ~ g", df, resamples=999)
    alone = fd.anova("y ~ g", df, resamples=999)
    assert test.responses.loc["y"].tolist() == pytest.approx([alone.statistic, 0.001, 0.002])
    assert test.responses.loc["flat"].isna().all()
    assert test.statistic == pytest.approx(test.responses.statistic["z"], rel=0.01)
    assert "standardize=True" in str(test.notes)
    assert "no group varies" in str(test.notes)
    scaled = fd.anova("y + z ~ g", df.fuzzy.standardize("y + z"), resamples=19)
    test = fd.anova("y + z ~ g", df, standardize=True, resamples=19)
    assert test.statistic == pytest.approx(scaled.statistic)


def test_only_the_seed_changes_the_answer(rng):
    df = sample(rng, (10, 20, 30))
    expected = fd.anova("y ~ g", df, resamples=1100)
    processes = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    for executor in (ThreadPoolExecutor(3), processes):
        with executor:
            test = fd.anova("y ~ g", df, resamples=1100, executor=executor)
        assert test.pvalue == expected.pvalue
        assert test.pairwise.equals(expected.pairwise)
    assert not fd.anova("y ~ g", df, resamples=1100, seed=1).pairwise.equals(expected.pairwise)


@pytest.mark.parametrize("change", [lambda y: y * 1e-200, lambda y: y * -1e200, lambda y: y + 1e9])
def test_units_do_not_matter(rng, change):
    df = sample(rng, (10, 20))
    before, after = (fd.anova("y ~ g", d, resamples=199) for d in (df, df.assign(y=change(df.y))))
    assert after.statistic == pytest.approx(before.statistic, rel=1e-5)
    assert after.pvalue == before.pvalue


def test_memory_does_not_grow_with_rows_times_resamples(rng):
    df = sample(rng, (40_000, 10))
    tracemalloc.start()
    try:
        fd.anova("y ~ g", df, resamples=250)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 40_000 * 250 * 8 / 2


def test_incomplete_rows_are_left_out_and_counted(rng):
    df = sample(rng, (12, 12, 2)).set_axis([0] * 26)
    df["g"] = pd.Categorical.from_codes([-1, *df.g[1:]], ["<b>", "a", "gone", "unused"])
    df.iloc[-2:, 0] = None
    test = fd.anova("y ~ g", df, resamples=99)
    assert (test.dropped, test.sizes.to_dict()) == (3, {"<b>": 11, "a": 12})
    assert test.pvalue == fd.anova("y ~ g", df.dropna(), resamples=99).pvalue
    assert test.means.y["a"].corners == pytest.approx(df.y[df.g == "a"].mean().corners)
    assert "23 of 26" in test.summary().as_text()
    assert "&lt;b&gt;" in test.summary().as_html()


def test_the_summary_holds_the_follow_ups_and_the_doubts(rng):
    df = sample(rng, (8, 40)).assign(h=np.arange(48) % 2)
    test = fd.anova("y + z ~ g + h", df, resamples=99)
    tables = test.summary().tables
    assert list(tables) == ["Test", "Group means", "Each response", "Pairs of groups"]
    assert tables["Test"].loc["p-value", "value"] == test.pvalue
    assert tables["Pairs of groups"].index[0] == ((0, 0), (0, 1))
    for words in ("Each combination", "fewer than 10 rows in (0, 0), (0, 1)", "resamples=1199"):
        assert words in " ".join(test.notes)


def test_very_many_groups_are_tested_without_pairs(rng):
    test = fd.anova("y ~ g", sample(rng, [3] * 300, shifts=np.arange(300)), resamples=99)
    assert (test.pvalue, test.pairwise) == (0.01, None)
    assert "at most 50 groups" in test.summary().as_text()


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("~ y", {}, "needs a response and groups"),
        ("y ~ one", {}, "two groups or more.* 1 in 'one'"),
        ("nothing ~ g", {}, "two groups or more.* 0 in 'g'"),
        ("y ~ z", {}, "only one in .*pd.cut"),
        ("one ~ g", {}, "Column 'one' holds"),
        ("steps ~ g", {}, "No group varies in 'steps'"),
        ("y ~ g", {"resamples": 0}, "resamples must be"),
        ("y ~ g", {"correction": "holms"}, "Did you mean 'holm'"),
        ("y ~ g", {"seed": None}, "seed must be"),
        ("y ~ g", {"executor": 4}, "executor must be"),
    ],
)
def test_what_cannot_be_tested_is_refused(rng, formula, options, message):
    df = sample(rng, (3, 7))
    df = df.assign(one="a", nothing=np.nan, steps=fd.sym(df.g * 0.7 + 0.1, 0.3))
    with pytest.raises(fd.FuzzyDataError, match=message):
        fd.anova(formula, df, **options)


def test_the_least_pvalue_is_not_printed_as_zero_beside_a_large_one(rng):
    test = fd.anova("y ~ g", sample(rng, (30, 30, 30), shifts=(0, 0, 9)))
    assert test.pairwise["pvalue"].min() == 0.0001 < test.pairwise["pvalue"].max()
    words = test.summary().as_text().split()
    assert words.count("0.0001") >= 3  # the whole test and two pairs
    assert "0.000" not in words


@pytest.mark.parametrize("prefix", ["", "fit_"])
def test_groups_from_a_clustering_are_noted_as_circular(prefix):
    table = fd.cluster("~ .", fd.datasets.load_elnino(), k=2).augment(prefix=prefix)
    table["late"] = table.index > 1980

    def noted(groups, data):
        return "circular" in fd.anova(f"q1 ~ {groups}", data, resamples=19).summary().as_text()

    assert noted(f"{prefix}cluster", table)
    assert noted(f"late + {prefix}cluster", table)
    assert not noted("late", table)
    unmatched = table.rename(columns={f"{prefix}outlier_score": "other_outlier_score"})
    assert not noted(f"{prefix}cluster", unmatched)
