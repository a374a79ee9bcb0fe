"""Redraw the figures of the manual and the README: ``python docs/make_images.py``.

It runs the examples of figures.md in turn, and saves each one that an image follows.
"""

import re
import subprocess
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

DOCS = Path(__file__).resolve().parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n!\[[^\]]*\]\((images/[^)]+)\))?", re.M | re.S)


def save(path: Path) -> None:
    """Save the current figure with a palette, which makes the file a third of the size."""
    figure = plt.gcf()
    figure.set_dpi(100)
    figure.canvas.draw()
    image = Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


def first_page(path: Path) -> None:
    """Run the first example of reports.md, and save the first page of its PDF. Needs pdftoppm."""
    (code, _), *_ = EXAMPLE.findall((DOCS / "reports.md").read_text(encoding="utf-8"))
    with TemporaryDirectory() as folder, chdir(folder):
        exec(code, {})
        subprocess.run(
            ["pdftoppm", "-r", "90", "-singlefile", "-png", "elnino.pdf", "a"], check=True
        )
        image = Image.open("a.png").convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def main() -> None:
    """Run the page and write its images."""
    plt.switch_backend("agg")
    plt.style.use("default")
    names: dict[str, Any] = {}
    for code, image in EXAMPLE.findall((DOCS / "figures.md").read_text(encoding="utf-8")):
        exec(code, names)
        if image:
            save(DOCS / image)
        plt.close("all")
    first_page(DOCS / "images" / "report.png")


if __name__ == "__main__":
    main()
