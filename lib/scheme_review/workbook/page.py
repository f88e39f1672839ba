"""A sheet of calculations, filled from the top down with labelled blocks of cells."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

from xlsxwriter.format import Format

from scheme_review.workbook.book import NAVY, NOTE_LENGTH, Book, Entry, fit_row
from scheme_review.workbook.formula import Box, Cell, Formula, Term

MONEY, COUNT, WHOLE, FACTOR, PERCENT = "#,##0", "#,##0.0", "0", "0.0000", "0.00%"

LABEL_WIDTH, FIGURE_WIDTH, PRINTED_COLUMNS = 38, 12, 14


@dataclass(frozen=True)
class Input:
    """A number that a reviewer may change. Its `style` is `data`, `judgement` or `solved`.

    The last is for what the library found by iteration, or took for history that is missing.
    """

    value: float
    style: str = "judgement"


class Page:
    def __init__(self, book: Book, name: str, title: str, note: str) -> None:
        self.book, self.sheet = book, book.add_sheet(name)
        self.entry = Entry("", title, self.sheet.name)
        self._prefix = f"'{self.sheet.name}'!"
        self._largest = 0.0
        self._formats: dict[tuple[str, str], Format] = {}
        book.text(self.sheet, 0, 0, title, "title")
        self.row = 1
        self.note(note)

    def part(self, title: str) -> None:
        """Start one of the sheet's main parts, with a band across it."""
        self.sheet.set_row(self.row + 1, None, self.book.format("band"))
        self.book.text(self.sheet, self.row + 1, 0, title, "band")
        self.row += 2

    def heading(self, title: str, note: str) -> None:
        self.book.text(self.sheet, self.row + 1, 0, title, "heading")
        self.row += 2
        self.note(note)

    def note(self, text: str) -> None:
        for line in wrap(text, NOTE_LENGTH):
            self.book.text(self.sheet, self.row, 0, line, "note")
            self.row += 1

    def label(self, row: int, text: str, style: str) -> None:
        self.book.text(self.sheet, row, 0, text, f"{style} wrapped")
        fit_row(self.sheet, row, [(text, LABEL_WIDTH)])

    def line(
        self, label: str, content: Term | Input, number: str, note: str = "", style: str = ""
    ) -> Cell:
        """A single labelled figure, with a note beside it."""
        self.label(self.row, label, style)
        cell = self.put(self.row, 1, content, number, style, ("row", "column"))
        for words in wrap(note, NOTE_LENGTH - 50) or [""]:
            self.book.text(self.sheet, self.row, 2, words, "note indented")
            self.row += 1
        return cell

    def put(
        self,
        row: int,
        column: int,
        content: Term | Input,
        number: str,
        style: str = "",
        fixed: tuple[str, ...] = (),
    ) -> Cell:
        if isinstance(content, Input):
            style, content = content.style, content.value
        if (shown := self._formats.get((style, number))) is None:
            shown = self._formats[style, number] = self.book.format(f"{style} right", number)
        if isinstance(content, Formula):
            value, text = content.value + 0.0, content.text.replace(self._prefix, "")
            self.sheet.write_formula(row, column, text, shown, "-" if math.isnan(value) else value)
        else:
            value = float(content)
            self.sheet.write_number(row, column, value, shown)
        if abs(value) > self._largest:
            self._largest = abs(value)
        return Cell(self._prefix, row, column, value, fixed)

    def finish(self) -> Entry:
        """Fit the columns to the figures. The far years of a projection are not printed."""
        width = max(len(f"-{self._largest:,.0f}") + 1, FIGURE_WIDTH)
        self.sheet.set_column(0, 0, LABEL_WIDTH)
        self.sheet.set_column(1, max(self.sheet.dim_colmax, PRINTED_COLUMNS), min(width, 24))
        self.sheet.freeze_panes(1, 1)
        self.sheet.set_tab_color(NAVY)
        self.sheet.print_area(0, 0, self.row, PRINTED_COLUMNS - 1)
        return self.entry


class Block:
    """A table under the page's last heading. `rows` and `columns` map keys to their labels.

    Its place is set aside at once, so two blocks that feed each other can be filled together.
    """

    def __init__(
        self,
        page: Page,
        corner: str,
        rows: Mapping[Any, str],
        columns: Mapping[Any, str],
        number: str,
        fixed: tuple[str, ...] = (),
    ) -> None:
        self.page, self.number, self.fixed = page, number, fixed
        self.rows = {key: place for place, key in enumerate(rows, page.row + 1)}
        self.columns = {key: place for place, key in enumerate(columns, 1)}
        self.cells: dict[tuple[Any, Any], Cell] = {}
        for place, label in enumerate([corner, *columns.values()]):
            side = "right" if place else "left"
            page.book.text(page.sheet, page.row, place, label, f"header wrapped {side}")
        fit_row(page.sheet, page.row, ((label, FIGURE_WIDTH) for label in columns.values()))
        for key, label in rows.items():
            page.label(self.rows[key], label, _style(key))
        page.row += 1 + len(rows)

    def put(self, row: Hashable, column: Hashable, content: Term | Input, number: str = "") -> Cell:
        place = self.rows[row], self.columns[column]
        cell = self.page.put(*place, content, number or self.number, _style(row), self.fixed)
        self.cells[row, column] = cell
        return cell

    def say(self, row: Hashable, column: Hashable, words: str) -> None:
        page = self.page
        page.book.text(page.sheet, self.rows[row], self.columns[column], words, "note right")

    def box(self, row: Hashable = None, column: Hashable = None) -> Box:
        """All that has been put in one row, or one column."""
        return Box((self.down(column) if row is None else self.across(row)).values())

    def across(self, row: Hashable) -> dict[Any, Cell]:
        return {key: self.cells[row, key] for key in self.columns if (row, key) in self.cells}

    def down(self, column: Hashable) -> dict[Any, Cell]:
        return {key: self.cells[key, column] for key in self.rows if (key, column) in self.cells}


def labels(keys: Iterable[Any]) -> dict[Any, str]:
    """For rows or columns whose keys are their labels."""
    return {key: str(key) for key in keys}


def _style(row: Hashable) -> str:
    """A few row keys are also the names of styles."""
    return str(row) if row in ("total", "adopted", "summary") else ""
