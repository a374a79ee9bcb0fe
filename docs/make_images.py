"""Redraw the figures of the manual and the README: ``python docs/make_images.py``.

It runs the examples of figures.md in turn, and saves each one that an image follows.
"""

import re
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

DOCS = Path(__file__).parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n!\[[^\]]*\]\((images/[^)]+)\))?", re.M | re.S)


def save(path: Path) -> None:
    """Save the current figure with a palette, which makes the file a third of the size."""
    figure = plt.gcf()
    figure.set_dpi(100)
    figure.canvas.draw()
    image = Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


def main() -> None:
    """Run the page and write its images."""
    plt.switch_backend("agg")
    plt.style.use("default")
    names: dict[str, Any] = {}
    for code, image in EXAMPLE.findall((DOCS / "figures.md").read_text(encoding="utf-8")):
        if ".report(" not in code:
            exec(code, names)
        if image:
            save(DOCS / image)
        plt.close("all")


if __name__ == "__main__":
    main()
