"""A report as a PDF of A4 pages. matplotlib writes it, so it needs no browser and no LaTeX."""

import logging
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from fuzzydata.core.printing.html_page import CREDIT
from fuzzydata.core.printing.summary import Summary
from fuzzydata.core.runtime.errors import listing, warn
from fuzzydata.plotting import _style as style
from fuzzydata.plotting._export import SETTINGS, Chart
from fuzzydata.plotting._fonts import BASE, covering
from fuzzydata.plotting._typeset import NOTE, ROOM, Band, Typesetter

PAGE = (210 / 25.4 * 72, 297 / 25.4 * 72)  # in points, as are the margins
LEFT, TOP, BOTTOM = (PAGE[0] - ROOM) / 2, 46.0, 52.0
DEPTH = PAGE[1] - TOP - BOTTOM


def write_pdf(path: Path, summary: Summary, charts: Sequence[Chart]) -> None:
    """The summary and then the charts, with text that can be selected and searched."""
    # Only drawing tells which names the figures show, so other fonts are sought afterwards.
    if missing := _write(path, summary, charts, [BASE]):
        families, lacking = covering(missing)
        if families:
            _write(path, summary, charts, [BASE, *families])
        if lacking:
            warn(
                f"No installed font has {listing(sorted(lacking))}, so the PDF shows boxes in "
                "their place. Install a font that does, or write the report as HTML."
            )


def paginate(bands: Iterable[Band]) -> list[list[Band]]:
    """Bands on pages. A run that is kept together is split only if no page could hold it."""
    pages: list[list[Band]] = [[]]
    run: list[Band] = []
    for band in bands:
        run.append(band)
        if band.keep:
            continue
        for part in [run] if _height([*run[0].header, *run]) <= DEPTH else [[b] for b in run]:
            if pages[-1] and _height(pages[-1] + part) > DEPTH:
                pages.append(list(part[0].header))
            pages[-1] += part
        run = []
    return pages


def _height(bands: Iterable[Band]) -> float:
    return sum(band.height for band in bands)


def _write(path: Path, summary: Summary, charts: Sequence[Chart], families: list[str]) -> set[str]:
    """Write the file, and return the characters that the font families lack."""
    settings = {"pdf.fonttype": 42, "font.family": families}
    about = {"Title": summary.title, "Creator": CREDIT, "CreationDate": None}
    with (
        matplotlib.style.context(["default", SETTINGS, settings]),
        _missing_glyphs() as missing,
        PdfPages(path, metadata=about) as pdf,
    ):
        setter = Typesetter(families)
        pages = paginate(setter.bands(summary.title, summary._blocks(), charts))
        for number, page in enumerate(pages, 1):
            count = f"Page {number} of {len(pages)}"
            foot = [
                (0.0, 22.0, CREDIT, NOTE),
                (ROOM - setter.width(count, NOTE), 22.0, count, NOTE),
            ]
            pdf.savefig(_draw([*page, Band(DEPTH - _height(page)), Band(0, foot)]))
    return missing


@contextmanager
def _missing_glyphs() -> Iterator[set[str]]:
    """Collect the characters that matplotlib warns of, in place of its warnings."""
    missing: set[str] = set()

    def heard(record: logging.LogRecord) -> bool:
        return "font weight" not in str(record.msg)  # a fallback font may have no bold

    log = logging.getLogger("matplotlib.font_manager")
    log.addFilter(heard)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", r"Glyph \d+ ")
            warnings.filterwarnings("ignore", "Matplotlib currently does not support")
            yield missing
    finally:
        log.removeFilter(heard)
    for each in caught:
        if glyph := re.match(r"Glyph (\d+) ", str(each.message)):
            missing.add(chr(int(glyph[1])))
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def _draw(bands: Sequence[Band]) -> Figure:
    figure = Figure(figsize=(PAGE[0] / 72, PAGE[1] / 72), dpi=72)
    place = (
        Affine2D().translate(LEFT, TOP - PAGE[1]).scale(1 / 72, -1 / 72) + figure.dpi_scale_trans
    )
    edges, charts, top = [-TOP], [], 0.0
    for band in bands:
        for x, y, text, font in band.texts:
            look: dict[str, Any] = {"size": font.size, "weight": "bold" if font.bold else "normal"}
            figure.text(
                x, top + y, text, color=font.colour, transform=place, **look, **style.LITERAL
            )
        for left, right, y, thickness in band.rules:
            rule = Line2D([left, right], [top + y] * 2, color="#777777", linewidth=thickness)
            figure.add_artist(rule).set_transform(place)
        if band.chart:
            edges += [top, top + band.chart.height * 72]
            charts.append(band.chart)
        top += band.height
    if charts:
        # Each chart is a cell of a grid whose other cells are the margins and the text between.
        figure.set_layout_engine(ConstrainedLayoutEngine(w_pad=0, h_pad=0, wspace=0, hspace=0))
        heights = np.diff([*edges, PAGE[1] - TOP])
        grid = figure.add_gridspec(
            len(heights), 3, height_ratios=heights, width_ratios=[LEFT, ROOM, LEFT]
        )
        for number, chart in enumerate(charts):
            cell = figure.add_subfigure(grid[2 * number + 1, 1], frameon=False)
            chart.draw(cell.add_subplot())
    return figure
