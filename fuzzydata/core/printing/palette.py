"""The clusters' colours, which figures and printed pages share."""

import colorsys
from typing import Final

# From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol, ordered so that
# neighbours differ in lightness too.
COLOURS: Final = (
    "#0072b2", "#e69f00", "#009e73", "#882255", "#56b4e9",
    "#d55e00", "#332288", "#cc79a7", "#117733", "#999933",
)  # fmt: skip


def colour(cluster: int) -> str:
    """The colour of a cluster, numbered from 1. Beyond ten, hues step by the golden angle."""
    if cluster <= len(COLOURS):
        return COLOURS[cluster - 1]
    parts = colorsys.hls_to_rgb(cluster * 0.381966 % 1, 0.3 + 0.1 * (cluster % 3), 0.65)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
