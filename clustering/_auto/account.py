"""What `auto` tells of its choice: a sentence, and the table of what it tried."""

import math
from collections.abc import Collection, Sequence

import pandas as pd

from fuzzydata.clustering._auto.field import Entry
from fuzzydata.clustering._auto.vote import Choice
from fuzzydata.clustering._engine.rows import Rows
from fuzzydata.core.runtime.errors import listing

_KINDS: dict[tuple[object, object], str] = {
    ("round", True): "round clusters of one width",
    ("round", False): "round clusters of different widths",
    ("diagonal", True): "clusters of one shape, within which the variables are unrelated",
    ("diagonal", False): "clusters of different shapes, within which the variables are unrelated",
    ("full", True): "clusters of one shape, within which the variables may be correlated",
    ("full", False): "clusters of different shapes, within which the variables may be correlated",
}
_SHARED: dict[object, str] = {True: "yes", False: "no", "shape": "shape"}


def sentence(choice: Choice, entries: Sequence[Entry], rows: Rows, k_given: bool) -> str:
    """What was chosen, and why."""
    entry, k = choice.entry, choice.k
    method, sample = entry.method, entry.fitted.sample
    tried = sum(each.solution is not None for each in entries)
    if k == 1:
        what = "a single cluster"
        why = f"none of the {tried:,} models tried gives good evidence of more"
        why = "k=1 was asked for" if k_given else why
    else:
        kind = _KINDS.get((method.covariance, method.shared), "clusters that differ in width only")
        what = f"a mixture of {k} {kind}"
        if entry.components > k:
            what = f"{k} clusters, made by joining {entry.components} components where they touch"
        why = (
            f"the {choice.voters} best of {tried:,} models agree most on this partition "
            f"(mean adjusted Rand index {choice.agreement:.2f})"
            if choice.voters > 1
            else f"of {tried:,} models it explains the rows best for its complexity (by ICL)"
        )
    if choice.by_silhouette:
        why = (
            f"these are the most compact, and the {choice.voters} best of {tried:,} models "
            f"disagree (mean adjusted Rand index {choice.agreement:.2f}), so take them as one view "
            "of several"
        )
    scaling = "Each variable was standardised"
    if method.unskew:
        variables = rows.space.variable[sample.features.coordinate[sample.features.bend != 0]]
        names = [rows.space.names[j] for j in sorted(set(variables))]
        scaling += f", after a logarithm of the skewed {listing(names, 6)}" * bool(names)
    text = f"method='auto' chose {what}, because {why}. {scaling}."
    if sample.is_part:
        text += f" It chose on a seeded sample, and then fitted all {rows.n:,} rows."
    return text


def tabulated(choice: Choice, entries: Sequence[Entry], ks: Collection[int]) -> pd.DataFrame:
    """A row for each entry as in any `selection`, and one more if the winner's were joined."""
    listed = [(entry, entry.components) for entry in entries if entry.components in ks]
    listed += [(choice.entry, choice.k)] * (choice.k < choice.entry.components)
    solutions = [entry.solution for entry, _ in listed]
    table = {
        "k": pd.array([k for _, k in listed], dtype="Int64"),
        "covariance": [entry.method.covariance for entry, _ in listed],
        "shared": [_SHARED[entry.method.shared] for entry, _ in listed],
        "unskew": [entry.method.unskew for entry, _ in listed],
        "components": [entry.components for entry, _ in listed],
        "icl": [
            s.icl_of(k) if s else math.nan for s, (_, k) in zip(solutions, listed, strict=True)
        ],
        "objective": [-s.loglik if s else math.nan for s in solutions],
        "converged": [bool(s and s.converged) for s in solutions],
        "chosen": [entry is choice.entry and k == choice.k for entry, k in listed],
        "skipped": [entry.skipped for entry, _ in listed],
    }
    return pd.DataFrame(table).rename_axis("candidate")
