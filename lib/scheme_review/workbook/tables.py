"""The report's tables as formatted numbers, on a sheet for each section."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import wrap

from xlsxwriter.worksheet import Worksheet

from scheme_review.exhibits.exhibit import Exhibit, TableColumn, TableRow
from scheme_review.workbook.book import NOTE_LENGTH, Book, Entry, fit_row

FIGURE_WIDTH, WIDEST = 13, 60


def write_section(book: Book, title: str, tables: Sequence[Exhibit]) -> list[Entry]:
    """Write a section's tables one below another, and return their lines of the index."""
    chapter = tables[0]["number"].partition(".")[0]
    sheet = book.add_sheet(f"{chapter} {title}")
    sheet.freeze_panes(0, 1)
    book.text(sheet, 0, 0, title, "title")
    widths = _widths(tables)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    entries, row = [], 2
    for table in tables:
        entries.append(Entry(table["number"], table["title"], sheet.name, row))
        row = _write_table(book, sheet, row, table, widths) + 1
    return entries


def _write_table(book: Book, sheet: Worksheet, top: int, table: Exhibit, widths: list[int]) -> int:
    """Returns the first row after the table."""
    number = f"Table {table['number']}  " if table["number"] else ""
    book.text(sheet, top, 0, number + table["title"], "heading")
    book.text(sheet, top + 1, 0, table["corner"], "header")
    for place, column in enumerate(table["columns"], 1):
        side = "right" if column["numeric"] else "indented"
        book.text(sheet, top + 1, place, _heading(column), f"header wrapped {side}")
    headings = map(_heading, table["columns"])
    fit_row(sheet, top + 1, zip(headings, (width - 2 for width in widths[1:]), strict=False))
    for row, line in enumerate(table["rows"], top + 2):
        _write_row(book, sheet, row, line, table["columns"])
        fit_row(sheet, row, zip(_fitted(line), widths, strict=False))
    end = top + 2 + len(table["rows"])
    notes = [line for note in table["notes"] for line in wrap(note, NOTE_LENGTH)]
    for row, note in enumerate(notes, end):
        book.text(sheet, row, 0, note, "note")
    return end + len(notes)


def _write_row(
    book: Book, sheet: Worksheet, row: int, line: TableRow, columns: Sequence[TableColumn]
) -> None:
    book.text(sheet, row, 0, line["label"], f"{line['style']} wrapped")
    for place, (cell, column) in enumerate(zip(line["cells"], columns, strict=True), 1):
        style = f"{line['style']} {'summary' if cell['marked'] else ''}"
        if cell["value"] is not None:
            number = cell["format"] + ('"†"' if cell["marked"] else "")
            sheet.write_number(row, place, cell["value"], book.format(style, number))
        else:
            runs_on = place == len(columns)
            side = "right" if column["numeric"] else "indented" if runs_on else "indented wrapped"
            book.text(sheet, row, place, cell["text"], f"{style} {side}")


def _heading(column: TableColumn) -> str:
    unit = f"({column['unit']})" if column["unit"] else ""
    return " ".join(filter(None, (column["label"], unit, column["letter"])))


def _fitted(line: TableRow) -> list[str]:
    """The texts that must fit their columns. Words in a table's last column run on."""
    cells = line["cells"]
    fitted = cells[:-1] if cells and cells[-1]["value"] is None else cells
    return [line["label"], *(cell["text"] for cell in fitted)]


def _widths(tables: Sequence[Exhibit]) -> list[int]:
    """Wide enough for every figure and label."""
    widths = [FIGURE_WIDTH] * (1 + max(len(table["columns"]) for table in tables))
    for table in tables:
        widths[0] = max(widths[0], len(table["corner"]) + 2)
        for line in table["rows"]:
            for place, text in enumerate(_fitted(line)):
                widths[place] = max(widths[place], len(text) + 2)
    return [min(width, WIDEST) for width in widths]
