"""Headers that take more than one row. `heads` are the headings, by column."""

from __future__ import annotations

import re

from scheme_review.loading.cells.cells import Cell, name_of
from scheme_review.loading.cells.notes import NOTE_COLUMNS
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.units import is_currency, unit_in
from scheme_review.loading.tables.totals import is_total

PERIOD = re.compile(r"(accident|financial)_?(year|quarter)\w*|year|years_?ahead|development")
MEASURE = re.compile(r"\(?(%|no\.?|number|count|units?:?)\)?", re.IGNORECASE)
LONGEST_UNIT = 30  # In characters.


def period_columns(heads: dict[int, Cell]) -> list[int]:
    return [column for column, cell in heads.items() if PERIOD.fullmatch(name_of(cell.value))]


def is_second_row(heads: dict[int, Cell], line: list[Cell]) -> bool:
    """A corner merged over two rows, with a heading beside it that spans the real ones."""
    spanned = sum(cell.column not in heads for cell in line)
    return line[0].column == min(heads) + 1 and 2 * spanned >= len(line) > 1


def merged_down(upper: list[Cell], heads: dict[int, Cell]) -> dict[int, Cell]:
    """A heading of totals or notes that is merged over two rows is stored in the upper one."""
    merged = dict(heads)
    for cell in upper:
        if cell.column - 1 == next(reversed(merged)) and (
            is_total(cell) or name_of(cell.value) in NOTE_COLUMNS
        ):
            merged[cell.column] = cell
    return merged


def is_unit_row(heads: dict[int, Cell], line: list[Cell]) -> bool:
    """A row of `$'000`, `$` or `%` under the headings. `000` in the corner is a code."""
    is_code = line[0].column == min(heads) and line[0].text.isdigit()
    return not is_code and all(cell.column in heads and _is_unit(cell) for cell in line)


def _is_unit(cell: Cell) -> bool:
    is_amount = is_number(cell.value) and re.search("[1-9]", cell.text)
    named = MEASURE.fullmatch(cell.text) or is_currency(cell.text) or unit_in(cell.text)
    return bool(named and not is_amount and len(cell.text) <= LONGEST_UNIT)
