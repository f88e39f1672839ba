"""The columns that `review.yml` names, and the rows that it chooses by their values."""

from __future__ import annotations

from scheme_review.loading.cells.cells import Cell, Grid, Value, name_of, same_text, text_of
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.file_notes import FileNotes
from scheme_review.review.problems import InputError, Problem, suggestion

ALL = "all"  # Under `where`, to add up the rows for every value.
UNANSWERED = "?"  # Under `where`, until the analyst chooses.
MOST_VALUES = 12  # Of a column, listed in a message.
LONGEST_NOTE = 6  # In cells, when it is split at its commas.


def setting(name: str, text: str) -> str:
    """Words that tell the analyst to declare something about a table."""
    return f"in review.yml, under files:, put {name}: {{{text}}}"


def headed(header: list[Cell], heading: str) -> Cell:
    named = [cell for cell in header if same_text(cell.text) == same_text(heading)]
    named = named or [cell for cell in header if name_of(cell.value) == name_of(heading)]
    if len(named) != 1:
        hint = suggestion(heading, (cell.text for cell in header)) if not named else "Rename one."
        count = "several columns" if named else "no column"
        raise header[0].refuse(f"It has {count} '{heading}', which review.yml names. {hint}")
    return named[0]


def is_all(values: tuple[str, ...]) -> bool:
    return [*map(same_text, values)] == [ALL]


def chosen_rows(
    grid: Grid, rows: list[int], header: list[Cell], name: str, notes: FileNotes
) -> set[int]:
    """The rows that `where` keeps, and any notes. When all are added, a total is left out."""
    if not notes.where:
        return set(rows)
    words = {
        row
        for row in rows
        if width_of(grid.rows[row]) <= LONGEST_NOTE and not any(map(is_number, grid.rows[row]))
    }
    kept = [row for row in rows if row not in words]
    for heading, values in notes.where.items():
        cell, holding = headed(header, heading), dict[Value, list[int]]()
        for row in kept:
            line = grid.rows[row]
            holding.setdefault(line[cell.column] if cell.column < len(line) else "", []).append(row)
        if blank := [row for row in holding.pop("", []) if not _is_sum(grid, row)]:
            message = f"This row has no {cell.quoted}, by which rows are chosen. Fill it in."
            raise Cell(grid, blank[0], cell.column, "").refuse(message)
        texts = {value: text_of(value) for value in holding}
        if values == (UNANSWERED,):
            raise InputError(several_tables(cell, list(texts.values()), notes.like or name))
        present, wanted = set(map(same_text, texts.values())), set(map(same_text, values))
        if is_all(values):
            parts = {t for t in present if not (t == ALL or is_total(cell._replace(value=t)))}
            wanted = parts or present
        elif absent := [value for value in values if same_text(value) not in present]:
            hint = suggestion(absent[0], texts.values())
            raise cell.refuse(f"No row has '{absent[0]}' here, as review.yml says. {hint}")
        kept = [
            row for value in holding if same_text(texts[value]) in wanted for row in holding[value]
        ]
    return {*kept, *words}


def several_tables(heading: Cell, values: list[str], name: str) -> Problem:
    more = f" and {len(values) - MOST_VALUES:,} more" * (len(values) > MOST_VALUES)
    choose = setting(name, f"where: {{{heading.text}: NAME}}")
    return heading.problem(
        f"It holds a triangle for each {heading.quoted}: {', '.join(values[:MOST_VALUES])}{more}. "
        f"To choose one: {choose}. If they are parts of one whole, put all to add them."
    )


def width_of(row: list[Value]) -> int:
    return len(row) - row.count("")


def _is_sum(grid: Grid, row: int) -> bool:
    return any(is_total(Cell(grid, row, 0, value)) for value in grid.rows[row])
