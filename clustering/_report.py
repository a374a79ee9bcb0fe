"""A fit's summary and figures in one file."""

import os
from typing import TYPE_CHECKING

from fuzzydata.core.atomic import as_path, replacing
from fuzzydata.core.errors import FuzzyDataError, show
from fuzzydata.core.page import html_page

if TYPE_CHECKING:
    from fuzzydata.clustering._result import Clustering


def write_report(fit: "Clustering", path: str | os.PathLike[str]) -> None:
    """The report of `Clustering.report`."""
    from fuzzydata.plotting._export import to_svg

    if as_path(path).suffix.lower() not in (".html", ".htm"):
        raise FuzzyDataError(f"A report's name must end in .html, not {show(path, 200)}.")
    with replacing(path) as scratch:
        figures = []
        if len(fit._data.rows().distinct(2)) > 1:  # identical rows have no components
            caption = "The rows and prototypes on the first two fuzzy principal components."
            figures.append((caption, to_svg(lambda ax: fit.plot.biplot(ax=ax))))
        scratch.write_text(html_page(fit.summary(), figures), encoding="utf-8")
