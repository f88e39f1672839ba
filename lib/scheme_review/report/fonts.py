"""The report's fonts and a review's own: what they can draw, and how wide they draw it."""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from fontTools.ttLib import TTFont

from scheme_review.locations import TEMPLATES
from scheme_review.report.own_files import read_own_file
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError, Problem

FONTS = TEMPLATES / "fonts"
PIECE = re.compile(r".{0,19}[./_\\-]|.{1,20}")
LARGEST = 30_000_000  # Bytes. A font for Chinese takes about 16 MB.
RESTRICTED = 2  # The licence's level of embedding, in the low bits of `fsType`.
PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"


@dataclass(frozen=True)
class Font:
    """One file of a review's own typeface."""

    content: bytes
    weight: int
    italic: bool


def read_fonts(description: Description, folder: Path) -> tuple[Font, ...]:
    """Raises `InputError` for each of a review's fonts that cannot be used."""
    fonts, problems = [], []
    for name in description.brand.fonts:
        try:
            fonts.append(_font(read_own_file(folder, name, LARGEST)))
        except ValueError as error:
            message = f"'{name}' cannot be a font. {error}."
            problems.append(Problem("review.yml", "brand.fonts", message))
    if problems:
        raise InputError(*problems)
    return tuple(fonts)


def _font(content: bytes) -> Font:
    try:
        with TTFont(io.BytesIO(content), lazy=True) as font:
            about, usable = font["OS/2"], font.flavor is None and font.getBestCmap()
    except Exception:  # A damaged font can fail in any way.
        usable = False
    if not usable:
        raise ValueError("Use a TrueType (.ttf) or OpenType (.otf) file")
    if about.fsType & 0xF == RESTRICTED:
        raise ValueError("Its licence does not let a PDF carry it. Use another")
    return Font(content, about.usWeightClass, bool(about.fsSelection & 1))


@contextmanager
def for_typst(own: Iterable[Font]) -> Iterator[tuple[Any, list[str]]]:
    """Typst's fonts, and the families of a review's own. None is taken from the machine."""
    import typst

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # Typst takes only folders. One for each file keeps them in order on any system.
        folders, families = [FONTS], []
        for number, font in enumerate(own):
            folders.append(Path(scratch, str(number)))
            folders[-1].mkdir()
            (folders[-1] / "font.otf").write_bytes(font.content)
            families += typst.Fonts(False, False, folders[-1:]).families()
        yield typst.Fonts(False, True, folders), list(dict.fromkeys(families))


def unusual(text: str) -> str:
    """The characters that Inter lacks, other than spaces and controls."""
    others = set(text) - advances(bold=False).keys() - {"\u200b"}
    return "".join(sorted(character for character in others if character > " "))


def lacking(characters: str, fonts: Any) -> str:
    """Those that none of Typst's fonts can draw, which it refuses to put in a PDF/A."""
    import typst

    try:
        if characters:
            inputs = {"text": " ".join(characters)}
            typst.compile(PROBE, font_paths=fonts, sys_inputs=inputs, pdf_standards="a-2u")
    except typst.TypstError:
        half = len(characters) // 2
        parts = (characters[:half], characters[half:])
        return "".join(lacking(part, fonts) for part in parts) if half else characters
    return ""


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
