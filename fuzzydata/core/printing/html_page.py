"""A summary and its figures as one self-contained HTML file."""

import base64
import html
from collections.abc import Sequence

from fuzzydata.core.printing.cells import printable
from fuzzydata.core.printing.grids import Block, lay_out
from fuzzydata.core.printing.summary import Section, Summary
from fuzzydata.core.runtime.version import __version__

REPORT_ROWS = 200
CREDIT = f"Made with fuzzydata {__version__}."

# In print the credit goes in the margin, since a footer can be left alone on a last page.
_STYLE = """
@page {size: A4; margin: 16mm 15mm; font: 8pt sans-serif; color: #666;
  @bottom-left {content: "CREDIT"} @bottom-right {content: counter(page)}}
body {font: 15px/1.4 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: #1a1a1a;
  background: #fff; max-width: 58em; margin: 2.5em auto; padding: 0 1.5em}
figure {margin: 2em 0 0; break-inside: avoid}
img {display: block; width: 100%; max-width: 52em}
figcaption {font-size: .9em; margin-top: .5em; overflow-wrap: anywhere}
footer {font-size: .8em; color: #666; margin-top: 2em}
@media print {body {font-size: 9pt; max-width: none; margin: 0; padding: 0}
  img {max-width: 178mm; max-height: 225mm} footer {display: none}}
""".replace("CREDIT", CREDIT)
# The page is passed from hand to hand, so it tells the browser to fetch and run nothing.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Report(Summary):
    """A summary for a file, whose reader has no `tables` to turn to and so gets longer ones."""

    def _lay_out(self, section: Section) -> Block:
        return lay_out(
            section.title, section.body, section.note, section.pvalues, REPORT_ROWS, rest=""
        )


def html_page(summary: Summary, figures: Sequence[tuple[str, str]]) -> str:
    """The summary, then each figure of `(caption, svg_text)`; to be written as UTF-8."""
    return "\n".join(
        [
            "<!DOCTYPE html>",
            '<html lang="en">',
            '<head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>{html.escape(summary.title)}</title>",
            f"<style>{_STYLE}</style></head>",
            "<body><main>",
            summary.as_html(),
            *(_figure(number, *figure) for number, figure in enumerate(figures, 1)),
            f"</main><footer>{CREDIT}</footer></body>",
            "</html>\n",
        ]
    )


def _figure(number: int, caption: str, svg: str) -> str:
    # As an image, not inline: the ids of two SVG files would clash within one document.
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    text = html.escape(printable(caption))
    return (
        f'<figure><img src="{source}" alt="{text}">\n'
        f"<figcaption><b>Figure {number}.</b> {text}</figcaption></figure>"
    )
