"""A saved table as a header and rows of cells, apart from the titles and notes around it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.blocks import blocks, first_cell, title_of
from scheme_review.loading.cells.cells import Cell, Grid, Value, name_of, same_text, text_of
from scheme_review.loading.cells.choices import chosen_rows, headed, is_all, setting, width_of
from scheme_review.loading.cells.delimited import SAMPLE_ROWS, read_delimited
from scheme_review.loading.cells.headers import (
    is_second_row,
    is_unit_row,
    merged_down,
    period_columns,
    triangle_header,
)
from scheme_review.loading.cells.headings import with_headings
from scheme_review.loading.cells.notes import NOTE_COLUMNS, WORKING, first_note
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.periods import is_label
from scheme_review.loading.cells.text import decode, read_bytes
from scheme_review.loading.cells.workbooks import is_workbook, read_workbook
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.file_notes import FileNotes
from scheme_review.review.problems import Findings, InputError, Problem, suggestion

FIRST_ENDINGS = (".csv", ".xlsx", ".xls", ".ods")  # Those that format 1 has always read.
ENDINGS = (*FIRST_ENDINGS, ".xlsm", ".tsv", ".txt")
TEXT_ENDINGS = (".csv", ".tsv", ".txt")

# Finds a header among a grid's first rows: how well it fits (0 for not at all), and its row.
HeaderFinder = Callable[[list[list[Value]]], tuple[int, int]]


@dataclass(frozen=True)
class Sheet:
    """Every row is as long as the header. `remarks` are the cells of the titles and notes.

    `titles` are the cells above the header, nearest first, and then the sheet's name. `units` are
    the cells of a row of units under the header, by column of the grid. `others` are the rows
    that `where` left out, if missing rows are nil. `name` is the table's entry under `files`.
    `findings` gathers this file's problems, so that its reader can list them all.
    """

    grid: Grid
    header: list[Cell]
    rows: list[list[Cell]]
    others: list[list[Cell]]
    titles: list[Cell]
    remarks: list[Cell]
    units: dict[int, Cell]
    name: str
    notes: FileNotes
    findings: Findings = field(default_factory=Findings)

    def problem(self, message: str) -> Problem:
        """A problem with the table as a whole."""
        return Problem(self.grid.file, self.grid.sheet and f"sheet '{self.grid.sheet}'", message)

    def headings(self, heading: Cell) -> list[Cell]:
        """A column's heading, and any unit under it."""
        return [heading, self.units[heading.column]] if heading.column in self.units else [heading]

    def position(self, heading: str) -> int:
        """Where the column is that `review.yml` names."""
        return self.header.index(headed(self.header, heading))

    def added(self) -> list[int]:
        """The columns whose different values are parts of one whole, to be added."""
        where = self.notes.where.items()
        return [self.position(name) for name, kept in where if len(kept) > 1 or is_all(kept)]

    def setting(self, text: str, shared: bool = False) -> str:
        """Words that tell the analyst to declare something about this table, or about its file."""
        return setting((shared and self.notes.like) or self.name, text)


def any_header(rows: list[list[Value]]) -> tuple[int, int]:
    """Where the headings are not known, the first row that spans the table."""
    used = [[i for i, value in enumerate(row) if value != ""] for row in rows]
    widths = [len(columns) for columns in used]
    left = min((columns[0] for columns in used if len(columns) > 1), default=0)
    widest = max(widths, default=0)
    for number, columns in enumerate(used):
        if columns and len(columns) + (columns[0] > left) >= widest:  # The corner may be blank.
            return sum(width > 1 for width in widths[number:]), number
    return 0, 0


def read_grids(
    path: Path, shown: str, wanted: str | None = None, find_header: HeaderFinder = any_header
) -> list[Grid]:
    """The sheets in a file of any of the `ENDINGS`. `shown` is the name that messages give it."""
    raw = read_bytes(path, shown)
    if is_workbook(raw):
        grids = read_workbook(raw, shown, wanted)
    elif path.suffix.lower() in TEXT_ENDINGS:
        # The second measure splits a file sensibly even when its headings are all wrong.
        def fit(grid: Grid) -> int:
            return 1000 * _header(with_headings(grid), find_header)[0] + any_header(grid.rows)[0]

        grids = [read_delimited(decode(raw, shown), shown, fit)]
    else:
        message = f"This is not a workbook. Open it and save it as {path.suffix}, or as .csv."
        raise InputError(Problem(shown, "", message))
    if not any(value != "" for grid in grids for row in grid.rows for value in row):
        raise InputError(Problem(shown, "", "The file is empty. Add the table, or remove it."))
    return [with_headings(grid) for grid in grids]


def read_sheet(grids: list[Grid], name: str, notes: FileNotes, find_header: HeaderFinder) -> Sheet:
    """The table among a file's sheets that `notes` point to, or else the only one that fits."""
    fitting = [grid for grid in grids if _header(grid, find_header)[0]] or grids
    names, choose = ", ".join(f"'{g.sheet}'" for g in grids), setting(name, "sheet: NAME")
    if len(fitting) > 1:
        message = f"It has several sheets ({names}). To say which holds the table: {choose}."
        raise InputError(Problem(grids[0].file, "", message))
    sheet = cut_out(_block(fitting[0], name, notes, find_header), name, notes, find_header)
    if len(grids) > 1:
        message = f"Only this one of its sheets ({names}) is read. To confirm that: {choose}."
        sheet.findings.warnings.append(sheet.problem(message))
    return sheet


def _header(grid: Grid, find_header: HeaderFinder) -> tuple[int, int]:
    fit, row = find_header(grid.rows[grid.top : grid.top + SAMPLE_ROWS])
    return fit, grid.top + row


def _block(grid: Grid, name: str, notes: FileNotes, find_header: HeaderFinder) -> Grid:
    if not (notes.block or find_header is triangle_header):
        return grid
    found = blocks(grid)
    if notes.block:
        wanted = same_text(notes.block)
        named = [each for each in found if wanted in (str(each.block), same_text(title_of(each)))]
        if not named:
            hint = suggestion(notes.block, (title_of(each) or each.block for each in found))
            message = f"It has no table '{notes.block}', as review.yml says. {hint}"
            raise InputError(Problem(grid.file, grid.sheet and f"sheet '{grid.sheet}'", message))
    else:
        named = [each for each in found if _header(each, find_header)[0]] or [grid]
    if len(named) > 1:
        message = f"A second table starts here. To say which to read: {setting(name, 'block: 1')}."
        raise InputError(first_cell(named[1]).problem(message))
    return named[0]


def cut_out(grid: Grid, name: str, notes: FileNotes, find_header: HeaderFinder) -> Sheet:
    """The one table in a grid."""
    if len(grid.rows) > limits.ROWS:
        message = f"It has more than the limit of {limits.ROWS:,} rows. Records go in records/."
        raise InputError(Problem(grid.file, "", message))
    fit, top = _header(grid, find_header)
    top, findings = top if fit else _header(grid, any_header)[1], Findings()

    def line(row: int) -> list[Cell]:
        return [Cell(grid, row, i, value) for i, value in enumerate(grid.rows[row]) if value != ""]

    titles = [each for each in map(line, range(top)) if each]
    below = [row for row in range(top + 1, len(grid.rows)) if width_of(grid.rows[row])]
    heads = {cell.column: cell for cell in line(top)}
    if below and is_second_row(heads, line(below[0])):
        titles.append(line(top)[1:])
        heads = merged_down(line(top), {c.column: c for c in (line(top)[0], *line(below.pop(0)))})
    elif top:
        heads = merged_down(line(top - 1), heads)
    has_units = below and is_unit_row(heads, line(below[0]))
    units = {cell.column: cell for cell in line(below.pop(0))} if has_units else {}
    kept = chosen_rows(grid, below, list(heads.values()), name, notes)
    body, left = [line(row) for row in below if row in kept], min(heads) - 1
    unheaded = is_label(heads[left + 1].text) and not period_columns(heads)
    if find_header is triangle_header and unheaded and left >= 0:
        heads = {left: Cell(grid, top, left, ""), **heads}
    # A table that is shown as it is may label its rows in any way, whatever its headings.
    end = first_note(body, () if find_header is any_header else period_columns(heads))
    if find_header is triangle_header:
        end = next((n for n, each in enumerate(body[:end]) if WORKING.match(each[0].text)), end)
        # The total of one column may be labelled beside its figure, as in published accounts.
        end -= bool(end and is_total(body[end - 1][0]) and body[end - 1][0].column > min(heads) + 1)
    body, footnotes = body[:end], body[end:]
    if find_header is any_header and body and all(each[0].column <= left for each in body):
        heads = {left: Cell(grid, top, left, ""), **heads}
    for each in titles:
        if len(each) > 1 and all(is_number(cell.value) for cell in each):
            message = "This row of figures is above the header, so it is left out."
            findings.warnings.append(each[0].problem(message))
    _check_strays(grid, heads, body, findings, quietly=bool(notes.columns))
    rows = [_under(heads, each) for each in body if any(cell.column in heads for cell in each)]
    others = [_under(heads, line(row)) for row in below if notes.missing and row not in kept]
    tab = Cell(grid, -1, 0, grid.sheet)
    remarks = [cell for each in (*titles, *footnotes) for cell in each]
    labelled = {column for column, cell in heads.items() if name_of(cell.value) not in NOTE_COLUMNS}
    remarks += [cell for each in body for cell in each if cell.column not in labelled]
    remarks += [*units.values(), tab]
    above = [*(cell for each in reversed(titles) for cell in each), tab]
    header = list(heads.values())
    return Sheet(grid, header, rows, others, above, remarks, units, name, notes, findings)


def _under(heads: dict[int, Cell], line: list[Cell]) -> list[Cell]:
    cells, (grid, row, *_) = {cell.column: cell for cell in line}, line[0]
    return [cells.get(column) or Cell(grid, row, column, "") for column in heads]


def _check_strays(
    grid: Grid, heads: dict[int, Cell], body: list[list[Cell]], findings: Findings, quietly: bool
) -> None:
    """Words beside a table are remarks. A figure there may have slipped out of its column."""
    left = min(heads)
    strays = [c for line in body for c in line if c.column not in heads and is_number(c.value)]
    if not quietly and (before := [cell for cell in strays if cell.column < left]):
        message = "This column has no heading, so it is left out."
        findings.warnings.append(before[0].problem(message))
    fix = "quote any number that holds a comma" if grid.delimiter == "," else "move it"
    for cell in strays:
        if cell.column > left:
            message = f"{cell.quoted} has no heading above it. Add one, or {fix}."
            findings.errors.append(cell.problem(message))
    if grid.delimiter == ",":
        findings.errors += _split_numbers(grid, len(grid.rows[heads[left].row]), body)


def _split_numbers(grid: Grid, width: int, body: list[list[Cell]]) -> list[Problem]:
    """An unquoted 1,234 pushes its row along, unseen if the row ends in blanks."""
    long = [line for line in body if len(grid.rows[line[0].row]) > width]
    if len(long) == len(body):
        return []
    message = "This row has more cells than the header. Quote any number that holds a comma."
    return [
        line[0].problem(message)
        for line in long
        if any(
            re.fullmatch(r"\D{0,2}\d{1,3},\d{3}(\.\d+)?\)?", f"{text_of(a)},{text_of(b)}")
            for a, b in pairwise(grid.rows[line[0].row])
        )
    ]
