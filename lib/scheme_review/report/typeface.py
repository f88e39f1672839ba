"""What the report's font can draw, and how wide it draws it."""

from __future__ import annotations

import re
from functools import cache

from fontTools.ttLib import TTFont

from scheme_review.locations import TEMPLATES

FONTS = TEMPLATES / "fonts"
PIECE = re.compile(r".{0,19}[./_\\-]|.{1,20}")


@cache
def advances(bold: bool) -> dict[str, float]:
    """The width in ems of each character that the font has. Digits are all one width."""
    with TTFont(FONTS / ("Inter-SemiBold.otf" if bold else "Inter-Regular.otf"), lazy=True) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"].metrics
        lookups = font["GSUB"].table.LookupList.Lookup  # The font's one feature is tabular figures.
        tabular = {old: new for x in lookups for t in x.SubTable for old, new in t.mapping.items()}
        return {
            chr(code): max(metrics[name][0], metrics[tabular.get(name, name)][0]) / em
            for code, name in font.getBestCmap().items()
        }


def width(text: str, bold: bool) -> float:
    """In ems. A character from a fallback font is taken to be a whole one."""
    known = advances(bold)
    return sum([known.get(character, 1.0) for character in text])


def breakable(text: str, longest: int = 24) -> str:
    """The text with invisible places to break in any word that is longer than `longest`."""
    if len(text) <= longest:
        return text
    return re.sub(
        rf"[^\s\u200b]{{{longest + 1},}}", lambda word: "\u200b".join(PIECE.findall(word[0])), text
    )
