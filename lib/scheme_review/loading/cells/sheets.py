"""A saved table as a header and rows of cells, apart from the titles and notes around it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Cell, Grid, Value, name_of, text_of
from scheme_review.loading.cells.delimited import SAMPLE_ROWS, read_delimited
from scheme_review.loading.cells.headers import (
    is_second_row,
    is_unit_row,
    merged_down,
    period_columns,
)
from scheme_review.loading.cells.notes import NOTE_COLUMNS, first_note
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.text import decode, read_bytes
from scheme_review.loading.cells.workbooks import is_workbook, read_workbook
from scheme_review.review.file_notes import NO_NOTES, FileNotes
from scheme_review.review.problems import Findings, InputError, Problem

ENDINGS = (".csv", ".xlsx", ".xls", ".ods")

# Finds a header among a grid's first rows: how well it fits (0 for not at all), and its row.
HeaderFinder = Callable[[list[list[Value]]], tuple[int, int]]


@dataclass(frozen=True)
class Sheet:
    """Every row is as long as the header. `remarks` are the cells of the titles and notes.

    `units` are the cells of a row of units under the header, by column of the grid.
    `findings` gathers this file's problems, so that its reader can list them all.
    """

    grid: Grid
    header: list[Cell]
    rows: list[list[Cell]]
    remarks: list[Cell]
    units: dict[int, Cell]
    notes: FileNotes
    findings: Findings = field(default_factory=Findings)

    def problem(self, message: str) -> Problem:
        """A problem with the table as a whole."""
        return Problem(self.grid.file, self.grid.sheet and f"sheet '{self.grid.sheet}'", message)

    def headings(self, heading: Cell) -> list[Cell]:
        """A column's heading, and any unit under it."""
        return [heading, self.units[heading.column]] if heading.column in self.units else [heading]

    def setting(self, text: str) -> str:
        """Words that tell the analyst to declare something about this file."""
        name = self.grid.file.removeprefix("data/").rpartition(".")[0]
        return f"in review.yml, under files:, put {name}: {{{text}}}"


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


def read_sheet(
    path: Path, shown: str, notes: FileNotes = NO_NOTES, find_header: HeaderFinder = any_header
) -> Sheet:
    """The table in a file of any of the `ENDINGS`. `shown` is the name that messages give it."""

    def fit(grid: Grid) -> int:
        return find_header(grid.rows[:SAMPLE_ROWS])[0]

    raw, findings = read_bytes(path, shown), Findings()
    if is_workbook(raw):
        grids = read_workbook(raw, shown, notes.sheet)
    elif path.suffix.lower() == ".csv":
        # The second measure splits a file sensibly even when its headings are all wrong.
        grids = [read_delimited(decode(raw, shown), shown, lambda g: 1000 * fit(g) + _spread(g))]
    else:
        message = f"This is not a workbook. Open it and save it as {path.suffix}, or as .csv."
        raise InputError(Problem(shown, "", message))
    if not any(value != "" for grid in grids for row in grid.rows for value in row):
        raise InputError(Problem(shown, "", "The file is empty. Add the table, or remove it."))
    fitting = [grid for grid in grids if fit(grid)] or grids
    sheet = _cut_out(fitting[0], find_header, notes, findings)
    names, choose = ", ".join(f"'{g.sheet}'" for g in grids), sheet.setting("sheet: NAME")
    if len(fitting) > 1:
        message = f"It has several sheets ({names}). To say which holds the table: {choose}."
        raise InputError(Problem(shown, "", message))
    if len(grids) > 1:
        message = f"Only this one of its sheets ({names}) is read. To confirm that: {choose}."
        findings.warnings.append(sheet.problem(message))
    return sheet


def _spread(grid: Grid) -> int:
    return any_header(grid.rows)[0]


def _cut_out(grid: Grid, find_header: HeaderFinder, notes: FileNotes, findings: Findings) -> Sheet:
    if len(grid.rows) > limits.ROWS:
        message = f"It has more than the limit of {limits.ROWS:,} rows. Records go in records/."
        raise InputError(Problem(grid.file, "", message))
    fit, top = find_header(grid.rows[:SAMPLE_ROWS])
    top = top if fit else any_header(grid.rows)[1]
    lines = [
        [Cell(grid, row, column, value) for column, value in enumerate(values) if value != ""]
        for row, values in enumerate(grid.rows)
    ]
    titles = [line for line in lines[:top] if line]
    body = [line for line in lines[top + 1 :] if line]
    heads = {cell.column: cell for cell in lines[top]}
    if body and is_second_row(heads, body[0]):
        titles.append(lines[top][1:])
        heads = merged_down(
            lines[top], {cell.column: cell for cell in (lines[top][0], *body.pop(0))}
        )
    elif top:
        heads = merged_down(lines[top - 1], heads)
    units = {c.column: c for c in body.pop(0)} if body and is_unit_row(heads, body[0]) else {}
    # A table that is shown as it is may label its rows in any way, whatever its headings.
    end = first_note(body, () if find_header is any_header else period_columns(heads))
    body, footnotes = body[:end], body[end:]
    left = min(heads) - 1
    if find_header is any_header and body and all(line[0].column <= left for line in body):
        heads = {left: Cell(grid, top, left, ""), **heads}
    for line in titles:
        if len(line) > 1 and all(is_number(cell.value) for cell in line):
            message = "This row of figures is above the header, so it is left out."
            findings.warnings.append(line[0].problem(message))
    _check_strays(grid, heads, body, findings)
    rows = [_under(heads, line) for line in body if any(cell.column in heads for cell in line)]
    remarks = [cell for line in (*titles, *footnotes) for cell in line]
    labelled = {column for column, cell in heads.items() if name_of(cell.value) not in NOTE_COLUMNS}
    remarks += [cell for line in body for cell in line if cell.column not in labelled]
    remarks += [*units.values(), Cell(grid, -1, 0, grid.sheet)]
    return Sheet(grid, list(heads.values()), rows, remarks, units, notes, findings)


def _under(heads: dict[int, Cell], line: list[Cell]) -> list[Cell]:
    cells, (grid, row, *_) = {cell.column: cell for cell in line}, line[0]
    return [cells.get(column) or Cell(grid, row, column, "") for column in heads]


def _check_strays(
    grid: Grid, heads: dict[int, Cell], body: list[list[Cell]], findings: Findings
) -> None:
    """Words beside a table are remarks. A figure there may have slipped out of its column."""
    left = min(heads)
    strays = [c for line in body for c in line if c.column not in heads and is_number(c.value)]
    if before := [cell for cell in strays if cell.column < left]:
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
