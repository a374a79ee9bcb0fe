import base64
import html
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydata.core.printing.cells import PAD, format_column
from fuzzydata.core.printing.document import Document, Paragraph, Part, Picture
from fuzzydata.core.printing.grids import display_width
from fuzzydata.core.printing.html_page import html_page
from fuzzydata.core.printing.latex_escape import escape
from fuzzydata.core.printing.summary import Section, Summary
from fuzzydata.core.values.construct import sym, tri

LABELS = ["<script>", "5% & _", "$x$", "[a] -- {b} #1 \\end", "γ é ñ ą ő ß ά", "東京"]


def one(body):
    return Summary("Title", [Section("Table", body)])


def everywhere(label):
    index = pd.Index([label], name=label)
    bodies = [pd.DataFrame([[label]], index, index), pd.Series({label: label}), [label]]
    return Summary(label, [Section(label, body, label) for body in bodies])


def prototypes():
    rng = np.random.default_rng(0)
    columns = {f"var{j:02}": sym(rng.normal(0, 30, 6), rng.uniform(1, 9, 6)) for j in range(12)}
    return pd.DataFrame(columns, pd.Index(range(1, 7), name="cluster"))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.87123, 0.00001, -0.00001], ["0.871", "0.000", "0.000"]),
        ([316.061, 2.5], ["316.1", "2.5"]),
        ([1234.567, 0.0234], ["1234.567", "0.023"]),
        ([1.5, 2.0, np.nan, None, pd.NA], ["1.5", "2.0", "-", "-", "-"]),
        ([1.234e-9, 5e-9], ["1.23e-09", "5.00e-09"]),
        ([1.2341e9, 5e9], ["1.234e+09", "5.000e+09"]),
        ([1e9 + 1.54, 1e9 + 4], ["1000000001.5", "1000000004.0"]),
        ([2.5, 2.5000001], ["2.500", "2.500"]),
        ([np.inf, 0.0], ["inf", "0"]),
        ([1983, 80_000, True], ["1983", "80,000", "yes"]),
        (
            [tri(1, 2, 3.14159), tri(-10, 2, 30)],
            ["tri(  1.00, 2.00,  3.14)", "tri(-10.00, 2.00, 30.00)"],
        ),
    ],
)
def test_a_column_has_one_precision(values, expected):
    assert [cell.replace(PAD, " ") for cell in format_column(values)] == expected


def test_text_is_laid_out_in_aligned_columns():
    facts = pd.Series({"Call": "word " * 15 + "end", "Rows": 61, "k": 2, "Loss": 316.06})
    table = pd.DataFrame({"n": [4, 21], "u": [0.5, 0.25]}, pd.Index(["東京", "Oslo"], name="city"))
    sections = [Section("", facts), Section("Cities", table, "A note."), Section("Notes", [])]
    assert str(Summary("Fit", sections)).splitlines() == [
        " " * 34 + "Fit",
        "=" * 72,
        "Call:" + " word" * 13,
        "      word word end",
        "Rows:                           61    Loss:                        316.1",
        "k:                               2",
        "",
        "Cities",
        "-" * 72,
        "city   n     u",
        "東京   4  0.50",
        "Oslo  21  0.25",
        "A note.",
        "=" * 72,
    ]


def test_nested_labels_are_shown_once():
    index = pd.MultiIndex.from_product([["outer"], ["a", "b"]])
    summary = one(pd.DataFrame(1, index, index))
    for text in (summary.as_text(), summary.as_html(), summary.as_latex()):
        assert text.count("outer") == 2


def test_a_wide_table_is_folded_and_loses_nothing():
    text = one(prototypes()).as_text()
    assert max(map(len, text.splitlines())) <= 88
    assert text.count("tri(") == 72
    assert re.findall(r"var\d+", text) == list(prototypes())


def test_a_huge_table_is_cut_in_print_only(rng):
    table = pd.DataFrame(rng.random((300, 2000)))
    summary = one(table)
    for text in (summary.as_text(), summary.as_html(), summary.as_latex()):
        assert "50 of 300 rows and 30 of 2,000 columns" in text
        assert len(text) < 100_000
    edited = summary.tables["Table"]
    edited.iloc[0, 0] = -1
    assert summary.tables["Table"].equals(table)
    assert table.iloc[0, 0] >= 0


def test_tables_keeps_facts_and_repeated_titles():
    tables = everywhere("a").tables
    assert list(tables) == ["a", "a (2)"]
    assert tables["a (2)"].loc["a", "value"] == "a"


@pytest.mark.parametrize("label", LABELS)
def test_labels_stay_text(label):
    summary = everywhere(label)
    assert summary.as_text().count(label) == 15
    markup = summary._repr_html_()
    assert html.unescape(re.sub("<[^>]*>", "", markup)).count(label) == 15
    assert not re.search(r"<script|\$[^<]*\$", markup)


def test_control_characters_do_not_reach_the_terminal():
    assert "a b\\x1b[2J" in one(["a\nb\x1b[2J"]).as_text()


@given(st.text(max_size=150), st.lists(st.floats(), min_size=1, max_size=4))
def test_any_labels_and_numbers_fit_the_width(label, numbers):
    table = pd.DataFrame({label: numbers, 0: label}, index=[label] * len(numbers))
    for summary in (one(table), everywhere(label)):
        assert max(map(display_width, summary.as_text().split("\n"))) <= 88
        assert summary.as_latex().isascii()


def test_latex_spells_out_signs_greek_and_accents():
    assert escape("5% & _ $x$") == r"5\% \& \_ \$x\$"
    assert escape("γ é í m² 東") == (
        r"$\gamma$ \'{e} \'{\i} m\textsuperscript{2} {[}U+6771{]}\allowbreak{}"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_booktabs_alone_and_fits_a4(tmp_path):
    alphabet = " ".join(map(chr, [*range(33, 127), *range(161, 0x180), *range(0x386, 0x3CF)]))
    summaries = [*map(everywhere, [*LABELS, "W" * 90]), one([alphabet]), one(prototypes())]
    summaries += [one(prototypes().T), one(pd.DataFrame(np.eye(60) - 0.123))]
    body = "\n".join(summary.as_latex() for summary in summaries)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[a4paper]{{article}}\usepackage{{booktabs}}\begin{{document}}{body}"
        r"\end{document}"
    )
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "a.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert re.findall(r"^(?:!|Overfull).*", run.stdout, re.MULTILINE) == []
    assert run.returncode == 0


def test_a_page_holds_its_figures_and_refers_to_nothing_else():
    svg = '<svg xmlns="http://www.w3.org/2000/svg"><text id="a">γ</text></svg>'
    odd = "</title><script>"
    items = [*everywhere(odd)._sections, *[Picture('"><script>', lambda: svg, 7)] * 2]
    page = html_page(Document(odd, odd, [Part("", [Paragraph(odd, odd), *items])]))
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    prefix = "data:image/svg+xml;base64,"
    assert [base64.b64decode(s.removeprefix(prefix)).decode() for s in sources] == [svg] * 2
    assert "<script" not in page
    assert "Figure 2." in page


def test_html_facts_read_in_order_without_the_style():
    facts = {"Call": "x" * 60, "Rows used": 61, "Rows dropped": 0, "Clusters": 2}
    page = Summary("Fit", [Section("", pd.Series(facts))]).as_html()
    bare = re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S)
    lines = [line for line in bare.splitlines() if line.strip()]
    assert lines == ["Fit", *(f"{label}: {value}" for label, value in facts.items())]
