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
from scheme_review.findings.words import long_date
from scheme_review.review.review import Review
from scheme_review.workbook.book import Book, Entry
from scheme_review.workbook.live.review import write_live
from scheme_review.workbook.tables import write_section

KEY = (
    ("data", "Data. Change it, and the results follow."),
    ("judgement", "A judgement from the basis. Change it, and the results follow."),
    ("solved", "Found by iteration, or taken for missing history. It moves only in a new build."),
    ("", "A formula. Type over an adopted average to try a value of your own."),
)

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
        parts = write_live(book, review)
        for title, section in groupby(tables, key=lambda table: table["section"]):
            parts.append((title, write_section(book, title, list(section))))
        _write_index(book, index, review, parts)
    path.write_bytes(content.getvalue())


def _write_index(
    book: Book, sheet: Worksheet, review: Review, parts: list[tuple[str, list[Entry]]]
) -> None:
    sheet.set_column(0, 0, 9)
    sheet.set_column(1, 1, 110)
    book.text(sheet, 0, 0, f"{review.description.scheme}: {review.description.title}", "title")
    notes = _notes(review)
    for row, note in enumerate(notes, 1):
        book.text(sheet, row, 0, note, "note")
    row = len(notes) + 2
    if review.valued or "premium" in review.bases:
        book.text(sheet, row, 0, "Colours in the live sheets", "heading")
        for place, (style, meaning) in enumerate(KEY, row + 1):
            book.text(sheet, place, 0, "1,234", style)
            book.text(sheet, place, 1, meaning)
        row += len(KEY) + 2
    for title, entries in parts:
        book.text(sheet, row, 0, title, "heading")
        for place, entry in enumerate(entries, row + 1):
            book.text(sheet, place, 0, entry.number)
            book.link(sheet, place, 1, entry)
        row += len(entries) + 2


def _notes(review: Review) -> list[str]:
    """What a reader must know who has the workbook without the report."""
    description, source = review.description, review.description.source
    notes = [f"As at {long_date(description.valuation_date)}. {description.status.capitalize()}."]
    if description.made_up:
        notes.append("The data is made up.")
    if source:
        notes.append(f"Recomputed from the figures of {source.title}.")
        notes.append(f"That report is by {source.authors}. This is not their work.")
    notes.append("The numbered tables are the report's own: fixed numbers, at full precision.")
    return notes
