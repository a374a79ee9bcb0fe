"""Figures for reports."""

import io
import warnings
from collections.abc import Callable
from typing import NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzydata.plotting._style import SIZE

WIDTH = 7.0  # inches between the margins of an A4 page
SETTINGS = {"font.size": 9}


class Chart(NamedTuple):
    """A figure of a report: what `draw` puts on axes `WIDTH` by `height` inches large."""

    caption: str
    draw: Callable[[Axes], object]
    height: float


def to_svg(draw: Callable[[Axes], object], size: tuple[float, float] = SIZE) -> str:
    """An ``<svg>`` element of what `draw` puts on fresh axes, `size` inches large.

    It is the same on every run, whatever the user's matplotlib style, and its text stays text.
    """
    out = io.StringIO()
    settings = {"svg.hashsalt": "fuzzydata", "svg.fonttype": "none"}
    with matplotlib.style.context(["default", SETTINGS, settings]), warnings.catch_warnings():
        # The reader's browser draws the text, with fonts that matplotlib need not have.
        warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
        warnings.filterwarnings("ignore", "Matplotlib currently does not support", UserWarning)
        figure = Figure(figsize=size, layout="constrained")
        draw(figure.add_subplot())
        metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(out, format="svg", metadata=metadata)
    svg = out.getvalue()
    return svg[svg.index("<svg") :]
