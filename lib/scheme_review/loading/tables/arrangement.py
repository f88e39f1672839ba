"""A triangle's cells, placed in time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import TypeVar

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Cell, same_text
from scheme_review.loading.cells.headers import unit_of
from scheme_review.loading.cells.periods import (
    PART_YEAR,
    PERIOD_NAMES,
    Lag,
    is_period,
    months_in,
    period_label,
    period_of,
    read_development,
    read_period,
    spacing,
    spans,
)
from scheme_review.loading.cells.sheets import Sheet, several_tables
from scheme_review.loading.tables.axes import (
    Axes,
    Entry,
    amount_column,
    entries,
    find_axes,
    telling_column,
)
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.description import Description
from scheme_review.review.problems import Findings, InputError

T = TypeVar("T")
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
    found = Arrangement(description, axes, [sheet.header[axes.period]])
    if axes.development is not None:
        found.headings.append(sheet.header[amount_column(sheet, axes)])
    own = list(entries(sheet, axes, sheet.rows))
    every = [*own, *entries(sheet, axes, sheet.others)]
    if not own:
        message = "No development periods were found. Head the columns 0, 1, 2 and so on."
        raise sheet.header[0].refuse(message)
    months, periods = _periods(sheet, found, [entry.period for entry in every])
    # A long file's total row may leave its development blank.
    across = [e.development for e in every if not (e.development.blank and is_total(e.period))]
    development_of = _developments(sheet, found, across, months)
    added = sheet.added()
    for number, entry in enumerate(every):
        if entry.period.text not in periods:
            continue
        period = periods[entry.period.text]
        row = None if period is None else period * months // found.months
        with sheet.findings.collecting():
            key = row, development_of(entry, row)
            if key[1] is not None and key[1] < found.first:
                continue
            if key[0] is not None and key[1] is not None and not entry.figure.blank:
                found.frame.add((key[0], key[1]))
            if number < len(own):
                # Accident quarters that are valued once a year add up as companies do.
                part = (
                    *(same_text(entry.row[p].text) for p in added),
                    (period or 0) % max(found.months // months, 1),
                )
                _place(sheet, found, found.layers.setdefault(part, {}), key, entry)
    known = [period for period in periods.values() if period is not None]
    if months < found.months and known and min(known) % (12 // months):
        found.part_years.add(min(known) * months // 12)
    _check_developments(sheet, found)
    return found


def _read_each(sheet: Sheet, cells: Iterable[Cell], read: Callable[[Cell], T]) -> dict[str, T]:
    """Each label by its text. When most are wrong they share one cause, so the first is enough."""
    labels, findings = {}, Findings()
    for cell in {cell.text: cell for cell in reversed(list(cells))}.values():
        with findings.collecting():
            labels[cell.text] = read(cell)
    errors = findings.errors[::-1]
    if len(errors) > max(len(labels), 1):
        raise InputError(errors[0])
    sheet.findings.errors += errors
    return labels


def _periods(sheet: Sheet, found: Arrangement, cells: list[Cell]) -> tuple[int, dict[str, Label]]:
    """The months in each row's period, and the periods by their labels."""
    description, heading = found.description, sheet.header[found.axes.period]
    stated = (
        None if found.axes.turned or found.axes.period in found.axes.within else unit_of(heading)
    )
    months = spacing({cell.text for cell in cells}, description.valuation_date, stated)

    numbers = [int(cell.text) for cell in cells if re.fullmatch("[0-9]{1,3}", cell.text)]
    first_year, lowest = sheet.notes.first_year, min(numbers, default=0)

    def read(cell: Cell) -> Label:
        if first_year and re.fullmatch("[0-9]{1,3}", cell.text):
            cell = cell._replace(value=str(first_year + int(cell.text) - lowest))
        if cell.blank:
            name = PERIOD_NAMES[months]
            raise cell.refuse(f"This row has no {name}. Fill it in, or label the row Total.")
        if is_total(cell):
            return None
        if re.search("earlier|prior", cell.text, re.IGNORECASE):
            raise cell.refuse("A triangle cannot pool its rows. Give each year a row of its own.")
        if months == 12 and found.by_accident and (part := PART_YEAR.search(cell.text)):
            year = read(cell._replace(value=cell.text[: part.start()]))
            found.part_years |= {year} if year else set()
            return year
        return read_period(cell, description, months, sheet.notes.quarters)

    return months, _read_each(sheet, cells, read)


def _developments(
    sheet: Sheet, found: Arrangement, cells: list[Cell], row_months: int
) -> Callable[[Entry, Label], Label]:
    """Set the length of a step, and give the way to find an entry's development period."""
    cells, sound = [cell for cell in cells if not is_total(cell)], len(sheet.findings.errors)
    texts, axes = {cell.text for cell in cells}, found.axes
    stated = None if axes.development is None else unit_of(sheet.header[axes.development])
    found.first = found.description.development_from
    if dated := 2 * sum(map(is_period, texts)) > len(texts):
        found.months = spacing(texts, found.description.valuation_date, stated)
        read = partial(
            read_period,
            description=found.description,
            months=found.months,
            quarters=sheet.notes.quarters,
        )
        numbers = _read_each(sheet, cells, read)
    else:
        lags = _read_each(sheet, cells, partial(_lag, sheet, axes))
        numbers = _numbered(sheet, found, lags, cells, stated, row_months) if lags else {}
    if len(sheet.findings.errors) > sound:
        sheet.findings.stop_on_errors()
    if found.months != row_months and (
        not found.by_accident or (found.months not in (12, 1) and row_months % found.months)
    ):
        raise cells[0].refuse(f"Development by {found.period} does not fit these rows. Regroup it.")
    found.stride = max(row_months // found.months, 1)
    lags_by_age: dict[str, int] = {}

    def development_of(entry: Entry, row: Label) -> Label:
        if (number := numbers.get(entry.development.text)) is None or not dated:
            return number
        if row is None:
            return -1  # A total under a date adds up a diagonal, which is not checked.
        age = number - row
        stated = (
            axes.lag is not None and lags_by_age.setdefault(entry.row[axes.lag].text, age) != age
        )
        if stated or (age < 0 and re.search("[1-9]", entry.figure.text)):
            cell = entry.figure if axes.development is None else entry.development
            raise cell.refuse("This year does not fit the rest of its row. Correct it.")
        return found.first + age

    return development_of


def _lag(sheet: Sheet, axes: Axes, cell: Cell) -> Lag:
    if axes.development is None and not re.search(r"\d", cell.text) and not cell.blank:
        message = f"{cell.quoted} is not a development period. Write it as 3, DY3 or 10+. If it is"
        leave = sheet.setting(f"ignore: {cell.text}")
        raise cell.refuse(f"{message} no part of the triangle: {leave}.")
    return read_development(cell)


def _numbered(
    sheet: Sheet,
    found: Arrangement,
    lags: dict[str, Lag],
    cells: list[Cell],
    stated: int | None,
    row_months: int,
) -> dict[str, int]:
    """Each label's development period. Ages such as 12, 24, 36 can only be months."""
    ages = sorted({lag.number for lag in lags.values()})
    named = next((lag.months for lag in lags.values() if lag.months not in (None, 12)), stated)
    declared, youngest = (
        months_in(sheet.notes.development),
        min(cells, key=lambda c: lags[c.text].number if c.text in lags else math.inf),
    )
    step = math.gcd(12, *ages) if ages[-1] and (named in (None, 1)) else 1
    step = step if step in PERIOD_NAMES and (len(ages) > 1 or step == 12 or named) else 1
    if ages[0] % 12 and {b - a for a, b in pairwise(ages)} == {12} and row_months == 12:
        message = (
            f"Ages of {ages[0]}, {ages[1]} months and so on mean that its accident years do not "
            "end on the date of its figures. Value it at the end of an accident year."
        )
        raise youngest.refuse(message)
    found.months = step if step > 1 else declared or named or row_months
    if step > row_months:
        raise youngest.refuse(f"Steps of {step} months do not fit these shorter rows. Regroup it.")
    first = ages[0] // step
    if first > 1 or ages[-1] // step > limits.PERIODS:
        message = (
            f"Development must start in the accident period: count it 0, 1, 2 or 1, 2, 3, or in "
            f"months as 12, 24, 36, up to {limits.PERIODS} periods at most."
        )
        raise (
            youngest
            if first > 1
            else next(c for c in cells if lags.get(c.text, (0,))[0] == ages[-1])
        ).refuse(message)
    if step == 1 and not declared and found.months == row_months and found.months in (12, 3):
        found.first, found.own_numbers = first, True
    numbers = {text: lag.number // step - first + found.first for text, lag in lags.items()}
    found.open_ended = {numbers[text] for text, lag in lags.items() if lag.open_ended}
    named_by = {cell.text: cell for cell in reversed(cells)}
    for text in (text for text, lag in lags.items() if not lag.open_ended):
        if numbers[text] in found.open_ended:
            pooled = next(named_by[t] for t in lags if numbers[t] == numbers[text] and t != text)
            cell = named_by[text]
            raise pooled.refuse(
                f"{pooled.quoted} overlaps {cell.quoted} in {cell.address}. Keep one."
            )
    found.developments = {number: named_by[text] for text, number in numbers.items()}
    return numbers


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


def _check_developments(sheet: Sheet, found: Arrangement) -> None:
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
    if missing and not sheet.notes.missing and not is_period(found.developments[last].text):
        raise InputError(sheet.problem(f"Development {spans(missing)} is missing. Add it."))
    found.developments |= dict.fromkeys(missing, found.developments[last])
    if early := found.open_ended - {last}:
        message = "Only the last development period can be open-ended. Correct it."
        raise found.developments[min(early)].refuse(message)
