"""Development labels, as lags, ages or dates, counted in steps from the accident period."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import TypeVar

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Cell
from scheme_review.loading.cells.headers import unit_of
from scheme_review.loading.cells.periods import (
    PERIOD_NAMES,
    Lag,
    is_lag,
    is_period,
    months_in,
    read_development,
    read_period,
    spacing,
)
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.axes import Axes
from scheme_review.review.description import Description
from scheme_review.review.problems import Findings, InputError

T = TypeVar("T")


@dataclass(frozen=True)
class Steps:
    """Each is `months` long. `numbers` gives each label's steps since the accident period.

    Where the labels are `dated`, it gives their periods instead. `own_first` is the number that
    the file itself gives to the accident period, where its numbers are kept.
    """

    months: int
    numbers: dict[str, int]
    dated: bool = False
    own_first: int | None = None
    open_ended: set[int] = field(default_factory=set)


def read_each(sheet: Sheet, cells: Iterable[Cell], read: Callable[[Cell], T]) -> dict[str, T]:
    """Each label by its text. When most are wrong they share one cause, so the first is enough."""
    labels, findings = {}, Findings()
    for cell in _distinct(cells).values():
        with findings.collecting():
            labels[cell.text] = read(cell)
    if len(findings.errors) > max(len(labels), 1):
        raise InputError(findings.errors[0])
    sheet.findings.errors += findings.errors
    return labels


def read_steps(
    sheet: Sheet, axes: Axes, cells: Iterable[Cell], row_months: int, description: Description
) -> Steps:
    labels, sound = _distinct(cells), len(sheet.findings.errors)
    stated = None if axes.development is None else unit_of(sheet.header[axes.development])
    dated = 2 * sum(map(is_period, labels)) > len(labels)
    months = spacing(labels, description.valuation_date, stated)
    date = partial(
        read_period, description=description, months=months, quarters=sheet.notes.quarters
    )
    periods = read_each(sheet, labels.values(), date) if dated else {}
    lags = {} if dated else read_each(sheet, labels.values(), partial(_lag, sheet, axes))
    if len(sheet.findings.errors) > sound:
        sheet.findings.stop_on_errors()
    steps = (
        _counted(sheet, labels, lags, stated, row_months) if lags else Steps(months, periods, True)
    )
    whole = steps.months == 12 or row_months % steps.months == 0
    if steps.months != row_months and not (axes.by_accident and whole) and labels:
        message = (
            f"Development by {PERIOD_NAMES[steps.months]} does not fit these rows. Regroup it."
        )
        raise next(iter(labels.values())).refuse(message)
    return steps


def _distinct(cells: Iterable[Cell]) -> dict[str, Cell]:
    first: dict[str, Cell] = {}
    for cell in cells:
        first.setdefault(cell.text, cell)
    return first


def _lag(sheet: Sheet, axes: Axes, cell: Cell) -> Lag:
    worded = not (re.search(r"\d", cell.text) or is_lag(cell.text) or cell.blank)
    if axes.development is None and worded:
        raise cell.refuse(
            f"{cell.quoted} is not a development period. Write it as 3, DY3 or 10+. If it is no "
            f"part of the triangle: {sheet.setting(f'ignore: {cell.text}')}."
        )
    return read_development(cell)


def _counted(
    sheet: Sheet, labels: dict[str, Cell], lags: dict[str, Lag], stated: int | None, row_months: int
) -> Steps:
    """Numbers such as 12, 24, 36 can only be months. Others count steps as long as the rows."""
    cells = {lag.number: labels[text] for text, lag in lags.items()}
    ages, declared = sorted(cells), months_in(sheet.notes.development)
    named = next((lag.months for lag in lags.values() if lag.months not in (None, 12)), stated)
    gap = math.gcd(12, *ages) if ages[-1] and named in (None, 1) else 1
    gap = gap if gap in PERIOD_NAMES and (len(ages) > 1 or gap == 12 or named) else 1
    _check_ages(cells, gap, row_months)
    first, months = ages[0] // gap, gap if gap > 1 else declared or named or row_months
    numbers = {text: lag.number // gap - first for text, lag in lags.items()}
    pooled = {numbers[text]: labels[text] for text, lag in lags.items() if lag.open_ended}
    for text, lag in lags.items():
        if not lag.open_ended and (cell := pooled.get(numbers[text])):
            other = labels[text]
            raise cell.refuse(
                f"{cell.quoted} overlaps {other.quoted} in {other.address}. Keep one."
            )
    kept = gap == 1 and not declared and months == row_months and months in (12, 3)
    return Steps(months, numbers, own_first=first if kept else None, open_ended=set(pooled))


def _check_ages(cells: dict[int, Cell], gap: int, row_months: int) -> None:
    ages = sorted(cells)
    youngest = cells[ages[0]]
    if ages[0] % 12 and {b - a for a, b in pairwise(ages)} == {12} and row_months == 12:
        raise youngest.refuse(
            f"Ages of {ages[0]}, {ages[1]} months and so on mean that its accident years do not "
            "end on the date of its figures. Value it at the end of an accident year."
        )
    if gap > row_months:
        raise youngest.refuse(f"Steps of {gap} months do not fit these shorter rows. Regroup it.")
    if ages[0] // gap > 1 or ages[-1] // gap > limits.PERIODS:
        raise (youngest if ages[0] // gap > 1 else cells[ages[-1]]).refuse(
            "Development must start in the accident period: count it 0, 1, 2 or 1, 2, 3, or in "
            f"months as 12, 24, 36, up to {limits.PERIODS} periods at most."
        )
