"""A saved table as a header and rows of cells, apart from the titles and notes around it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from scheme_review.problems import Findings, InputError, Problem
from scheme_review.reading import limits
from scheme_review.reading.cells import Broken, Cell, Grid, Value, text_of
from scheme_review.reading.delimited import SAMPLE_ROWS, read_delimited
from scheme_review.reading.numbers import is_number
from scheme_review.reading.text import decode, read_bytes
from scheme_review.reading.workbooks import is_workbook, read_workbook
from scheme_review.review.description import FileNotes

ENDINGS = (".csv", ".xlsx", ".xls", ".ods")
NO_NOTES = FileNotes()
NOTE_COLUMNS = ("note", "notes", "comment", "comments", "remark", "remarks")

NOTE = re.compile(
    r"[*†‡]|#(?![A-Z/]+\d?[!?]?$)|\(\w\)\s|//"
    r"|(?i:notes?|sources?|units?|prepared|extracted|exported|generated|printed|end of)\b"
)

# Finds a header among a grid's first rows: how well it fits (0 for not at all), and its row.
HeaderFinder = Callable[[list[list[Value]]], tuple[int, int]]


@dataclass(frozen=True)
class Sheet:
    """Every row is as long as the header. `remarks` are the cells of the titles and notes.

    `findings` gathers this file's problems, so that its reader can list them all.
    """

    grid: Grid
    header: list[Cell]
    rows: list[list[Cell]]
    remarks: list[Cell]
    notes: FileNotes
    findings: Findings = field(default_factory=Findings)

    def problem(self, message: str) -> Problem:
        """A problem with the table as a whole."""
        return Problem(self.grid.file, self.grid.sheet and f"sheet '{self.grid.sheet}'", message)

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
    body, footnotes = _without_notes([line for line in lines[top + 1 :] if line])
    heads = {cell.column: cell for cell in lines[top]}
    if body and (second := _second_header_row(heads, body[0])):
        titles.append(lines[top][1:])
        heads, body = second, body[1:]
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
    remarks += [cell for line in body for cell in line if cell.column not in heads]
    return Sheet(grid, list(heads.values()), rows, remarks, notes, findings)


def _under(heads: dict[int, Cell], line: list[Cell]) -> list[Cell]:
    cells, (grid, row, *_) = {cell.column: cell for cell in line}, line[0]
    return [cells.get(column) or Cell(grid, row, column, "") for column in heads]


def _second_header_row(heads: dict[int, Cell], line: list[Cell]) -> dict[int, Cell] | None:
    """A corner merged over two rows, with one heading beside it that spans the real ones."""
    corner = min(heads)
    if len(heads) <= 2 < len(line) and line[0].column == corner + 1:
        return {corner: heads[corner], **{cell.column: cell for cell in line}}
    return None


def _without_notes(lines: list[list[Cell]]) -> tuple[list[list[Cell]], list[list[Cell]]]:
    """The table's own lines, and the notes below them. Blank lines are already gone."""
    figures = (
        line
        for line in lines
        if any(is_number(cell.value) for cell in line) and not NOTE.match(line[0].text)
    )
    longest_label = max((len(line[0].text.split()) for line in figures), default=None)
    end = len(lines)
    while end:
        line = lines[end - 1]
        apart = end > 1 and line[0].row > lines[end - 2][0].row + 1
        if not _is_note(line, longest_label, apart):
            break
        end -= 1
    return lines[:end], lines[end:]


def _is_note(line: list[Cell], longest_label: int | None, apart: bool) -> bool:
    """A note split at its commas fills several cells, but has no figure in one of its own."""
    first = line[0].text
    if isinstance(line[0].value, Broken):
        return False
    marked, sentence = NOTE.match(first), len(first.split()) > max(longest_label or 0, 2)
    if any(is_number(cell.value) for cell in line):
        return bool(marked) and (":" in first or first[0] in "*†‡#")
    if len(line) == 1:
        return bool(marked) or sentence or (apart and not re.search(r"\d", first))
    return bool(marked and (apart or ":" in first)) or (sentence and longest_label is not None)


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
