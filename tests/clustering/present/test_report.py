"""The report, as HTML and as PDF."""

import base64
import html
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages

import fuzzydata as fd
from fuzzydata.clustering._present.glossary import _PARAMETERS
from fuzzydata.clustering._present.report import _tables
from fuzzydata.clustering.methods import METHODS
from fuzzydata.core.printing.html_page import Report
from fuzzydata.core.printing.summary import Section
from fuzzydata.plotting import _pdf
from tests.clustering.tables import groups, quietly

ODD = ["<script>", "5% & _", "$x$", r"$\oops$"]


@pytest.fixture(scope="module")
def fit():
    df = fd.datasets.load_elnino().set_axis(ODD, axis=1)
    df = df.rename(index={1997: "<b>$y$</b>", 1983: "bell\a"})
    df.iloc[0, 0] = pd.NA
    return fd.cluster("~ .", df, k=[2, 3])


@pytest.fixture
def pages(monkeypatch):
    """The figures that become a PDF's pages."""
    seen, save = [], PdfPages.savefig

    def watch(pdf, figure):
        seen.append(figure)
        save(pdf, figure)

    monkeypatch.setattr(PdfPages, "savefig", watch)
    return seen


def page_of(fit, folder):
    fit.report(folder / "fit.html")
    return (folder / "fit.html").read_text(encoding="utf-8")


def words(page):
    return html.unescape(re.sub(r"<[^>]*>", "", page))


# A PDF's text is not hinted. Hinting at 72 dpi would make a full line some 4% longer.
@matplotlib.rc_context({"text.hinting": "none"})
def assert_tidy(page):
    """No text or figure lies on another, or in the margins."""
    renderer = FigureCanvasAgg(page).get_renderer()
    boxes = [text.get_window_extent(renderer) for text in page.texts if text.get_text()]
    boxes += [ax.get_tightbbox(renderer) for ax in page.axes]
    boxes = [box.padded(-1) for box in boxes]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
    left, bottom, right, top = np.transpose([box.extents for box in boxes])
    assert 40 < left.min() < right.max() < 595 - 40
    assert 25 < bottom.min() < top.max() < 842 - 40


def test_the_html_has_every_part_with_labels_as_typed(fit, tmp_path):
    page = page_of(fit, tmp_path)
    assert re.findall(r"<h3[^>]*>(.*?)</h3>", page) == [
        *("Notes", "Data", "Dropped rows", "Parameters", "Choice of k", "Clusters"),
        *("What sets the clusters apart", "Prototypes", "Outliers", "Least typical rows"),
        *("Validity", "Glossary"),
    ]
    assert "<script" not in page
    assert r"Cluster 2 (3): <b>$y$</b>; bell\x07; 1998" in words(page)
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    svgs = [base64.b64decode(each.removeprefix("data:image/svg+xml;base64,")) for each in sources]
    assert len(svgs) == 6
    biplot, *_ = (set(ElementTree.fromstring(svg).itertext()) for svg in svgs)
    assert {*ODD, "<b>$y$</b>"} <= biplot


def test_the_pdf_is_a4_with_real_text_and_nothing_overlaps(fit, tmp_path, pages):
    fit.report(tmp_path / "fit.PDF")
    content = (tmp_path / "fit.PDF").read_bytes()
    assert len(re.findall(rb"/MediaBox \[ 0 0 595\.2\d* 841\.8\d* \]", content)) == len(pages)
    assert b"/ToUnicode" in content
    assert b"/Type3" not in content
    written = {text.get_text() for page in pages for text in page.texts}
    assert {*ODD, "<b>$y$</b>", "Prototypes", "Glossary", "Dropped rows", "Figure 6."} <= written
    for page in pages:
        assert_tidy(page)


def test_long_and_wide_tables_fold_and_repeat_their_header(tmp_path, pages, rng):
    values = -100 * rng.random(70)
    table = pd.DataFrame({"W" * 60: fd.sym(values, 1), "words": ["x"] * 69 + ["long " * 40]})
    table.index = [f"row {i}" for i in range(70)]
    wide = pd.DataFrame(rng.random((2, 16))).add_prefix("column ")
    sections = [Section("Long", table), Section("Wide", wide), Section("Notes", ["W" * 300])]
    _pdf.write_pdf(tmp_path / "long.pdf", Report("Title", sections), [])
    written = [[text.get_text() for text in page.texts] for page in pages]
    assert "words" in set(written[0]) & set(written[1])
    assert {*table.index, *wide.columns} <= {text for page in written for text in page}
    for page in pages:
        assert_tidy(page)


def test_another_font_is_found_and_a_character_in_none_is_reported(tmp_path):
    # matplotlib ships the first character in STIX only; the second is not assigned.
    with pytest.warns(fd.FuzzyDataWarning, match=r"No installed font has '\\u0378', so"):
        _pdf.write_pdf(tmp_path / "odd.pdf", Report("\U0001d49c \u0378", []), [])


def test_crisp_variables_are_described_and_many_outliers_counted(tmp_path, rng):
    data = pd.DataFrame({"a": fd.sym(rng.normal(size=2000), 1), "b": rng.normal(size=2000)})
    fit = fd.cluster("~ a + b", data, k=1, method="fkm").with_outlier_cutoff(0)
    text = words(page_of(fit, tmp_path))
    assert "bcrisp" in text
    names, more = re.search(r"Cluster 1 \([\d,]+\): (.*); and (\d+) more", text).groups()
    assert len(names.split("; ")) + int(more) == fit.outliers.sum()
    assert names.startswith(f"{fit.outlier_scores.idxmax()};")
    assert "Silhouette widths" not in text


def test_a_failure_leaves_the_earlier_report_whole(fit, tmp_path, monkeypatch):
    def interrupt(bands):
        raise KeyboardInterrupt

    (tmp_path / "fit.pdf").write_text("earlier")
    monkeypatch.setattr(_pdf, "_draw", interrupt)
    with pytest.raises(KeyboardInterrupt):
        fit.report(tmp_path / "fit.pdf")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_another_suffix_is_refused(fit, tmp_path):
    with pytest.raises(fd.FuzzyDataError, match=r"end in \.html or \.pdf"):
        fit.report(tmp_path / "fit.docx")


def section(page, title):
    """The items listed under a heading."""
    (part,) = [part for part in page.split("<h3") if f">{title}</h3>" in part]
    return [words(item) for item in re.findall(r"<li>(.*?)</li>", part)]


def listed(fit):
    """The report's sections by title, without the cost of its figures."""
    return {each.title: each.body for each in _tables(fit._fit, fit._fit)._sections}


def terms(fit):
    heads = [line.split(": ")[0] for line in listed(fit)["Glossary"]]
    return {term for head in heads for term in re.sub(r" ?\(.*?\)", "", head).split(", ")}


def test_the_glossary_has_only_the_terms_in_the_report(fit):
    assert {"Membership", "Typicality", "tri", "gamma", "w", "k"} <= terms(fit)
    assert not {"trap", "[a", "noise", "rand"} & terms(fit)
    assert "xb (Xie-Beni)" in " ".join(listed(fit)["Glossary"])
    crisp = terms(fd.cluster("~ .", groups("crisp")[0], k=3, method="fkm"))
    assert not {"Typicality", "tri", "trap", "w", "gamma", "k"} & crisp
    assert "[a" in terms(fd.cluster("~ .", groups("interval")[0], k=3))


@pytest.mark.filterwarnings("ignore::fuzzydata.FuzzyDataWarning")
@pytest.mark.parametrize("method", METHODS)
def test_every_parameter_and_index_is_in_the_glossary(method):
    frame, _ = groups("crisp")
    fit = fd.cluster("known ~ .", frame.assign(known=frame.index % 2), k=3, method=method, starts=1)
    assert {*fit.method._parameters()} <= {*_PARAMETERS}
    assert {*fit.validity().index, *fit.params} - {"w"} - terms(fit) <= {
        name for name, value in fit.params.items() if value is None or name == "gamma_scale"
    }


def test_the_clusters_are_put_in_words_and_dropped_rows_named(fit, tmp_path):
    page = page_of(fit, tmp_path)
    cool, warm = section(page, "What sets the clusters apart")
    assert cool.startswith("Cluster 1: low ")
    assert f"high $x$ ({fit.profile().effects.loc['$x$', 2]:+.1f})" in warm
    assert section(page, "Dropped rows") == ["1950"]


def test_only_the_first_dropped_rows_are_named():
    frame, _ = groups("crisp")
    frame.iloc[:13, 0] = np.nan
    names = listed(quietly("~ .", frame, k=2, method="fkm"))["Dropped rows"]
    assert names == ["0; 1; 2; 3; 4; 5; 6; 7; 8; 9; and 3 more"]


def test_a_profile_that_is_meaningless_or_slow_is_left_out(rng):
    x = np.r_[rng.normal(size=10), rng.normal(9, size=10)][:, None]
    for fit in (
        fd.cluster("~ .", x, k=1, method="fkm"),
        fd.cluster("~ .", np.abs(x - x.T), k=2, method="relational", metric="precomputed"),
        fd.cluster("~ .", x + rng.normal(size=(20, 201)), k=2, method="fkm"),
    ):
        assert not {"What sets the clusters apart", "Dropped rows"} & set(listed(fit))
