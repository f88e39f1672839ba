"""Triangles: a row for each period and a column for each development period."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from scheme_review.problems import InputError
from scheme_review.reading import limits
from scheme_review.reading.cumulative import as_increments, check_incremental
from scheme_review.reading.figures import UNITS, Figures, money_scale
from scheme_review.reading.periods import spans
from scheme_review.reading.sheets import Sheet
from scheme_review.reading.totals import check_total
from scheme_review.reading.triangle_cells import Arrangement, Label, arrange
from scheme_review.review.description import Description
from scheme_review.triangle import Kind, Period, Triangle

# Figures by period and development period, as the file lays them out.
Amounts = dict[tuple[int, int], float]


def read_triangle(sheet: Sheet, name: str, kind: Kind, description: Description) -> Triangle:
    """A triangle of increments or balances. `name` is the file's, without its folder or ending."""
    found = arrange(sheet, description)
    if (first := min(found.developments)) != description.development_from:
        message = (
            f"Development starts at {first} here, but at {description.development_from} in the "
            f"review. Renumber it, or set development_from: {first} in review.yml."
        )
        raise found.developments[first].refuse(message)
    counts = name.startswith("claims_")
    scale = UNITS[sheet.notes.unit or "units"] if counts else money_scale(sheet, *found.headings)
    if kind == "incremental" and sheet.notes.cumulative:
        kind = "cumulative"
    frame = _Frame(sheet, found, description)
    triangle = frame.triangle(frame.amounts(scale, kind), kind)
    if kind == "incremental" and sheet.notes.cumulative is None:
        check_incremental(sheet, triangle)
    pooled = triangle.cells.iloc[:, -1].count() > 1 and triangle.open_ended
    if pooled and frame.by_accident and name != "hindsight_payments":  # That is used row by row.
        message = (
            "By accident year, an open-ended column mixes several years' development. Each cell "
            "is taken as falling in its first year, which may understate the tail. Give each "
            "development period a column, or lay the file out by financial_year."
        )
        sheet.findings.warnings.append(found.developments[max(found.developments)].problem(message))
    sheet.findings.stop_on_errors()
    # Only claim reports are projected from data after the valuation date.
    if not counts or kind == "balance" or name.startswith("claims_settled"):
        triangle = triangle.up_to(frame.valued)
    return as_increments(sheet, triangle, warn_of_opening=not counts)


def as_laid_out(sheet: Sheet, found: Arrangement, description: Description) -> Triangle | None:
    """The figures up to the valuation date, unchecked. Nothing, if there are none."""
    frame = _Frame(sheet, found, description)
    amounts = frame.amounts(1, "cumulative")
    known = {key: amount for key, amount in amounts.items() if frame.when(key) <= frame.valued}
    return frame.laid_out(known, "incremental") if known else None


class _Frame:
    """Places a file's cells in time, to tell the future and the unknown from holes."""

    def __init__(self, sheet: Sheet, found: Arrangement, description: Description) -> None:
        self.sheet, self.found, self.findings = sheet, found, sheet.findings
        self.first = min(found.developments)
        self.by_accident = found.rows != "financial_year"
        self.period: Period = "quarter" if found.rows == "accident_quarter" else "year"
        self.label: Callable[[int], str] = str
        self.data_to, end = description.data_to, description.data_to or description.valuation_date
        # The last periods that are complete at the valuation date, and at the end of the data.
        self.valued = 4 * description.year + 3
        self.last = description.quarter_of(end.year, end.month + 1) - 1
        if self.period == "quarter":
            self.label = description.quarter_label
        else:
            self.valued, self.last = description.year, (self.last + 1) // 4 - 1

    def when(self, key: tuple[int, int]) -> int:
        """The financial period in which a cell falls."""
        return key[0] + (key[1] - self.first if self.by_accident else 0)

    def accident(self, key: tuple[int, int]) -> int:
        return self.when(key) - (key[1] - self.first)

    def about(self, row: Label, development: Label) -> str:
        if row is None or development is None:
            return "a total"
        return f"{self.found.rows.replace('_', ' ')} {self.label(row)}, development {development}"

    def amounts(self, scale: int, kind: Kind) -> Amounts:
        """The cells that are not blank, with totals checked. One that is refused is unknown."""
        figures, read = Figures(self.sheet, self.found.cells.values()), {}
        for key, cell in self.found.cells.items():
            try:
                if not cell.blank:
                    read[key] = figures.amount(cell, scale=scale)
            except InputError:
                read[key] = math.nan
                with self.findings.collecting():  # Again, to say which cell this is.
                    figures.amount(cell, self.about(*key), scale)
        amounts = {
            (r, d): value for (r, d), value in read.items() if r is not None and d is not None
        }
        if not self.findings.errors:
            for (row, development), total in read.items():
                if row is None or development is None:
                    self._check_total(row, development, total, amounts, kind)
        return amounts

    def _check_total(
        self, row: Label, development: Label, total: float, amounts: Amounts, kind: Kind
    ) -> None:
        keys = sorted(k for k in amounts if row in (None, k[0]) and development in (None, k[1]))
        if kind != "incremental" and development is None and self.by_accident:
            latest = {key[0]: amounts[key] for key in keys if self.when(key) <= self.last}
            if math.isclose(total, sum(latest.values()), rel_tol=1e-6):
                return  # Beside running totals, a total may repeat the latest.
        cell = self.found.cells[row, development]
        check_total(cell, total, (amounts[key] for key in keys), self.findings)

    def triangle(self, amounts: Amounts, kind: Kind) -> Triangle:
        late = [key for key, amount in amounts.items() if amount and self.when(key) > self.valued]
        latest = min(max(map(self.when, late), default=self.valued), self.last)
        self._refuse_future([key for key in late if self.when(key) > latest], amounts)
        known = {key: amount for key, amount in amounts.items() if self.when(key) <= latest}
        if not any(self.when(key) <= self.valued for key in known):
            message = f"It has no figures up to {self.label(self.valued)}. Fill them in."
            raise InputError(*self.findings.errors, self.sheet.problem(message))
        self._check_complete(known, latest)
        self.findings.stop_on_errors()
        return self.laid_out(known, kind)

    def laid_out(self, known: Amounts, kind: Kind) -> Triangle:
        """By financial period, without the rows and columns that nothing has reached."""
        periods = pd.RangeIndex(min(map(self.when, known)), max(map(self.when, known)) + 1)
        if len(periods) > limits.PERIODS:
            message = f"It spans more than the limit of {limits.PERIODS} periods. Check its years."
            raise InputError(self.sheet.problem(message))
        columns = pd.RangeIndex(self.first, max(development for _, development in known) + 1)
        cells = np.full((len(periods), len(columns)), np.nan)
        for key, amount in known.items():
            cells[self.when(key) - periods.start, key[1] - self.first] = amount
        open_ended = self.found.open_ended and columns[-1] == max(self.found.developments)
        return Triangle(pd.DataFrame(cells, periods, columns), kind, open_ended, self.period)

    def _refuse_future(self, keys: list[tuple[int, int]], amounts: Amounts) -> None:
        fix = "correct data_to" if self.data_to else "correct valuation_date, or set data_to,"
        for key in keys:
            if not math.isnan(amounts[key]):
                message = (
                    f"This falls in {self.label(self.when(key))}, which is in the future: the data "
                    f"ends with {self.label(self.last)}. Clear it, or {fix} in review.yml."
                )
                self.findings.errors.append(
                    self.found.cells[key].problem(message, self.about(*key))
                )

    def _check_complete(self, known: Amounts, latest: int) -> None:
        """Records begin at some accident and some financial period. No later cell is blank."""
        errors, last = self.findings.errors, max(self.found.developments)
        pool = last if self.found.open_ended else None
        start, reached = min(map(self.when, known)), max(map(self.when, known))
        oldest = min((self.accident(key) for key in known if key[1] != pool), default=start)
        pool_from = min((self.when(key) for key in known if key[1] == pool), default=math.inf)
        listed = {row for row, _ in self.found.cells}
        rows = range(oldest if self.by_accident else start, self.valued + 1)
        if absent := [row for row in rows if row not in listed]:
            what = self.found.rows.replace("_", " ")
            errors.append(self.sheet.problem(f"Add the {what} {spans(absent, self.label)}."))
        if reached < latest and (self.by_accident or latest in listed):
            lacking = spans(range(reached + 1, latest + 1), self.label)
            where = "the latest diagonal" if self.by_accident else "the latest row"
            errors.append(self.sheet.problem(f"There are no figures for {lacking}. Add {where}."))
        unknown = []
        for row in sorted(row for row in listed if row is not None):
            for key in ((row, development) for development in self.found.developments):
                when, cell = self.when(key), self.found.cells.get(key)
                if key in known or when > reached or self.accident(key) > self.valued:
                    continue
                if when < start or (
                    self.accident(key) < oldest and (key[1] != pool or when < pool_from)
                ):
                    unknown += [cell] if cell else []
                elif cell:
                    errors.append(
                        cell.problem(
                            "This is blank. Enter the figure, or 0 for nil.", self.about(*key)
                        )
                    )
                else:
                    errors.append(
                        self.sheet.problem(f"Add a row for {self.about(*key)}, with 0 for nil.")
                    )
        if (
            len(unknown) == 1 and oldest != start
        ):  # It may as well be a slip as the edge of the records.
            message = "This blank is taken as unknown, from before records began. For nil, enter 0."
            self.findings.warnings.append(unknown[0].problem(message))
