"""Fonts for a PDF, which unlike a browser cannot find its own for an unusual character."""

from collections.abc import Sequence
from contextlib import suppress

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import LoadFlags

BASE = "DejaVu Sans"  # comes with matplotlib


def covering(characters: set[str]) -> tuple[list[str], set[str]]:
    """Installed font families that have these characters, and the characters that none has."""
    families, lacking = [], set(characters)
    regular = {
        font.name
        for font in fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal")
    }
    for name in sorted(regular, key=lambda name: ("Sans" not in name, name)):
        # The first draws only boxes, the next have letters in odd places, and emoji are bitmaps.
        if not lacking or name.startswith(("Last Resort", "cm", "STIXNonUni")) or "Color" in name:
            continue
        with suppress(OSError, RuntimeError, ValueError):  # removed or damaged since it was listed
            font = get_font(findfont(FontProperties(family=[name]), fallback_to_default=False))
            if found := {c for c in lacking if font.get_char_index(ord(c))}:
                families.append(name)
                lacking -= found
    return families, lacking


class Ruler:
    """The width of text at a size of one point, in the first of the families to have each glyph."""

    def __init__(self, families: Sequence[str], weight: str = "normal") -> None:
        wanted = [(name, weight if name == BASE else "normal") for name in families]
        self._paths = [findfont(FontProperties(family=[name], weight=w)) for name, w in wanted]
        self._known: dict[str, float] = {}

    def __call__(self, text: str) -> float:
        for character in set(text).difference(self._known):
            self._known[character] = self._advance(character)
        return sum(map(self._known.__getitem__, text))

    def _advance(self, character: str) -> float:
        for font in map(get_font, self._paths):
            if font.get_char_index(ord(character)):
                font.set_size(100, 72)
                glyph = font.load_char(ord(character), LoadFlags.NO_HINTING)
                return glyph.linearHoriAdvance / 65536 / 100
        return 1.15  # the box that stands in for it
