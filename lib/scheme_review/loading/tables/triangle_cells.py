"""Which cell of a wide or long table belongs to which period and development period."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Cell, Value, name_of
from scheme_review.loading.cells.notes import NOTE_COLUMNS
from scheme_review.loading.cells.periods import read_development, read_quarter, read_year, spans
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError, suggestion
from scheme_review.review.triangle import Period

ROW_KINDS = ("accident_year", "accident_quarter", "financial_year")
ACCIDENT_YEAR = re.compile(r"ay|(injury|loss)year|yearof(accident|injury|loss)")
DEVELOPMENT = re.compile(r"dev(elopment)?_?(year|quarter|period|lag)?|d[yq]|lag")

Key = tuple[int, int]  # A row's period, and a development period.
Label = int | None  # Either of those, or None for a total.


@dataclass
class Arrangement:
    """A file's cells, placed in time. `rows` is one of `ROW_KINDS`.

    `headings` may state the unit. `developments` holds the cell that names each period, and
    `open_ended` the periods written like `10+`.
    """

    description: Description
    rows: str
    headings: list[Cell]
    cells: dict[tuple[Label, Label], Cell] = field(default_factory=dict)
    developments: dict[int, Cell] = field(default_factory=dict)
    open_ended: set[int] = field(default_factory=set)

    @property
    def by_accident(self) -> bool:
        return self.rows != "financial_year"

    @property
    def period(self) -> Period:
        return "quarter" if self.rows == "accident_quarter" else "year"

    @cached_property
    def periods(self) -> set[int]:
        return {row for row, _ in self.cells if row is not None}

    @cached_property
    def first(self) -> int:
        return min(self.developments, default=0)

    @cached_property
    def valued(self) -> int:
        """The period that ends on the valuation date."""
        return 4 * self.description.year + 3 if self.period == "quarter" else self.description.year

    @cached_property
    def last(self) -> int:
        """The last whole period that the review's data reaches."""
        end = self.description.data_to or self.description.valuation_date
        following = self.description.quarter_of(end.year, end.month + 1)
        return (following if self.period == "quarter" else following // 4) - 1

    def when(self, key: Key) -> int:
        """The financial period in which a cell falls."""
        return key[0] + key[1] - self.first if self.by_accident else key[0]

    def key(self, when: int, development: int) -> Key:
        """The cell that falls in a financial period."""
        return when - (development - self.first) * self.by_accident, development

    def accident(self, key: Key) -> int:
        return self.when(key) - key[1] + self.first

    def is_pooled(self, key: Key) -> bool:
        return key[1] in self.open_ended

    def label(self, period: int) -> str:
        return self.description.quarter_label(period) if self.period == "quarter" else str(period)

    def about(self, row: Label, development: Label) -> str:
        if row is None or development is None:
            return "a total"
        return f"{self.rows.replace('_', ' ')} {self.label(row)}, development {development}"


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
    """A row that cannot be placed is noted in the sheet's findings, and left out."""
    names = {i: name_of(cell.value) for i, cell in enumerate(sheet.header)}
    columns = [i for i, name in names.items() if name not in NOTE_COLUMNS]
    kinds = {kind: i for i in reversed(columns) if (kind := _row_kind(sheet.header[i].text))}
    if not kinds:
        corner, hint = sheet.header[0], suggestion(names[0], ROW_KINDS)
        raise corner.refuse(f"The first header must say what a row is, not {corner.quoted}. {hint}")
    rows = min(kinds, key=ROW_KINDS.index)
    found = Arrangement(description, rows, [sheet.header[kinds[rows]]])
    keys = {"period": kinds[rows]}
    if developments := [i for i in columns if DEVELOPMENT.fullmatch(names[i])]:
        keys["development"] = developments[0]
    if rows == "accident_year" and "financial_year" in kinds:
        keys["financial_year"] = kinds["financial_year"]
    others = [i for i in columns if i not in keys.values()]
    if len(keys) > 1:
        _long(sheet, found, keys, others)
    else:
        _wide(sheet, found, keys["period"], others)
    _check_developments(sheet, found)
    return found


def _row_kind(heading: str) -> str | None:
    """A heading may run on, as in `Accident year ending 30 June`."""
    if not heading[:1].isalpha():
        return None
    name = name_of(heading).replace("_", "")
    if ACCIDENT_YEAR.fullmatch(name):
        return "accident_year"
    return next((kind for kind in ROW_KINDS if name.startswith(kind.replace("_", ""))), None)


def _wide(sheet: Sheet, found: Arrangement, corner: int, others: list[int]) -> None:
    columns: dict[Label, int] = {}
    sound = len(sheet.findings.errors)
    for column in others:
        with sheet.findings.collecting():
            heading = sheet.header[column]
            if columns.setdefault(_development(heading, found), column) != column:
                raise heading.refuse(f"The column {heading.quoted} appears twice. Remove one.")
    if len(sheet.findings.errors) > sound:
        sheet.findings.stop_on_errors()
    seen: dict[Label, Cell] = {}
    for row in sheet.rows:
        with sheet.findings.collecting():
            cell = row[corner]
            label = _period(cell, found)
            if (first := seen.setdefault(label, cell)) is not cell:
                message = f"{cell.text} appears twice, here and in {first.address}. Remove one."
                raise cell.refuse(message)
            found.cells |= {(label, development): row[i] for development, i in columns.items()}


def _long(sheet: Sheet, found: Arrangement, keys: dict[str, int], others: list[int]) -> None:
    if len(others) != 1:
        message = f"A long triangle has three columns: {found.rows}, development and the amount."
        raise sheet.header[others[-1] if others else -1].refuse(f"{message} Give it just those.")
    found.headings.append(sheet.header[others[0]])
    for row in sheet.rows:
        with sheet.findings.collecting():
            key, cell = _long_key({name: row[i] for name, i in keys.items()}, found), row[others[0]]
            if (first := found.cells.setdefault(key, cell)) is not cell:
                message = f"This is the same cell of the triangle as {first.address}. Remove one."
                raise cell.refuse(message)


def _long_key(cells: dict[str, Cell], found: Arrangement) -> tuple[Label, Label]:
    """Development is given, or follows from the financial year."""
    period, development = _period(cells["period"], found), None
    if (cell := cells.get("development")) and not (period is None and cell.blank):
        development = _development(cell, found)
    if (cell := cells.get("financial_year")) and period is not None and not is_total(cell):
        age = read_year(cell, found.description) - period
        implied = age + found.description.development_from
        if age < 0 or development not in (None, implied):
            raise cell.refuse("This year does not fit the rest of its row. Correct it.")
        found.developments.setdefault(development := implied, cell)
    return period, development


def _period(cell: Cell, found: Arrangement) -> Label:
    if cell.blank:
        raise cell.refuse(f"This row has no {found.period}. Fill it in, or label the row Total.")
    if is_total(cell):
        return None
    if re.search("earlier|prior", cell.text, re.IGNORECASE):
        raise cell.refuse("A triangle cannot pool its rows. Give each year a row of its own.")
    return (read_quarter if found.period == "quarter" else read_year)(cell, found.description)


def _development(cell: Cell, found: Arrangement) -> Label:
    if is_total(cell):
        return None
    development, open_ended = read_development(cell)
    first = found.developments.setdefault(development, cell)
    if first is cell and open_ended:
        found.open_ended.add(development)
    if open_ended != (development in found.open_ended):
        raise cell.refuse(f"{cell.quoted} overlaps {first.quoted} in {first.address}. Keep one.")
    return development


def _check_developments(sheet: Sheet, found: Arrangement) -> None:
    if not found.developments:
        if sheet.rows:
            sheet.findings.stop_on_errors()
            message = "No development periods were found. Head the columns 0, 1, 2 and so on."
            raise sheet.header[0].refuse(message)
        return
    first, last = found.first, max(found.developments)
    if first > 1 or last > limits.PERIODS:
        message = f"Development must be counted 0, 1, 2 or 1, 2, 3, up to {limits.PERIODS} at most."
        raise found.developments[first if first > 1 else last].refuse(message)
    if missing := set(range(first, last)) - set(found.developments):
        raise InputError(sheet.problem(f"Development {spans(missing)} is missing. Add it."))
    if early := found.open_ended - {last}:
        message = "Only the last development period can be open-ended. Correct it."
        raise found.developments[min(early)].refuse(message)
