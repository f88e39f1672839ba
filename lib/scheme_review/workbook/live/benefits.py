"""The level of benefits in a group's past and future payments. Before any change it is 1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from scheme_review.review.basis import BenefitChange
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.benefits import Levels, changes_to
from scheme_review.workbook.formula import Cell, Term, choose, divide, larger, square_root
from scheme_review.workbook.live.projections import Projection, project
from scheme_review.workbook.live.triangles import Grid, Place
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input, Page, labels

SHARE, MULTIPLE = "Share of a payment", "Multiple"


@dataclass(frozen=True, eq=False)
class Change:
    """`shares` are its effect on an affected payment, by accident year. Those of the years that
    are `pending` come from the projection, and are filled in after it."""

    basis: BenefitChange
    rate: Cell
    first_share: Cell
    first_age: int
    shares: dict[int, Cell]
    pending: list[int]

    def in_force(self, year: int) -> Term:
        first = self.basis.from_accident_year
        return 0 if year < first else self.rate * (self.first_share if year == first else 1)

    def level(self, year: int, age: int) -> Term:
        return 1 + self.shares[year] if age >= self.first_age and year in self.shares else 1


class Benefits:
    """`solved` has the library's levels, for what it finds by iteration. `levelled` is whether any
    model divides history by its level."""

    def __init__(
        self,
        page: Page,
        portfolio: Portfolio,
        group: str,
        payments: Grid,
        solved: Levels,
        levelled: bool,
    ) -> None:
        self.page, self.portfolio, self.payments, self.solved = page, portfolio, payments, solved
        self.pooled = payments.open_ended and payments.last_age > 0
        self.own_pool = self.pooled and portfolio.basis.conventions.pooled_years == "own_payments"
        given = changes_to(portfolio, group)
        self.changes = [
            self._change(group, given, number, levelled) for number in range(len(given))
        ]

    def of_payments(self, solved: pd.DataFrame) -> Mapping[Place, Cell]:
        """The level of each past payment that a change has reached."""
        grid, levels = self.payments, dict[Place, Term | Input]()
        for period in grid.periods:
            for age, development in enumerate(grid.developments):
                level: Term | Input = 1
                if self.own_pool and age == grid.last_age:
                    level = _solved_level(solved.at[period, development])
                else:
                    for change in self.changes:
                        level = level * change.level(period - age, age)  # type: ignore[operator]
                if level != 1:
                    levels[period, development] = level
        note = " That of the open-ended column depends on the projection." * self.own_pool
        return self._table(grid, "payments", "Where it is not 1." + note, levels)

    def of_estimates(self, grid: Grid, solved: pd.DataFrame) -> Mapping[Place, Cell]:
        known = solved.reindex(list(grid.periods)).bfill().stack().dropna()
        levels = {(int(p), int(d)): _solved_level(level) for (p, d), level in known.items()}
        own = {at: level for at, level in levels.items() if level != 1 and at in grid.cells}
        return self._table(
            grid, "case estimates", "That of what is still to pay, where it is not 1.", own
        )

    def applied(self, cash: Projection, paid: Callable[[], Grid]) -> Projection:
        """Each change in turn, on the accident years and development years that it affects."""
        portfolio, before = self.portfolio, cash
        years = portfolio.accident_years[self.own_pool :]
        for change in self.changes:
            self.page.part(f"After the benefit change: {change.basis.name}")
            if change.pending:
                self._spread(change, cash, paid())
            cash = self._changed(change, cash, [year for year in years if year in change.shares])
        oldest = portfolio.accident_years[0]
        levels = [_solved_level(level) for level in self.solved.future.loc[oldest]]
        if not self.own_pool or all(level == 1 for level in levels):
            return cash
        heading = "Level of benefits in the oldest row", "Its years bear the changes differently."
        pool = project(
            self.page,
            portfolio,
            heading,
            cash.horizon,
            lambda _, k: levels[k - 1],
            FACTOR,
            before,
            [oldest],
        )
        heading = "Payments in the oldest row", "Those before any change, times that level."
        return project(
            self.page,
            portfolio,
            heading,
            cash.horizon,
            lambda y, k: before.at(y, k) * pool.at(y, k),
            MONEY,
            cash,
            [oldest],
        )

    def _change(
        self, group: str, given: list[BenefitChange], number: int, levelled: bool
    ) -> Change:
        page, portfolio, basis = self.page, self.portfolio, given[number]
        year, development = basis.from_accident_year, basis.from_development
        note = f"From accident year {year} and development {development}."
        page.heading(f"Benefit change: {basis.name}", note)
        rate = page.line(
            "Change",
            Input(basis.change[group]),
            PERCENT,
            f"A share of {basis.share_of.replace('_', ' ')}.",
        )
        note = f"The part of accident year {year} that it applies to."
        first_share = page.line("First year's share", Input(basis.first_year_share), PERCENT, note)
        oldest = min(
            portfolio.accident_years[0], min(self.payments.periods) - self.payments.last_age
        )
        years = range(max(basis.from_accident_year, oldest), portfolio.year + 1)
        on_cost = basis.share_of == "incurred_cost"
        in_averages = levelled and self._reached(basis, basis.from_accident_year)
        pending = [
            y
            for y in years
            if on_cost and not in_averages and self._is_plain(y, given[number + 1 :])
        ]
        change = Change(basis, rate, first_share, self._first_age(basis), {}, pending)
        if years := [year for year in years if year not in pending]:  # type: ignore[assignment]
            block = Block(
                page,
                "Accident year",
                labels(years),
                labels([MULTIPLE] * on_cost + [SHARE]),
                PERCENT,
                ("column",),
            )
            for year in years:
                share = change.in_force(year)
                if on_cost:
                    whole = basis.change[group] * (
                        basis.first_year_share if year == basis.from_accident_year else 1
                    )
                    multiple = self.solved.shares[year].iloc[number] / whole if whole else 0.0
                    share = share * block.put(year, MULTIPLE, Input(multiple, "solved"), FACTOR)
                change.shares[year] = block.put(year, SHARE, share)
            page.note(
                "The multiple turns a share of the whole cost into one of the payments affected."
                * on_cost
            )
        return change

    def _first_age(self, change: BenefitChange) -> int:
        return max(change.from_development - self.portfolio.first_development, 0)

    def _reached(self, change: BenefitChange, year: int) -> bool:
        """Whether an accident year has made payments that a change affects."""
        return change.from_accident_year <= year <= self.portfolio.year - self._first_age(change)

    def _is_plain(self, year: int, later: list[BenefitChange]) -> bool:
        """Whether all a year's payments are in the triangle, and bear no later change."""
        grid, age = self.payments, self.portfolio.year - year
        seen = all((year + a, grid.developments[0] + a) in grid.cells for a in range(age + 1))
        return (
            seen
            and age <= grid.last_age - self.pooled
            and not any(self._reached(c, year) for c in later)
        )

    def _spread(self, change: Change, cash: Projection, paid: Grid) -> None:
        """Turn shares of the whole cost, paid or not, into shares of the payments affected."""
        self.page.heading(
            "Change by accident year",
            "The share of paid plus outstanding, and that over the future payments affected. "
            "Affected payments already made have borne their part.",
        )
        columns = labels(("Paid", "Outstanding", "Amount", "Affected", "Made", SHARE))
        block = Block(
            self.page, "Accident year", labels(change.pending), columns, MONEY, ("column",)
        )
        to_date, age = paid.to_date(), change.first_age
        for year in change.pending:
            cost = block.put(year, "Paid", to_date[year]) + block.put(
                year, "Outstanding", cash.totals[year]
            )
            amount = block.put(year, "Amount", change.in_force(year) * cost)
            affected = block.put(
                year, "Affected", cash.since(year, age - (self.portfolio.year - year))
            )
            share = divide(amount, affected)
            if self._reached(change.basis, year):
                before = paid.cells[year + age - 1, paid.developments[age - 1]] if age else 0
                made = block.put(year, "Made", to_date[year] - before)
                linear = made * (1 + change.in_force(year)) + affected - amount
                root = square_root(larger(linear**2 + 4 * affected * amount, 0))
                share = choose(
                    made.equals(0),
                    share,
                    divide(2 * amount, linear + choose(cost < 0, -1, 1) * root),
                )
            change.shares[year] = block.put(year, SHARE, share, PERCENT)

    def _changed(self, change: Change, cash: Projection, years: list[int]) -> Projection:
        def changed(year: int, ahead: int) -> Term:
            return cash.at(year, ahead) * change.level(year, self.portfolio.year - year + ahead)

        note = f"From development {change.basis.from_development} on. Other years are as they were."
        heading = "Payments after the change", note
        return project(
            self.page, self.portfolio, heading, cash.horizon, changed, MONEY, cash, years
        )

    def _table(
        self, grid: Grid, of: str, note: str, levels: Mapping[Place, Term | Input]
    ) -> Mapping[Place, Cell]:
        if not levels:
            return {}
        self.page.heading(f"Level of benefits in {of}", note)
        return grid.like(self.page, FACTOR, levels).cells


def _solved_level(level: float) -> Term | Input:
    return 1 if abs(level - 1) < 1e-14 else Input(level, "solved")
