"""Write `workbook.xlsx`: an index, the live valuations, and the report's tables."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, time
from io import BytesIO
from itertools import groupby
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from scheme_review.exhibits.exhibit import Exhibit
from scheme_review.review.description import Description
from scheme_review.review.review import Review
from scheme_review.workbook.book import Book, Entry
from scheme_review.workbook.tables import write_section

OPTIONS = {
    "in_memory": True,
    "default_format_properties": {"font_name": "Calibri", "font_size": 10},
}


def write_workbook(path: Path, review: Review, tables: Sequence[Exhibit]) -> None:
    """`tables` are table exhibits, each with its `number` and the title of its `section`."""
    description, content = review.description, BytesIO()
    with Workbook(content, OPTIONS) as workbook:
        # The valuation date stands in for the clock, so that every run gives the same bytes.
        workbook.set_properties({"created": datetime.combine(description.valuation_date, time())})
        book = Book(workbook)
        index = book.add_sheet("Index")
        parts: list[tuple[str, list[Entry]]] = []
        for title, section in groupby(tables, key=lambda table: table["section"]):
            parts.append((title, write_section(book, title, list(section))))
        _write_index(book, index, description, parts)
    path.write_bytes(content.getvalue())


def _write_index(
    book: Book, sheet: Worksheet, description: Description, parts: list[tuple[str, list[Entry]]]
) -> None:
    sheet.set_column(0, 0, 9)
    sheet.set_column(1, 1, 110)
    sheet.fit_to_pages(1, 0)
    book.text(sheet, 0, 0, f"{description.scheme}: {description.title}", "title")
    row = 2
    for title, entries in parts:
        book.text(sheet, row, 0, title, "heading")
        for place, entry in enumerate(entries, row + 1):
            book.text(sheet, place, 0, entry.number)
            book.link(sheet, place, 1, entry)
        row += len(entries) + 2
