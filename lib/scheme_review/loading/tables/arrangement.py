"""A triangle's cells, placed in time."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse

from scheme_review.loading.cells.cells import Cell, same_text
from scheme_review.loading.cells.choices import several_tables
from scheme_review.loading.cells.headers import unit_of
from scheme_review.loading.cells.periods import (
    PART_YEAR,
    PERIOD_NAMES,
    period_label,
    period_of,
    read_period,
    read_year,
    spacing,
    spans,
)
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.axes import (
    POOL,
    Axes,
    Entry,
    amount_column,
    entries,
    find_axes,
    telling_column,
)
from scheme_review.loading.tables.steps import Steps, read_each, read_steps
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError

ROW_NUMBER = re.compile("[0-9]{1,3}")

Key = tuple[int, int]  # A row's period, and a development period.
Label = int | None  # Either of those, or None for a total.
Layer = dict[tuple[Label, Label], Entry]


@dataclass
class Arrangement:
    """Periods are `months` long, as development steps are. A row spans `stride` of them.

    `layers` are added together, as when several companies share a file. `frame` has the cells
    with figures in any of the file's rows, chosen or not. `headings` may state the unit.
    `developments` holds the cell that names each period, and `open_ended` those like `10+`.
    """

    description: Description
    axes: Axes
    headings: list[Cell]
    months: int = 12
    stride: int = 1
    layers: dict[tuple[object, ...], Layer] = field(default_factory=dict)
    frame: set[Key] = field(default_factory=set)
    periods: set[int] = field(default_factory=set)
    developments: dict[int, Cell] = field(default_factory=dict)
    open_ended: set[int] = field(default_factory=set)
    part_years: set[int] = field(default_factory=set)
    first: int = 0
    own_numbers: bool = False  # Its columns are numbered, so they must start as the review's do.

    @property
    def by_accident(self) -> bool:
        return self.axes.by_accident

    @property
    def period(self) -> str:
        return PERIOD_NAMES[self.months]

    @property
    def per_year(self) -> int:
        return 12 // self.months

    @property
    def rows(self) -> str:
        kind = "accident" if self.by_accident else "financial"
        return f"{kind} {PERIOD_NAMES[self.months * self.stride]}"

    @cached_property
    def cells(self) -> dict[tuple[Label, Label], Cell]:
        """The first cell that stands in each place."""
        layers = reversed(self.layers.values())
        return {key: entry.figure for layer in layers for key, entry in layer.items()}

    @cached_property
    def valued(self) -> int:
        """The period that ends on the valuation date."""
        return self.per_year * (self.description.year + 1) - 1

    @cached_property
    def last(self) -> int:
        """The last whole period that the review's data reaches."""
        valued = self.description.valuation_date
        end = self.description.data_to or valued
        return period_of(end.year, end.month + 1, valued, self.months) - 1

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
        return period_label(period, self.description.valuation_date, self.months)

    def row_label(self, row: int) -> str:
        valued = self.description.valuation_date
        return period_label(row // self.stride, valued, self.months * self.stride)

    def about(self, row: Label, development: Label) -> str:
        if row is None or development is None:
            return "a total"
        unit = f" {self.period}" * (self.stride > 1)
        return f"{self.rows} {self.row_label(row)}, development{unit} {development}"


def arrange(sheet: Sheet, description: Description) -> Arrangement:
    """A row that cannot be placed is noted in the sheet's findings, and left out."""
    axes = find_axes(sheet)
    own = list(entries(sheet, axes, _without_pool(sheet, axes)))
    every = [*own, *entries(sheet, axes, sheet.others)]
    if not own:
        message = "No development periods were found. Head the columns 0, 1, 2 and so on."
        raise sheet.header[0].refuse(message)
    found = Arrangement(description, axes, [sheet.header[axes.period]])
    if axes.development is not None:
        found.headings.append(sheet.header[amount_column(sheet, axes)])
    row_months, periods = _periods(sheet, found, [entry.period for entry in every])
    # A long file's total row may leave its development blank.
    across = (e.development for e in every if not (e.development.blank and is_total(e.period)))
    steps = read_steps(sheet, axes, filterfalse(is_total, across), row_months, description)
    found.months, found.stride = steps.months, max(row_months // steps.months, 1)
    found.own_numbers = steps.own_first is not None
    found.first = description.development_from if steps.own_first is None else steps.own_first
    found.open_ended = {found.first + age for age in steps.open_ended}
    # Accident quarters that are valued once a year are added together, as companies are.
    added, together, ages = sheet.added(), max(steps.months // row_months, 1), dict[str, int]()
    for number, entry in enumerate(every):
        with sheet.findings.collecting():
            period = periods.get(entry.period.text)
            row = None if period is None else period * row_months // steps.months
            age = _age(entry, row, steps, axes, ages) if entry.period.text in periods else -1
            if age is not None and age < 0:
                continue
            key = row, None if age is None else found.first + age
            if key[0] is not None and key[1] is not None and not entry.figure.blank:
                found.frame.add((key[0], key[1]))
            if number < len(own):
                part = (*(same_text(entry.row[p].text) for p in added), (period or 0) % together)
                _place(sheet, found, found.layers.setdefault(part, {}), key, entry)
    oldest = min((period for period in periods.values() if period is not None), default=0)
    found.part_years |= {oldest // together} if oldest % together else set()
    _check_developments(sheet, found, steps)
    return found


def _without_pool(sheet: Sheet, axes: Axes) -> list[list[Cell]]:
    """Totals go with a pooled row that is ignored, as they include it."""
    ignored = set(map(same_text, sheet.notes.ignore))
    sides = [row[axes.period] for row in sheet.rows] if ignored else []
    if not (pool := next((cell for cell in sides if same_text(cell.text) in ignored), None)):
        return sheet.rows
    message = (
        f"The years pooled as {pool.quoted} are not valued. Whatever they have still to pay "
        "belongs under older_years in the basis."
    )
    sheet.findings.warnings.append(pool.problem(message))
    pairs = zip(sheet.rows, sides, strict=True)
    return [row for row, side in pairs if side.text != pool.text and not is_total(side)]


def _periods(sheet: Sheet, found: Arrangement, cells: list[Cell]) -> tuple[int, dict[str, Label]]:
    """The months in each row's period, and the periods by their labels."""
    axes, description, first_year = found.axes, found.description, sheet.notes.first_year
    texts, own_heading = {c.text for c in cells}, not axes.turned and axes.period not in axes.within
    stated = unit_of(sheet.header[axes.period]) if own_heading else None
    months = spacing(texts, description.valuation_date, stated)
    numbered = {text: int(text) for text in texts if ROW_NUMBER.fullmatch(text)}

    def read(cell: Cell) -> Label:
        if first_year and cell.text in numbered:
            year = first_year + numbered[cell.text] - min(numbered.values())
            cell = cell._replace(value=str(year))
        if cell.blank:
            name = PERIOD_NAMES[months]
            raise cell.refuse(f"This row has no {name}. Fill it in, or label the row Total.")
        if is_total(cell):
            return None
        if POOL.search(cell.text):
            raise cell.refuse(
                "A triangle cannot pool its rows. Give each year a row of its own, or to leave "
                f"these years out: {sheet.setting(f'ignore: {cell.text}')}."
            )
        if months == 12 and found.by_accident and (part := PART_YEAR.search(cell.text)):
            year = read_year(cell._replace(value=cell.text[: part.start()]), description)
            found.part_years.add(year)
            return year
        return read_period(cell, description, months, sheet.notes.quarters)

    return months, read_each(sheet, cells, read)


def _age(entry: Entry, row: Label, steps: Steps, axes: Axes, ages: dict[str, int]) -> Label:
    """Steps since the accident period, or below 0 for a cell that is no part of the triangle.

    `ages` gathers the age that each lag stands for, where a file has both lags and dates.
    """
    if (number := steps.numbers.get(entry.development.text)) is None or not steps.dated:
        return number
    if row is None:
        return -1  # A total under a date adds up a diagonal, which is not checked.
    age = number - row
    differs = axes.lag is not None and ages.setdefault(entry.row[axes.lag].text, age) != age
    if differs or (age < 0 and re.search("[1-9]", entry.figure.text)):
        cell = entry.figure if axes.development is None else entry.development
        raise cell.refuse("This year does not fit the rest of its row. Correct it.")
    return age


def _place(
    sheet: Sheet, found: Arrangement, layer: Layer, key: tuple[Label, Label], entry: Entry
) -> None:
    if (first := layer.setdefault(key, entry)) is entry:
        found.periods |= {key[0]} if key[0] is not None else set()
        if key[1] is not None:
            found.developments.setdefault(key[1], entry.development)
    elif (column := telling_column(sheet, found.axes, first.row, entry.row)) is not None:
        values = list(dict.fromkeys(row[column].text for row in sheet.rows))
        raise InputError(
            several_tables(sheet.header[column], values, sheet.notes.like or sheet.name)
        )
    elif found.axes.development is not None:
        message = f"This is the same cell of the triangle as {first.figure.address}. Remove one."
        raise entry.figure.refuse(message)
    elif first.row is entry.row:
        cell = entry.period if found.axes.turned else entry.development
        raise cell.refuse(f"The column {cell.quoted} appears twice. Remove one.")
    else:
        cell, other = entry.row[found.axes.period], first.row[found.axes.period]
        raise cell.refuse(f"{cell.text} appears twice, here and in {other.address}. Remove one.")


def _check_developments(sheet: Sheet, found: Arrangement, steps: Steps) -> None:
    if not found.developments or not found.periods:
        sheet.findings.stop_on_errors()
        raise InputError(sheet.problem("It has totals but no other figures. Add them."))
    last = max(found.developments)
    missing = set(range(found.first, last)) - set(found.developments)
    if found.stride > 1 and len(found.periods) > 2 and found.first in missing:
        message = (
            f"No accident year has figures for its first {found.period}, so they do not seem to "
            "end when the review's years do. Value it at the end of one of its own accident years."
        )
        raise found.developments[min(found.developments)].refuse(message)
    if missing and not sheet.notes.missing and not steps.dated:
        raise InputError(sheet.problem(f"Development {spans(missing)} is missing. Add it."))
    found.developments |= dict.fromkeys(missing, found.developments[last])
    if early := found.open_ended - {last}:
        message = "Only the last development period can be open-ended. Correct it."
        raise found.developments[min(early)].refuse(message)
