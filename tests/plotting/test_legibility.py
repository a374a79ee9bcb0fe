"""Figures stay readable: in unlike units, with many items, when small, and on a dark ground."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import fuzzydata as fd
from tests.plotting.artists import drawn, legend, texts

FIGURES = ["biplot", "rectangles", "profiles", "heatmap", "typicality", "silhouette", "vat", "vcv"]
FIGURES += ["membership_functions"]


@pytest.fixture(scope="module")
def mixed():
    rng, group = np.random.default_rng(0), np.arange(60) % 2
    income = 3e5 + 6e5 * group + rng.normal(0, 8e4, 60)
    table = pd.DataFrame({"income": income, "age": rng.normal(30 + 9 * group, 6)})
    table["share"] = rng.normal(0.4 - 0.2 * group, 0.03)
    return fd.cluster("~ .", table, k=2).with_names({1: "Größe $x$"})


def small(layout=None):
    return FigureCanvasAgg(Figure(figsize=(3.6, 2.4), dpi=60, layout=layout)).figure.add_subplot()


def test_the_dominant_variable_has_a_long_arrow(mixed, ax):
    mixed.plot.biplot(ax=ax).figure.canvas.draw()
    assert max(arrow.get_window_extent().width for arrow in drawn(ax, "loading")) > 100


def test_unlike_units_leave_no_variable_flat(mixed, ax):
    low, high = (line.get_ydata() for line in drawn(mixed.plot.profiles(ax=ax), "profile"))
    assert (np.abs(high - low) > 0.2 * np.ptp(ax.get_ylim())).all()
    ax.clear()
    own = drawn(mixed.plot.profiles(standardize=False, ax=ax), "profile")
    assert (np.abs(own[0].get_xdata() - own[1].get_xdata()) > 0.2).all()


def test_many_items_get_a_row_each_under_the_cluster_that_leads(rng, ax):
    prototypes = pd.DataFrame(rng.uniform(1, 5, (3, 30))).add_prefix("q")
    fd.plotting.profiles(prototypes, ax=ax)
    order = texts(ax.get_yticklabels())
    assert sorted(order) == sorted(prototypes)
    assert prototypes[order].idxmax().is_monotonic_increasing
    assert_allclose([line.get_xdata() for line in drawn(ax, "profile")], prototypes[order])


@pytest.mark.parametrize("name", FIGURES)
def test_on_small_axes_no_ticks_collide_and_no_legend_covers_data(mixed, name):
    ax = getattr(mixed.plot, name)(ax=small())
    ax.figure.canvas.draw()
    for along, axis in enumerate((ax.xaxis, ax.yaxis)):
        low, high = sorted(axis.get_view_interval())
        labels = [t for t in axis.get_ticklabels() if low <= t.get_position()[along] <= high]
        boxes = [label.get_window_extent() for label in labels]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    if ax.get_legend():
        assert ax.bbox.x1 <= ax.get_legend().get_window_extent().x0
        assert ax.get_legend().get_window_extent().x1 <= ax.figure.bbox.x1
    named = [text for text in ax.figure.findobj(plt.Text) if "1: Größe $x$" in text.get_text()]
    assert named
    assert not any(text.get_parse_math() for text in named)


@pytest.mark.parametrize("paper", ["white", "black", "#202840"])
def test_arrows_stand_out_from_any_background(mixed, ax, paper):
    ax.set_facecolor(paper)
    for arrow in drawn(mixed.plot.biplot(ax=ax), "loading"):
        assert abs(np.mean(arrow.get_edgecolor()[:3]) - np.mean(to_rgb(paper))) > 0.6


def test_the_silhouette_says_that_distances_are_squared(mixed, ax):
    assert "squared distances" in mixed.plot.silhouette(ax=ax).get_xlabel()


def test_group_means_have_students_intervals(ax):
    voters = fd.datasets.load_election()
    fd.anova("ideology ~ vote", voters, resamples=19).plot(level=0.9, ax=ax)
    groups = [group for _, group in voters.groupby("vote", observed=True)["ideology"]]
    bars, bands = drawn(ax, "interval")[0].get_segments(), drawn(ax, "band")[::2]
    for group, bar, band, line in zip(groups, bars, bands, drawn(ax, "mean"), strict=True):
        assert_allclose(line.get_xdata(), group.mean().corners)
        middle, low = group.fuzzy.c1 / 2 + group.fuzzy.c2 / 2, group.fuzzy.low
        assert_allclose(bar[:, 0], stats.ttest_1samp(middle, 0).confidence_interval(0.9))
        least = stats.ttest_1samp(low, 0).confidence_interval(0.9).low
        assert band.get_paths()[0].vertices[:, 0].min() == pytest.approx(least)
    assert "90% interval of each side" in legend(ax)


def test_each_response_gets_a_panel(ax):
    test = fd.anova("ideology + age ~ vote", fd.datasets.load_election(), resamples=19)
    panels = test.plot()
    plt.close(panels[0].figure)
    assert [each.get_xlabel() for each in panels] == ["Mean of ideology", "Mean of age"]
    with pytest.raises(fd.FuzzyDataError, match="One ax holds one response"):
        test.plot(ax=ax)
    assert test.plot("age", ax=ax).get_xlabel() == "Mean of age"


def test_long_questions_keep_the_words_that_tell_them_apart(ax):
    asked = "How satisfied were you with the {} in the store that you last visited?"
    prototypes = pd.DataFrame(np.eye(2), columns=[asked.format(w) for w in ("price", "staff")])
    first, second = texts(fd.plotting.profiles(prototypes, dots=True, ax=ax).get_yticklabels())
    assert "price" in first
    assert "staff" in second
