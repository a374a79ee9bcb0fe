"""What each figure draws from plain tables."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

import fuzzydata as fd
from fuzzydata import plotting
from fuzzydata.core.values.shapes import SHAPES
from fuzzydata.plotting._vat import longest_steps, spanning_order
from tests.plotting.artists import drawn, legend, texts

PROTOTYPES = pd.DataFrame(
    {"a": fd.trap([0, 4], [1, 5], [3, 5], [5, 9]), "b": fd.tri([1, 2], [2, 3], [4, 4]), "c": [7, 0]}
)
TRIED = pd.DataFrame(
    {
        "k": [2, 2, 3, 3, 4, 4],
        "m": [2.0, 1.5] * 3,
        "xb": [0.5, 0.4, 0.1, 0.7, 0.2, np.inf],
        "chosen": [False, True, False, False, False, False],
        "skipped": ["", "", "why", "", "why", ""],
    }
)


@pytest.mark.parametrize("sides", SHAPES)
def test_functions_follow_the_side_shape(ax, sides):
    column = pd.Series(fd.trap([0, None], [2, None], [3, None], [7, None], sides=sides))
    assert column.fuzzy.plot(ax=ax) is ax
    ((x, y),) = (path.T for path in drawn(ax, "functions")[0].get_segments())
    assert (x[0], x[-1], y.max()) == (0, 7, 1)
    assert_allclose(y, [column.fuzzy.membership(at)[0] for at in x], atol=1e-7)
    middle = column.fuzzy.membership(5)[0]
    assert np.interp(5, x, y) == pytest.approx(middle, abs=2e-3)


def test_repeated_answers_are_drawn_once_and_thicker(ax):
    pd.Series(fd.likert([1] * 900 + [3] * 100, 5)).fuzzy.plot(ax=ax)
    (lines,) = drawn(ax, "functions")
    assert [path[1, 0] for path in lines.get_segments()] == [1, 3]
    assert lines.get_linewidths()[0] > 2 * lines.get_linewidths()[1]


def test_many_values_are_sampled_but_the_mean_is_of_all(ax, rng):
    x = rng.normal(size=5000)
    pd.DataFrame({"a": fd.sym(x, 1), "b": fd.sym(x, 2)}).fuzzy.plot(max_rows=50, ax=ax)
    assert [len(each.get_segments()) for each in drawn(ax, "functions")] == [50, 50]
    assert drawn(ax, "mean")[1].get_segments()[0][0, 0] == pytest.approx(x.mean() - 2)
    assert "A sample of 50 of 5,000 rows" in legend(ax)


def test_bands_are_the_cuts_of_the_prototypes(ax):
    plotting.profiles(PROTOTYPES, alpha=0.5, ax=ax)
    assert [list(line.get_ydata()) for line in drawn(ax, "profile")] == [[2, 2, 7], [5, 3, 0]]
    outline = {tuple(point) for point in drawn(ax, "cut")[0].get_paths()[0].vertices}
    assert outline == {(0, 0.5), (0, 4), (1, 1.5), (1, 3), (2, 7)}


def test_profiles_keep_the_variables_that_differ_most_in_standard_units(ax):
    data = pd.DataFrame({"a": [0.0, 2], "b": [-100.0, 100], "c": [1.0, 5]})
    prototypes = pd.DataFrame({"a": [0.0, 2], "b": [-10.0, 10], "c": [2.0, 5]})
    plotting.profiles(prototypes, reference=data, variables=2, ax=ax)
    assert texts(ax.get_xticklabels()) == ["a", "c"]
    assert_allclose([line.get_ydata() for line in drawn(ax, "profile")], [[-1, -0.5], [1, 1]])
    assert "2 of 3" in ax.get_xlabel()


def test_many_profiles_stay_in_their_own_lanes(ax, rng):
    plotting.profiles(pd.DataFrame(rng.normal(size=(25, 50))), ax=ax)
    heights = np.array([line.get_ydata() for line in drawn(ax, "profile")])
    assert np.abs(heights + np.arange(1, 26)[:, None]).max() == pytest.approx(0.5)


def test_the_heat_map_sorts_the_rows_and_shows_the_noise(ax):
    u = pd.DataFrame([[0.1, 0.2], [0.6, 0.4], [np.nan] * 2, [0.9, 0.1]], index=list("abcd"))
    plotting.heatmap(u, outliers=[True, False, False, False], noise=True, ax=ax)
    assert texts(ax.get_xticklabels()) == ["d", "b", "a"]
    assert texts(ax.get_yticklabels()) == ["Cluster 1", "Cluster 2", "Noise", "Outlier"]
    expected = [[0.9, 0.6, 0.1], [0.1, 0.4, 0.2], [0, 0, 0.7], [0, 0, 1]]
    assert_allclose(ax.images[0].get_array(), expected, atol=1e-12)


def test_a_large_heat_map_averages_neighbours(ax, rng):
    u = rng.dirichlet([1, 1], 100_000)
    plotting.heatmap(u, ax=ax)
    assert ax.images[0].get_array().shape == (2, 1000)
    assert ax.images[0].get_array()[0, 0] == pytest.approx(np.sort(u[:, 0])[-100:].mean())
    assert ax.get_xlabel().endswith("mean of 100")


def test_typicality_uses_the_own_cluster_and_names_the_least_typical(ax):
    u = pd.DataFrame([[0.9, 0.1], [0.3, 0.7], [0.8, 0.2]], index=list("abc"))
    t = [[0.6, 0.7], [0.5, 0.2], [0.1, 0.0]]
    plotting.typicality(u, t, outliers=[False, True, True], names=1, ax=ax)
    points = {tuple(point) for each in ax.collections for point in each.get_offsets()}
    assert points == {(0.9, 0.6), (0.7, 0.2), (0.8, 0.1)}
    assert texts(ax.texts) == ["c"]


def test_very_many_outliers_are_sampled_too(ax, rng):
    u = rng.dirichlet([1, 1], 1000)
    plotting.typicality(u, u, outliers=np.arange(1000) < 900, max_rows=100, ax=ax)
    assert sum(len(each.get_offsets()) for each in drawn(ax, "outlier-points")) == 115
    assert "A sample of 115 of 900 outliers" in legend(ax)


def test_each_k_shows_its_best_candidate_that_was_not_skipped(ax):
    plotting.selection(TRIED, ax=ax)
    assert_allclose(drawn(ax, "index")[0].get_xydata(), [[2, 0.4], [3, 0.7], [4, np.nan]])
    assert_allclose(drawn(ax, "skipped")[0].get_xydata(), [[4, 0.2]])
    assert_allclose(drawn(ax, "chosen")[0].get_xydata(), [[2, 0.4]])


def test_an_index_of_ones_own_may_be_better_when_larger(ax):
    table = pd.DataFrame({"k": [2, 2, 3], "gap": [1.0, 2, 3]})
    plotting.selection(table, index="gap", larger_is_better=True, ax=ax)
    assert list(drawn(ax, "index")[0].get_ydata()) == [2, 3]


def test_tuning_orders_the_values_and_takes_the_best_of_the_rest(ax):
    plotting.tuning(TRIED, ax=ax)
    assert texts(ax.get_xticklabels()) == ["1.5", "2"]
    assert list(drawn(ax, "index")[0].get_ydata()) == [0.4, 0.5]


def test_two_parameters_make_a_grid(ax):
    plotting.tuning(TRIED.assign(m=["huber", None] * 3), "k", "m", ax=ax)
    assert texts(ax.get_yticklabels()) == ["None", "huber"]
    assert ax.images[0].get_array().tolist() == [[0.4, 0.7, None], [0.5, 0.1, 0.2]]
    assert "(0.1)" in texts(ax.texts)


def test_silhouette_bars_are_sorted_and_as_thick_as_their_weights(ax):
    widths = pd.Series([0.2, -0.5, 0.8, np.nan, 0.4], index=list("abcde"))
    plotting.silhouette(widths, [1, 2, 1, None, 2], weights=[3, 1, 1, 1, 1], ax=ax)
    first, second = (each.get_data() for each in drawn(ax, "widths"))
    assert (list(first.values), list(second.values)) == ([0.8, 0.2], [0.4, -0.5])
    assert_allclose(np.diff(first.edges), [1, 3])
    assert texts(ax.get_yticklabels()) == ["Cluster 1 (2): 0.35", "Cluster 2 (2): -0.05"]
    assert texts(ax.texts) == ["b"]


def test_tiny_clusters_keep_their_labels_apart(ax, rng):
    labels = np.r_[np.ones(100_000), np.arange(2, 26)]
    plotting.silhouette(rng.random(len(labels)), labels, ax=ax)
    ax.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in ax.get_yticklabels()]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 25


def test_vat_walks_the_spanning_tree_and_ivat_is_single_linkage(rng):
    pairs = pdist(rng.normal(size=(40, 3)))
    order, steps = spanning_order(squareform(pairs))
    assert sorted(order) == list(range(40))
    assert steps.sum() == pytest.approx(minimum_spanning_tree(squareform(pairs)).sum())
    merges = squareform(cophenet(linkage(pairs, "single")))
    assert_allclose(longest_steps(steps), merges[np.ix_(order, order)])


def test_vat_draws_the_fuzzy_distance(ax):
    data = pd.DataFrame({"x": fd.lr([0, 3], [0, 4], [1, 1], [1, 3])})
    data.fuzzy.plot.vat(w=0.8, ax=ax)
    assert ax.images[0].get_array()[0, 1] == pytest.approx(np.sqrt(0.64 * 25 + 0.04 * 4))


def test_vat_samples_large_data_by_its_seed_and_says_so(ax, rng):
    data = pd.DataFrame(rng.normal(size=(100_000, 2)))
    for seed in (0, 1, 0):
        plotting.vat(data, max_rows=60, seed=seed, ax=ax)
    first, other, again = (image.get_array() for image in ax.images)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert ax.get_xlabel().startswith("A sample of 60 of 100,000 rows")


@pytest.mark.parametrize(
    ("name", "arguments", "options", "message"),
    [
        ("heatmap", [[[0.5, -0.1]]], {}, "at least 0, but row 0 has -0.1"),
        ("heatmap", [[[np.inf, 0]]], {}, "finite"),
        ("heatmap", [None], {}, "a table of numbers"),
        ("typicality", [[[1, 0]], [[1]]], {}, "must agree"),
        ("silhouette", [[2.0], [1]], {}, "from -1 to 1"),
        ("silhouette", [[0.5], [1]], {"weights": [-1]}, "at least 0"),
        ("convergence", [[]], {}, "empty"),
        ("profiles", [PROTOTYPES], {"variables": ["aa"]}, "Did you mean 'a'"),
        ("profiles", [PROTOTYPES.assign(c=[1, None])], {}, "Prototype 1 has a missing"),
        ("selection", [TRIED.drop(columns="xb")], {}, "name one with index="),
        ("selection", [TRIED], {"index": "m"}, "larger_is_better"),
        ("tuning", [TRIED, "m", "m"], {}, "another parameter"),
        ("tuning", [TRIED.drop(columns="m")], {}, "No parameter was tuned"),
        ("vat", [PROTOTYPES.iloc[:1]], {}, "at least 2 complete rows"),
        ("vat", [PROTOTYPES], {"max_rows": 10**6}, "from 2 to 5000"),
        ("vat", [PROTOTYPES], {"precomputed": True}, "square table"),
        ("rectangles", [PROTOTYPES[["a"]]], {}, "needs two"),
        ("membership_functions", [PROTOTYPES.assign(c=np.nan)], {}, "Every value of 'c'"),
    ],
)
def test_bad_input_is_named_before_a_figure_is_made(name, arguments, options, message):
    figures = plt.get_fignums()
    with pytest.raises(fd.FuzzyDataError, match=message):
        getattr(plotting, name)(*arguments, **options)
    assert plt.get_fignums() == figures


def test_variables_in_unlike_units_each_fill_their_own_lane(ax):
    table = PROTOTYPES.assign(c=[20_000, 70_000], d=3.5)
    plotting.membership_functions(table, labels=[1, 2], prototypes=table, ax=ax)
    assert texts(drawn(ax, "end")) == ["0", "9", "1", "4", "20,000", "70,000", "3.5"]
    assert not len(ax.get_xticks())
    for gid in ("functions", "prototypes"):
        a, b, c, d = (np.array(lane.get_segments())[..., 0] for lane in drawn(ax, gid))
        assert_allclose(a * 9, [[0, 1, 3, 5], [4, 5, 5, 9]])
        assert_allclose(1 + b * 3, [[1, 2, 2, 4], [2, 3, 3, 4]])
        assert_allclose([c[:, 0], d[:, 0]], [[0, 1], [0.5, 0.5]])
    assert all(0 <= line.get_xdata()[0] <= 1 for line in ax.lines)


def test_variables_of_like_range_share_a_scale(ax):
    plotting.membership_functions(PROTOTYPES.assign(d=3.5), ax=ax)
    assert not drawn(ax, "end")
    assert_allclose(drawn(ax, "functions")[0].get_segments()[1][:, 0], [4, 5, 5, 9])
