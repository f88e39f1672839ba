"""The file itself: its sheets' names, its styles, and text that stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import count
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from scheme_review.workbook.formula import Cell

NAVY, GREY, RULE = "#1F3A5F", "#5B6770", "#B8C1CA"
LONGEST_NAME, LINE_HEIGHT, NOTE_LENGTH = 31, 14, 150

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "heading": {"bold": True, "font_size": 11, "font_color": NAVY},
    "band": {"bold": True, "font_size": 11, "font_color": "#FFFFFF", "bg_color": NAVY},
    "note": {"font_color": GREY},
    "header": {"bold": True, "bg_color": "#E8EDF2", "bottom": 1, "bottom_color": RULE},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indented": {"align": "left", "indent": 1},
    "wrapped": {"text_wrap": True},
    "link": {"font_color": "#0563C1", "underline": 1},
    "total": {"bold": True, "top": 1, "top_color": GREY},
    "subtotal": {"bold": True},
    "summary": {"italic": True},
    "adopted": {"bold": True},
    "data": {"font_color": "#0000FF"},
    "judgement": {"font_color": "#0000FF", "bg_color": "#FFF4CC"},
    "solved": {"font_color": "#5B2C83", "bg_color": "#EDE4F5"},
}


@dataclass(frozen=True)
class Entry:
    """A line of the index: a sheet, and the row on it (from nought) to go to."""

    number: str
    title: str
    sheet: str
    row: int = 0


class _Sheet(Worksheet):
    """Spares each of many thousand formulas work that none of ours needs. Should XlsxWriter stop
    calling these two, the file is the same and only slower to write."""

    def _prepare_formula(self, formula: str, *_: object, **__: object) -> str:
        """Ours have no leading = and no function that needs a prefix."""
        return formula

    def _xml_formula_element(
        self, formula: str, result: object, attributes: Sequence[tuple[str, object]] = ()
    ) -> None:
        """The attributes are an address and a style, and the result is a number or a dash."""
        settings = "".join([f' {name}="{value}"' for name, value in attributes])
        self.fh.write(f"<c{settings}><f>{escape(formula, quote=False)}</f><v>{result}</v></c>")


class Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._names = {"history"}  # Excel keeps this one for itself.
        self._formats: dict[tuple[str, str], Format] = {}

    def add_sheet(self, wanted: str) -> Worksheet:
        """A sheet with a valid name that no other has, as near as can be to the one wanted."""
        words = " ".join(re.sub(r"[\[\]:*?/\\'\"!#%\x00-\x1f]", " ", wanted).split()) or "Sheet"
        endings = (f" {n}" if n > 1 else "" for n in count(1))
        names = (_cut(words, LONGEST_NAME - len(ending)) + ending for ending in endings)
        name = next(name for name in names if name.casefold() not in self._names)
        self._names.add(name.casefold())
        sheet = self.workbook.add_worksheet(name, _Sheet)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # Years as labels.
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P")
        return sheet

    def format(self, styles: str, number: str = "") -> Format:
        """The format that joins some of `STYLES`, named with spaces between, to a number format."""
        if (styles, number) not in self._formats:
            parts = [STYLES[style] for style in styles.split()]
            joined = {name: value for part in parts for name, value in part.items()}
            self._formats[styles, number] = self.workbook.add_format(
                joined | {"num_format": number or "General"}
            )
        return self._formats[styles, number]

    def text(self, sheet: Worksheet, row: int, column: int, text: str, styles: str = "") -> None:
        """Write words that no spreadsheet will read as a formula, a link or markup."""
        if text.startswith("<r>"):  # XlsxWriter would pass this on as raw XML.
            text = f" {text}"
        if text:
            sheet.write_string(row, column, text, self.format(styles))
        else:
            sheet.write_blank(row, column, None, self.format(styles))

    def name(self, name: str, *corners: Cell) -> None:
        """Define a name for a cell, or for the range between two."""
        area = ":".join(xl_rowcol_to_cell(cell.row, cell.column, True, True) for cell in corners)
        self.workbook.define_name(name, f"={corners[0].sheet}{area}")

    def link(self, sheet: Worksheet, row: int, column: int, entry: Entry) -> None:
        sheet.write_url(row, column, f"internal:'{entry.sheet}'!A{entry.row + 1}", string=" ")
        self.text(sheet, row, column, entry.title, "link")


def fit_row(sheet: Worksheet, row: int, texts: Iterable[tuple[str, int]]) -> None:
    """Make room for wrapped texts, each with its column's width. Not every viewer does."""
    lines = max((len(wrap(text, width)) for text, width in texts if len(text) > width), default=1)
    if lines > 1:
        sheet.set_row(row, LINE_HEIGHT * lines)


def _cut(text: str, length: int) -> str:
    """Shorten a name, between words if it has several. Excel counts an emoji as two characters."""
    start = text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", errors="ignore")
    ends_a_word = text[len(start) :][:1] in ("", " ")
    return start if ends_a_word else start.rsplit(" ", 1)[0]
