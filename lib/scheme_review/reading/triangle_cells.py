"""Which cell of a wide or long table belongs to which period and development period."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from scheme_review.problems import InputError, suggestion
from scheme_review.reading import limits
from scheme_review.reading.cells import Cell, Value, name_of
from scheme_review.reading.periods import (
    is_development,
    read_development,
    read_quarter,
    read_year,
    spans,
)
from scheme_review.reading.sheets import Sheet
from scheme_review.reading.totals import is_total
from scheme_review.review.description import Description

ROW_KINDS = ("accident_year", "accident_quarter", "financial_year")
DEVELOPMENT = re.compile(r"dev(elopment)?_?(year|quarter|period|lag)?|d[yq]|lag")

# A period or development period, or None for a total.
Label = int | None


@dataclass
class Arrangement:
    """`cells` is keyed by period and development period. `headings` may state the unit."""

    rows: str
    headings: list[Cell]
    cells: dict[tuple[Label, Label], Cell] = field(default_factory=dict)
    developments: dict[int, Cell] = field(default_factory=dict)
    open_ended: bool = False


def triangle_header(rows: list[list[Value]]) -> tuple[int, int]:
    """The fullest row that has a cell to say what a row is."""
    found = [
        (sum(value != "" for value in row), -number)
        for number, row in enumerate(rows)
        if any(isinstance(value, str) and _row_kind(value) for value in row)
    ]
    width, number = max(found, default=(0, 0))
    return width, -number


def arrange(sheet: Sheet, description: Description) -> Arrangement:
    """Labels that cannot be read are noted in the sheet's findings, and their cells left out."""
    columns = [
        i for i, cell in enumerate(sheet.header) if name_of(cell.value) not in ("note", "notes")
    ]
    kinds = {kind: i for i in reversed(columns) if (kind := _row_kind(sheet.header[i].text))}
    if not kinds:
        corner = sheet.header[0]
        hint = suggestion(name_of(corner.value), ROW_KINDS)
        raise corner.refuse(f"The first header must say what a row is, not {corner.quoted}. {hint}")
    rows = min(kinds, key=ROW_KINDS.index)
    reader = read_quarter if rows == "accident_quarter" else read_year
    period = partial(reader, description=description)
    others = [i for i in columns if i != kinds[rows]]
    named = [i for i in others if DEVELOPMENT.fullmatch(name_of(sheet.header[i].value))]
    found = Arrangement(rows, [sheet.header[kinds[rows]]])
    if named or len(kinds) > 1:
        paid_in = kinds.get("financial_year") if rows == "accident_year" else None
        _long(
            sheet,
            found,
            period,
            (kinds[rows], next(iter(named), None), paid_in),
            others,
            description,
        )
    else:
        _wide(sheet, found, period, kinds[rows], others)
    _check_developments(sheet, found)
    return found


def _row_kind(heading: str) -> str | None:
    """A heading may run on, as in `Accident year ending 30 June`."""
    name = name_of(heading).replace("_", "") if heading[:1].isalpha() else ""
    return next((kind for kind in ROW_KINDS if name.startswith(kind.replace("_", ""))), None)


def _wide(
    sheet: Sheet, found: Arrangement, period: Callable[[Cell], int], corner: int, others: list[int]
) -> None:
    columns: dict[Label, int] = {}
    for column in others:
        with sheet.findings.collecting():
            heading = sheet.header[column]
            if columns.setdefault(_development(heading, found), column) != column:
                raise heading.refuse(f"The column {heading.quoted} appears twice. Remove one.")
    seen: dict[Label, Cell] = {}
    for row in sheet.rows:
        with sheet.findings.collecting():
            cell = row[corner]
            label = _period(cell, period)
            if (first := seen.setdefault(label, cell)) is not cell:
                raise cell.refuse(
                    f"{cell.text} appears twice, here and in {first.address}. Remove one."
                )
            found.cells |= {(label, development): row[i] for development, i in columns.items()}


def _long(
    sheet: Sheet,
    found: Arrangement,
    period: Callable[[Cell], int],
    keys: tuple[int, int | None, int | None],
    others: list[int],
    description: Description,
) -> None:
    """`keys` are the columns of the period, the development period and the financial year."""
    corner, development_in, paid_in = keys
    values = [column for column in others if column not in keys]
    if len(values) != 1 or (development_in is None and paid_in is None):
        message = f"A long triangle has three columns: {found.rows}, development and the amount."
        raise sheet.header[values[-1] if values else corner].refuse(f"{message} Keep only those.")
    found.headings.append(sheet.header[values[0]])
    for row in sheet.rows:
        with sheet.findings.collecting():
            label, development = _period(row[corner], period), None
            if development_in is not None and (label is not None or not row[development_in].blank):
                development = _development(row[development_in], found)
            if paid_in is not None and label is not None and not is_total(row[paid_in]):
                implied = period(row[paid_in]) - label + description.development_from
                if implied < description.development_from or development not in (None, implied):
                    raise row[paid_in].refuse(
                        "This year does not fit the rest of its row. Correct it."
                    )
                development = implied
                found.developments.setdefault(implied, row[paid_in])
            cell = row[values[0]]
            if (first := found.cells.setdefault((label, development), cell)) is not cell:
                raise cell.refuse(
                    f"This is the same cell of the triangle as {first.address}. Remove one."
                )


def _period(cell: Cell, period: Callable[[Cell], int]) -> Label:
    if cell.blank:
        raise cell.refuse("This row has no year. Fill it in, or label the row Total.")
    if re.search("earlier|prior", cell.text, re.IGNORECASE):
        raise cell.refuse("A triangle cannot pool accident years. Give each year its own row.")
    return None if is_total(cell) else period(cell)


def _development(cell: Cell, found: Arrangement) -> Label:
    if is_total(cell):
        return None
    development, open_ended = read_development(cell)
    first = found.developments.setdefault(development, cell)
    if read_development(first)[1] != open_ended:
        raise cell.refuse(f"{cell.quoted} overlaps {first.quoted} in {first.address}. Keep one.")
    found.open_ended |= open_ended
    return development


def _check_developments(sheet: Sheet, found: Arrangement) -> None:
    if not found.developments:
        if sheet.rows or len(sheet.header) < 2:
            message = "No development periods were found. Head the columns 0, 1, 2 and so on."
            raise InputError(*sheet.findings.errors, sheet.header[0].problem(message))
        return
    first, last = min(found.developments), max(found.developments)
    if first > 1 or last > limits.PERIODS:
        message = f"Development must be counted 0, 1, 2 or 1, 2, 3, up to {limits.PERIODS} at most."
        raise found.developments[first if first > 1 else last].refuse(message)
    missing = set(range(first, last)) - set(found.developments)
    if missing and not sheet.findings.errors:
        raise InputError(sheet.problem(f"Development {spans(missing)} is missing. Add it."))
    for development, cell in found.developments.items():
        if development < last and is_development(cell.text) and read_development(cell)[1]:
            raise cell.refuse("Only the last development period can be open-ended. Correct it.")
