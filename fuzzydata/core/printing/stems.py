"""Labels without the long beginning that they share, as a survey's items share their question."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

_LONG = 20  # characters, from which a shared beginning is in the way
# Where survey tools put the item after the question.
_BREAK = re.compile(r"\s*(?=\[)|(?<=[?:])\s+(?:[-–—]\s+)?|\s+[-–—]\s+")


def without_stems(labels: Sequence[str], longer_than: int = 0) -> list[str]:
    """Each label's item, if others have the same question and the item alone tells it from all."""
    cuts = [_cuts(label) if len(label) > longer_than else [] for label in labels]
    distinct = dict(zip(labels, cuts, strict=True)).values()
    shared = Counter(stem for each in distinct for stem in {stem for stem, _ in each})
    items = [
        next((item for stem, item in each if shared[stem] > 1), label)
        for label, each in zip(labels, cuts, strict=True)
    ]
    counts = Counter(items)
    return [item if counts[item] == 1 else label for item, label in zip(items, labels, strict=True)]


def _cuts(label: str) -> list[tuple[str, str]]:
    """The ways to part a label into a long stem and the rest, the best first."""
    cuts = []
    for match in reversed(list(_BREAK.finditer(label))):
        item = label[match.end() :]
        item = item[1:-1] if re.fullmatch(r"\[[^\[\]]*\]", item) else item
        if match.start() >= _LONG and any(map(str.isalpha, item)):
            cuts.append((label[: match.start()], item))
    if len(label) > 2 * _LONG:  # with no mark to go by, a shared word stays to lead in
        starts = [word.start() for word in re.finditer(r"\S+", label)][:60]
        pairs = reversed(list(pairwise(starts)))
        cuts += [(label[:end], "…" + label[start:]) for start, end in pairs if start >= _LONG]
    return cuts
