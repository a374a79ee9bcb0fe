"""What a fit offers: outliers, prediction, notes, the summary and the report."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd
from tests.clustering.tables import groups, parts


@pytest.fixture(scope="module")
def elnino():
    return fd.datasets.load_elnino()


@pytest.fixture(scope="module")
def fit(elnino):
    return fd.cluster("~ .", elnino)


def test_outlier_scores_follow_the_cube_root_rule(fit, elnino):
    gaps = parts(elnino)[:, :, None] - parts(fit.prototypes)[:, None]
    z = np.cbrt((gaps**2).sum(axis=(0, 3)).min(axis=1) / 4)
    scores = (z - np.median(z)) / (1.4826 * np.median(np.abs(z - np.median(z))))
    np.testing.assert_allclose(fit.outlier_scores, scores, atol=1e-9)
    assert fit.with_outlier_cutoff(1).outliers.tolist() == (scores > 1).tolist()
    assert fit.with_outlier_cutoff(1).predict(elnino).outliers.tolist() == (scores > 1).tolist()


def test_outliers_are_found_when_most_rows_tie():
    frame = pd.DataFrame({"x": [0.0] * 20 + [10.0] * 20 + [14.0]})
    assert np.flatnonzero(fd.cluster("~ .", frame, k=2).outliers).tolist() == [40]


def test_predict_matches_columns_by_name_and_repeats_the_fit(fit, elnino):
    new = fit.predict(elnino[["q3", "q1", "q4", "q2"]].assign(other="text"))
    pd.testing.assert_frame_equal(new.to_frame(), fit.augment().iloc[:, 4:])
    with pytest.raises(fd.FuzzyDataError, match="'q2'"):
        fit.predict(elnino.drop(columns="q2"))


def test_predict_counts_a_part_that_was_constant_in_the_fit():
    frame, _ = groups("interval")
    fit = fd.cluster("~ .", frame, k=3)
    blurred = frame[:1].assign(x1=lambda row: row["x1"] + fd.sym(0, 50))
    assert not fit.outliers[0]
    assert fit.predict(blurred).outliers[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"k": 3, "max_iter": 2}, "did not converge in 2 iterations"),
        ({"k": 2, "method": "pkm"}, "clusters 1 and 2 coincide"),
        ({"k": 2, "method": "fkm", "m": 12}, "near 1/2"),
    ],
)
def test_grave_notes_are_also_warnings(elnino, options, words):
    with pytest.warns(fd.FuzzyDataWarning) as caught:
        fit = fd.cluster("~ .", elnino, **options)
    assert words in " ".join(fit.notes)
    assert any(words in str(each.message) and each.filename == __file__ for each in caught)


def test_a_cluster_of_one_row_is_noted():
    frame, _ = groups("crisp", sizes=(30, 30))
    frame.loc[0, "x1"] = 500
    notes = " ".join(fd.cluster("~ .", frame.rename(index={0: "typo"}), k=3).notes)
    assert "Cluster 3 has only one or two rows, which are likely outliers. Check 'typo'" in notes


def test_a_clump_of_outliers_that_takes_a_cluster_is_noted():
    dirty, clean = (fd.datasets.make_ferraro2017(contamination=c).data for c in (0.3, 0))
    assert "small and far from the rest" in " ".join(fd.cluster("~ .", dirty, k=2).notes)
    assert not fd.cluster("~ .", clean, k=2).notes


def test_the_summary_holds_the_fits_figures_in_every_form(fit):
    summary = fit.summary()
    assert summary.tables["Clusters"]["size"].tolist() == [40, 21]
    assert summary.tables["Least typical rows"].index[:2].tolist() == [1997, 1983]
    for text in (summary.as_text(), summary.as_html(), summary.as_latex()):
        assert all(figure in text for figure in ("0.552", "316.1", "1997"))


def test_the_summary_of_large_data_fits_on_a_page():
    frame, _ = groups(sizes=(5000, 5000))
    assert len(fd.cluster("~ .", frame, k=2).summary().as_text().splitlines()) < 66


def test_the_biplot_names_the_outliers(fit):
    from matplotlib.figure import Figure

    ax = Figure().add_subplot()
    assert fit.plot.biplot(ax=ax) is ax
    assert {"1983", "1997", "1998", "q1"} <= {text.get_text() for text in ax.texts}


def test_the_report_is_one_file_with_the_summary_and_the_biplot(fit, tmp_path):
    fit.report(tmp_path / "fit.html")
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert "Least typical rows" in page
    assert "data:image/svg+xml" in page
    assert [path.name for path in tmp_path.iterdir()] == ["fit.html"]


def test_identical_rows_get_a_report_too(tmp_path):
    fd.cluster("~ .", pd.DataFrame({"x": [1.0] * 5}), k=1).report(tmp_path / "fit.html")
    assert "Prototypes" in (tmp_path / "fit.html").read_text(encoding="utf-8")


def test_a_prefix_that_is_not_text_is_refused():
    fit = fd.cluster("~ .", fd.datasets.make_ferraro2013().data, k=2)
    with pytest.raises(fd.FuzzyTypeError, match="prefix must be text"):
        fit.augment(prefix=None)
