"""Finding an answer on its scale, however a survey tool spelt it."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence

from fuzzydata.core.runtime.errors import FuzzyDataError, listing
from fuzzydata.core.values.parse import MISSING

ABSENT = -1

_NUMBER = r"[+-]?\d{1,15}(?:\.\d+)?"
_WORDS = r"[^\W\d_].*?"
# Without a mark between them, only a capital tells "4 Agree" from "4 times a week".
_NUMBERED = [
    re.compile(form)
    for form in (
        rf"[(\[]?(?P<number>{_NUMBER}) ?(?:[)\]] ?[-=:.]?|[-=:.,_|]) ?(?P<words>{_WORDS})",
        rf"(?P<number>{_NUMBER}) ?[(\[](?P<words>{_WORDS})[)\]]",
        rf"(?P<number>{_NUMBER}) (?P<words>[A-ZÀ-ÞΑ-ΩА-Я].*)",
        rf"(?P<words>{_WORDS}) ?[(\[](?P<number>{_NUMBER})[)\]]",
        rf"(?P<words>{_WORDS})(?: - | ?[=:] ?)(?P<number>{_NUMBER})",
    )
]
_PLAIN_MARKS = str.maketrans("’‘`´−–—", "''''---")


class Scale:
    """The position of each answer among the levels."""

    def __init__(self, levels: Sequence[Hashable], missing: Iterable[Hashable]) -> None:
        self._positions = {_key(level): at for at, level in enumerate(levels)}
        if len(self._positions) < len(levels) or len(levels) < 2:
            raise FuzzyDataError(f"levels needs two or more answers, each once: {listing(levels)}.")
        self._missing = {_key(answer) for answer in missing}
        self._halves: dict[Hashable, int | None] = {}  # of levels such as "1 - Poor"
        for at, level in enumerate(levels):
            for half in _halves(level):
                self._halves[half] = None if half in self._halves else at

    def find(self, answer: Hashable) -> int | None:
        """The answer's position, `ABSENT` if it stands for a missing one, or else None."""
        whole = _key(answer)
        if whole in self._positions and whole not in self._missing:
            return self._positions[whole]
        halves = _halves(answer)
        if whole in MISSING or not self._missing.isdisjoint([whole, *halves]):
            return ABSENT
        found = [self._positions[half] for half in halves if half in self._positions]
        return found[0] if found else self._halves.get(halves[0] if halves else whole)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).translate(_PLAIN_MARKS).split())


def _key(answer: Hashable) -> Hashable:
    if not isinstance(answer, str):
        return answer
    text = _plain(answer).casefold()
    # One "don't know" in a file makes text of the whole column's numbers.
    return float(text) if re.fullmatch(_NUMBER, text) else text


def _halves(answer: Hashable) -> list[Hashable]:
    """The words and the number of an answer such as "4 - Agree" or "Agree (4)"."""
    if isinstance(answer, str) and len(answer) < 500:
        for form in _NUMBERED:
            if match := form.fullmatch(_plain(answer)):
                return [_key(match["words"]), float(match["number"])]
    return []
