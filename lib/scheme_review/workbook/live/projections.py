"""Blocks with a row for each accident year, or a column for each year after the valuation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import TOTAL
from scheme_review.valuation.tails import years_ahead
from scheme_review.workbook.formula import Box, Cell, Term, sum_product, total
from scheme_review.workbook.page import MONEY, Block, Input, Page, labels


def full_horizon(portfolio: Portfolio) -> int:
    """The years that an endless run-off is followed for.

    These are all the years that the valuation projects, even if the last are worth nothing
    today, because a reviewer may slow the run-off.
    """
    return len(years_ahead(len(portfolio.accident_years)))


def year_labels(portfolio: Portfolio) -> dict[Any, str]:
    names = labels(portfolio.accident_years)
    if portfolio.open_ended:
        names[portfolio.accident_years[0]] += " and earlier"
    return names


def by_accident_year(page: Page, portfolio: Portfolio, columns: Iterable[str]) -> Block:
    """A table whose columns are known by their labels."""
    return Block(page, "Accident year", year_labels(portfolio), labels(columns), MONEY, ("column",))


def by_year_ahead(
    page: Page, portfolio: Portfolio, rows: Iterable[str], horizon: int, number: str
) -> Block:
    """Rows known by their labels, in line with the columns of a projection."""
    columns = {TOTAL: "", **_ahead_labels(portfolio, horizon)}
    return Block(page, "Financial year", labels(rows), columns, number, ("row",))


class Projection:
    """Amounts by accident year and year ahead. A cell that can only be nil is left empty.

    Given some `years` of a `base`, it has rows for those, and takes the others from the base.
    """

    def __init__(
        self,
        page: Page,
        portfolio: Portfolio,
        horizon: int,
        number: str = MONEY,
        is_balance: bool = False,
        base: Projection | None = None,
        years: Sequence[int] = (),
    ) -> None:
        self.horizon, self._is_balance, self._is_whole = horizon, is_balance, base is None
        self._own = years if base else portfolio.accident_years
        self.rows: dict[int, dict[int, Cell]] = dict(base.rows) if base else {}
        self.rows |= {year: {} for year in self._own}
        self.totals: dict[int, Cell] = dict(base.totals) if base else {}
        names = year_labels(portfolio)
        rows = {year: names[year] for year in self._own} if base else names | {TOTAL: "Total"}
        columns = {TOTAL: "" if is_balance else "Total", **_ahead_labels(portfolio, horizon)}
        self.block = Block(page, "Accident year, by financial year", rows, columns, number)

    def put(self, year: int, ahead: int, content: Term | Input) -> Term:
        if content == 0:
            return 0
        cell = self.rows[year][ahead] = self.block.put(year, ahead, content)
        return cell

    def at(self, year: int, ahead: int) -> Term:
        return self.rows[year].get(ahead, 0)

    def since(self, year: int, first: int) -> Term:
        """An accident year's total from one year ahead onwards."""
        return total(Box(cell for ahead, cell in self.rows[year].items() if ahead >= first))

    def weighted(self, year: int, factors: Mapping[int, Cell], first: int = 1) -> Term:
        """The same, with each year's amount times its cell in a row of factors."""
        row = {ahead: cell for ahead, cell in self.rows[year].items() if ahead >= first}
        return sum_product(Box(row.values()), Box(factors[ahead] for ahead in row))

    @property
    def whole(self) -> Term:
        return self.block.cells[TOTAL, TOTAL] if self._is_whole else total(self.totals.values())

    def add_totals(self) -> Projection:
        if not self._is_balance:
            for year in self._own:
                self.totals[year] = self.block.put(year, TOTAL, self.since(year, 1))
        if self._is_whole:
            for column in list(self.block.columns)[self._is_balance :]:
                self.block.put(TOTAL, column, total(self.block.box(column=column)))
        return self


def project(
    page: Page,
    portfolio: Portfolio,
    heading: tuple[str, str],
    horizon: int,
    content: Callable[[int, int], Term | Input],
    number: str = MONEY,
    base: Projection | None = None,
    years: Sequence[int] = (),
) -> Projection:
    """Work out every cell from its accident year and year ahead, as far as any has something."""
    places = product(years if base else portfolio.accident_years, range(1, horizon + 1))
    contents = {place: each for place in places if (each := content(*place)) != 0}
    page.heading(*heading)
    last = max([base.horizon if base else 1, *(ahead for _, ahead in contents)])
    projection = Projection(page, portfolio, last, number, base=base, years=years)
    for (year, ahead), each in contents.items():
        projection.put(year, ahead, each)
    return projection.add_totals()


def _ahead_labels(portfolio: Portfolio, horizon: int) -> dict[Any, str]:
    return {ahead: str(portfolio.year + ahead) for ahead in range(1, horizon + 1)}
