"""What the terms of a report mean, for a reader who did not make it."""

from collections.abc import Iterable, Iterator

from fuzzydata.core.printing.grids import Block, Facts, Grid
from fuzzydata.core.printing.summary import Section
from fuzzydata.validity._internal import INDICES

_COLUMNS = {
    "membership": "a row's share in a cluster, from 0 to 1. It says which cluster is nearest.",
    "typicality": "how near a row is to a cluster, from 0 to 1, by that cluster's own standard.",
    "outlier score": "how much farther a row is from its nearest prototype than the median row, "
    "in robust standard deviations.",
}
# Under the characters that such a value starts with.
_NOTATION = {
    "[": "[a, b]: an interval, in which every value is fully plausible.",
    "tri(": "tri(a, b, c): an imprecise value, most plausibly b. Its support, a to c, holds all "
    "that is possible.",
    "trap(": "trap(a, b, c, d): an imprecise value, most plausibly from b to c. Its support, a to "
    "d, holds all that is possible.",
}
_PARAMETERS = {
    "w": "the weight of the values' centres in a distance; their imprecision has 1 − w.",
    "m": "how soft memberships are. Near 1, each row belongs to one cluster only.",
    "eta": "how slowly typicality falls with distance.",
    "gamma": "each cluster's reach, as a squared distance. A larger one makes far rows more "
    "typical.",
    "gamma_scale": "a factor on every cluster's reach.",
    "reach": "each cluster's extent. A larger one makes far rows more typical.",
    "a": "the weight of the memberships in the fit.",
    "b": "the weight of the typicalities in the fit. A larger one resists outliers.",
    "noise": "the distance beyond which a row goes to a noise cluster, and to no real one.",
    "trim": "the share of the rows, those that fit worst, that is left out and called outliers.",
    "temperature": "how soft memberships are, as a squared distance.",
    "contrast": "from 0 to 1, how readily memberships become exactly 0 or 1.",
    "criterion": "the measure of scatter that is minimised, which sets the clusters' shapes.",
    "knee": "from 0 to 1; a lower one makes memberships harder.",
    "volumes": "a factor on the distances to each cluster. A larger one makes it smaller.",
    "shrink": "from 0 to 1, how far the clusters' shapes are drawn towards round.",
    "max_condition": "a limit on how elongated a cluster may be.",
    "repulsion": "how strongly the prototypes are held apart.",
    "variant": "the method as published (paper), or as fuzzydata adapts it (default).",
    "loss": "how the cost of a residual, a value's gap from the prototype, grows with its size.",
    "ordering": "how the largest residuals are given less weight.",
    "epsilon": "the size of residual that costs nothing, in units of scale.",
    "scale": "the unit in which residuals are measured.",
    "delta": "the residual at which the huber loss turns from squared to linear.",
    "power": "the exponent of the power loss; the other losses ignore it.",
    "beta": "sets the clusters' first reaches. A smaller one keeps more clusters.",
    "sparsity": "a larger one gives more typicalities of 0, and tighter clusters.",
    "patience": "how many additions in a row may bring no new cluster before the search stops.",
    "metric": "how the dissimilarity of two rows is measured.",
}
# Indices that measure the same thing share a line.
_MEASURES = {
    ("pc", "pe", "mpc"): "how clear-cut the rows' shares in the clusters are.",
    ("xb", "xb_pf", "fukuyama_sugeno", "calinski_harabasz"): "how tight the clusters are, against "
    "how far apart.",
    ("silhouette", "fuzzy_silhouette"): "from −1 to 1, how much nearer rows are to their own "
    "cluster than to the next.",
    ("success_rate",): "the share of rows in the cluster that matches their known class.",
    ("rand", "generalized_rand", "fuzzy_rand", "fuzzy_jaccard"): "how well clusters and known "
    "classes agree on which pairs of rows belong together; at best 1.",
    ("adjusted_rand", "fuzzy_adjusted_rand"): "the same agreement, rescaled so that chance is 0.",
}


def glossary(blocks: Iterable[Block]) -> Section:
    """A line for each term that these printed blocks use, and for no other."""
    titled = {block.title: block.body for block in blocks}

    def labels(title: str) -> list[str]:
        body = titled.get(title)
        if isinstance(body, Grid):
            return [strip.heads[-1] for strip in body.columns]
        return [label for label, _ in body.pairs] if isinstance(body, Facts) else []

    grids = [body for body in titled.values() if isinstance(body, Grid)]
    cells = [cell.lstrip() for grid in grids for strip in grid.columns for cell in strip.cells]
    parameters = [*labels("Parameters"), *labels("Choice of k"), *labels("Choice of parameters")]
    lines = [
        *["k: the number of clusters."] * ("Choice of k" in titled),
        "Prototype: the values that stand for a cluster, like an average of its rows.",
        *(
            f"{name.capitalize()}: {text}"
            for name, text in _COLUMNS.items()
            if name in labels("Least typical rows")
        ),
        "Objective: what the method minimises. It does not compare different methods or k.",
        *(text for start, text in _NOTATION.items() if any(c.startswith(start) for c in cells)),
        *(f"{name}: {text}" for name, text in _PARAMETERS.items() if name in parameters),
        *_indices(labels("Validity")),
    ]
    return Section("Glossary", lines)


def _indices(shown: list[str]) -> Iterator[str]:
    for names, text in _MEASURES.items():
        if present := [_spelled_out(name) for name in names if name in shown]:
            yield f"{', '.join(present)}: {text}"


def _spelled_out(name: str) -> str:
    title = INDICES[name].title if name in INDICES else name
    plain = title.lower().replace("-", "_").replace(" ", "_") == name
    return name if plain else f"{name} ({title})"
