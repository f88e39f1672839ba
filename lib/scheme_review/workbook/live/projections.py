"""Blocks with a row for each accident year, or a column for each year after the valuation."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import TOTAL
from scheme_review.valuation.tails import years_ahead
from scheme_review.workbook.formula import Cell, Term, total
from scheme_review.workbook.page import MONEY, Block, Page


def full_horizon(portfolio: Portfolio) -> int:
    """The years that an endless run-off is followed for.

    These are all the years that the valuation projects, even if the last are worth nothing
    today, because a reviewer may slow the run-off.
    """
    return len(years_ahead(len(portfolio.accident_years)))


def year_labels(portfolio: Portfolio) -> dict[Any, str]:
    labels = {year: str(year) for year in portfolio.accident_years}
    if portfolio.open_ended:
        labels[portfolio.accident_years[0]] += " and earlier"
    return labels


def by_accident_year(page: Page, portfolio: Portfolio, columns: Iterable[str]) -> Block:
    """A table whose columns are known by their labels."""
    labels = {label: label for label in columns}
    return Block(page, "Accident year", year_labels(portfolio), labels, MONEY, ("column",))


def by_year_ahead(
    page: Page, portfolio: Portfolio, rows: Iterable[str], horizon: int, number: str
) -> Block:
    """Rows known by their labels, in line with the columns of a projection."""
    columns = {TOTAL: "", **_ahead_labels(portfolio, horizon)}
    return Block(page, "Financial year", {row: row for row in rows}, columns, number, ("row",))


class Projection:
    """Amounts by accident year and year ahead. A cell that can only be nil is left empty."""

    def __init__(
        self,
        page: Page,
        portfolio: Portfolio,
        horizon: int,
        number: str = MONEY,
        is_balance: bool = False,
    ) -> None:
        self.years, self.ahead = portfolio.accident_years, range(1, horizon + 1)
        self._is_balance = is_balance
        rows = year_labels(portfolio) | {TOTAL: "Total"}
        columns = {TOTAL: "" if is_balance else "Total", **_ahead_labels(portfolio, horizon)}
        self.block = Block(page, "Accident year, by financial year", rows, columns, number)

    def put(self, year: int, ahead: int, content: Term) -> Term:
        return 0 if content == 0 else self.block.put(year, ahead, content)

    def at(self, year: int, ahead: int) -> Term:
        return self.block.cells.get((year, ahead), 0)

    def since(self, year: int, first: int) -> list[Cell]:
        """An accident year's cells from one year ahead onwards."""
        cells = self.block.cells
        return [cells[year, k] for k in self.ahead[max(first - 1, 0) :] if (year, k) in cells]

    def total(self, year: int | str = TOTAL) -> Cell:
        return self.block.cells[year, TOTAL]

    def fill(self, content: Callable[[int, int], Term]) -> Projection:
        """Work out every cell from its accident year and year ahead."""
        for year in self.years:
            for ahead in self.ahead:
                self.put(year, ahead, content(year, ahead))
        return self.add_totals()

    def add_totals(self) -> Projection:
        if not self._is_balance:
            for year in self.years:
                self.block.put(year, TOTAL, total(self.since(year, 1)))
        for column in self.ahead if self._is_balance else (TOTAL, *self.ahead):
            self.block.put(TOTAL, column, total(self.block.down(column).values()))
        return self


def _ahead_labels(portfolio: Portfolio, horizon: int) -> dict[Any, str]:
    return {ahead: str(portfolio.year + ahead) for ahead in range(1, horizon + 1)}
