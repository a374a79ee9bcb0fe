"""A summary's blocks as bands of text and rules, ready to be stacked on pages.

Lengths are in points, from a band's top left corner.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fuzzydata.core.printing.grids import (
    GAP,
    WHOLE_ROWS,
    Block,
    Facts,
    Grid,
    Panel,
    fact_rows,
    wrap,
)
from fuzzydata.plotting._export import WIDTH, Chart
from fuzzydata.plotting._fonts import Ruler
from fuzzydata.plotting._style import INK

ROOM = WIDTH * 72
LEADING = 1.42


class Font(NamedTuple):
    """The look of some text."""

    size: float
    bold: bool = False
    colour: str = INK


TITLE, HEADING = Font(14, True), Font(10, True)
BODY, HEAD, LABEL = Font(8), Font(8, True), Font(8, colour="#555555")
NOTE = Font(7.5, colour="#555555")


@dataclass
class Band:
    """What is never split between pages. A rule is its left, right, depth and thickness."""

    height: float
    texts: list[tuple[float, float, str, Font]] = field(default_factory=list)
    rules: list[tuple[float, float, float, float]] = field(default_factory=list)
    chart: Chart | None = None
    keep: bool = False
    """Whether it stays on the page of the next band."""
    header: Sequence["Band"] = ()
    """What to repeat above it, if it starts a page."""


class Typesetter:
    """Breaks text into lines by the widths of the given font families."""

    def __init__(self, families: Sequence[str]) -> None:
        self._rulers = Ruler(families), Ruler(families, "bold")
        self._digit = self.width("0", BODY)

    def width(self, text: str, font: Font) -> float:
        """The width of one line."""
        return self._rulers[font.bold](text) * font.size

    def bands(self, title: str, blocks: Sequence[Block], charts: Sequence[Chart]) -> Iterator[Band]:
        """The whole report."""
        yield from self._paragraph(title, TITLE)
        yield Band(5)
        for block in blocks:
            yield from self._block(block)
        for number, chart in enumerate(charts, 1):
            yield Band(14, keep=True)
            yield Band(chart.height * 72 + 4, chart=chart, keep=True)
            caption = list(self._paragraph(chart.caption, BODY, f"Figure {number}.", HEAD))
            yield from _kept(caption[:-1])
            yield caption[-1]

    def _block(self, block: Block) -> Iterator[Band]:
        if block.title:
            yield from _kept([Band(10), *self._paragraph(block.title, HEADING), Band(2)])
        body: list[Band] = []
        if isinstance(block.body, Grid):
            for panel in block.body.panels(ROOM / self._digit, self._digits, self._bold_digits):
                body += [Band(6)] * bool(body) + self._panel(panel)
        elif isinstance(block.body, Facts):
            body = self._facts(block.body)
        else:
            body = [band for note in block.body for band in self._paragraph(note, BODY, "•")]
        if block.note:
            _kept(body[-1:])
            body += [Band(3, keep=True), *self._paragraph(block.note, NOTE)]
        yield from body

    def _digits(self, text: str) -> float:
        return self.width(_as_digits(text), BODY) / self._digit

    def _bold_digits(self, text: str) -> float:
        return self.width(text, HEAD) / self._digit

    def _lines(self, text: str, room: float, font: Font) -> list[str]:
        return wrap(text, room + 0.01, lambda line: self.width(line, font))

    def _paragraph(
        self, text: str, font: Font, lead: str = "", lead_font: Font = BODY, indent: float = 0
    ) -> Iterator[Band]:
        indent = max(indent, self.width(lead, lead_font) + 5) if lead else 0
        for number, line in enumerate(self._lines(text, ROOM - indent, font)):
            first = [(0.0, font.size, lead, lead_font)] if lead and not number else []
            yield Band(font.size * LEADING, [*first, (indent, font.size, line, font)])

    def _facts(self, facts: Facts) -> list[Band]:
        bands, half = [_rule(ROOM, 0.8)], 0.46 * ROOM
        for row in fact_rows(facts, 2 * half / self._digit, self._digits):
            if len(row) == 1:
                label, value = row[0]
                if self.width(label, LABEL) > half:
                    label, value = "", f"{label}: {value}"
                bands += self._paragraph(value, BODY, label, LABEL, indent=50)
                continue
            bands.append(Band(BODY.size * LEADING))
            for left, (label, value) in zip((0, ROOM - half), row, strict=True):
                bands[-1].texts += [
                    (left, BODY.size, label, LABEL),
                    (left + half - self.width(value, BODY), BODY.size, value, BODY),
                ]
        return [*_kept(bands), _rule(ROOM, 0.8)]

    def _panel(self, panel: Panel) -> list[Band]:
        gap, widths = GAP * self._digit, [width * self._digit for width in panel.widths]
        lefts = [sum(widths[:j]) + gap * j for j in range(len(widths))]
        across = lefts[-1] + widths[-1]

        def row(cells: Sequence[str], font: Font) -> Band:
            lines = [self._lines(text, w, font) for text, w in zip(cells, widths, strict=True)]
            count, step = max(map(len, lines)), font.size * LEADING
            band = Band(count * step + 0.6)
            for cell, strip, left, width in zip(lines, panel.strips, lefts, widths, strict=True):
                for number, line in enumerate(cell, count - len(cell) if font.bold else 0):
                    y = font.size + number * step
                    if strip.numeric:
                        band.texts += self._right(line, left + width, y, font)
                    else:
                        band.texts.append((left, y, line, font))
            return band

        header = [_rule(across, 0.8)]
        for group in panel.groups():
            header.append(band := Band(0))
            for label, start, stop in group:
                left, right = lefts[start], lefts[stop - 1] + widths[stop - 1]
                for number, line in enumerate(self._lines(label, right - left, HEAD)):
                    shift = (right - left - self.width(line, HEAD)) / 2 * (start >= panel.stubs)
                    band.texts.append(
                        (left + shift, HEAD.size * (1 + number * LEADING), line, HEAD)
                    )
                    band.height = max(band.height, (number + 1) * HEAD.size * LEADING + 1)
        header += [row([strip.heads[-1] for strip in panel.strips], HEAD), _rule(across, 0.4)]
        body = [row(cells, BODY) for cells in panel.rows()]
        for number, band in enumerate(body):
            band.header = header
            band.keep = len(body) <= WHOLE_ROWS or not 2 <= number < len(body) - 3
        return [*_kept(header), *body, _rule(across, 0.8)]

    def _right(
        self, text: str, right: float, y: float, font: Font
    ) -> list[tuple[float, float, str, Font]]:
        """Text that ends at `right`, each sign in a digit's room to keep corners in line."""
        texts = []
        for piece in reversed(re.split(r"(?<!e)(?=-\d)", text)):
            texts.append((right - self.width(piece, font), y, piece, font))
            right -= self.width(_as_digits(piece), font)
        return texts[::-1]


def _as_digits(text: str) -> str:
    return re.sub(r"(?<!e)-(?=\d)", "0", text)


def _rule(width: float, thickness: float) -> Band:
    return Band(3.5, rules=[(0, width, 1, thickness)])


def _kept(bands: list[Band]) -> list[Band]:
    for band in bands:
        band.keep = True
    return bands
