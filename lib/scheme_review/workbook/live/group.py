"""What the models of one payment group share, and its history on the footing of each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Dated
from scheme_review.valuation.groups import GroupEstimate
from scheme_review.valuation.models import Experience
from scheme_review.valuation.models.model import estimates_file, money_year
from scheme_review.valuation.valuation import value
from scheme_review.workbook.formula import Cell, Term, value_of
from scheme_review.workbook.live.averages import Ratio
from scheme_review.workbook.live.benefits import Benefits
from scheme_review.workbook.live.counts import Counts
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import Economy
from scheme_review.workbook.live.footing import growth_since, past_trend
from scheme_review.workbook.live.selections import Money
from scheme_review.workbook.live.triangles import Grid, Place, cumulative
from scheme_review.workbook.page import MONEY, Page


class Group:
    """`payments` are in current values, on the group's own sheet.

    `solved` is the library's estimate. It gives only what no formula can: see `Input`.
    """

    def __init__(self, key: str, page: Page, data: Data, counts: Counts, economy: Economy) -> None:
        self.key, self.page, self.data, self.counts, self.economy = key, page, data, counts, economy
        self.portfolio: Portfolio = data.portfolio
        self.solved: GroupEstimate = value(self.portfolio).groups[key]
        self.payments = data.current_values(page, f"payments_{key}")
        self.benefits = None
        if levels := self.solved.levels:
            levelled = any(each.levelled for each in self.solved.experiences.values())
            self.benefits = Benefits(page, self.portfolio, key, self.payments, levels, levelled)

    @cached_property
    def paid(self) -> Grid:
        """Running totals of the payments, written where they are first needed."""
        self.page.heading("Paid to date", "Running totals of the payments in current values.")
        return cumulative(self.page, self.payments)

    @cached_property
    def estimates(self) -> Grid:
        return self.data.current_values(self.page, estimates_file(self.portfolio, self.key))

    @cached_property
    def payment_levels(self) -> Mapping[Place, Cell]:
        levels = next(iter(self.solved.experiences.values())).levels
        return self.benefits.of_payments(levels.payments) if self.benefits and levels else {}

    @cached_property
    def estimate_levels(self) -> Mapping[Place, Cell]:
        levels = next(iter(self.solved.experiences.values())).levels
        return (
            self.benefits.of_estimates(self.estimates, levels.estimates)
            if self.benefits and levels
            else {}
        )


@dataclass(frozen=True, eq=False)
class Footing:
    """History at the valuation date's wages and superimposed inflation, and at the level of
    benefits before any change. `experience` says which of those the conventions ask for."""

    group: Group
    experience: Experience
    rate: Cell

    @property
    def page(self) -> Page:
        return self.group.page

    @property
    def portfolio(self) -> Portfolio:
        return self.group.portfolio

    @property
    def held_wages(self) -> Term:
        """The wage inflation that unindexed amounts are taken to hold."""
        return self.group.economy.rates["inflation"][1] if self.experience.holds_inflation else 0

    @cached_property
    def trend(self) -> Mapping[int, Cell]:
        return self._trend(self.group.payments, at_end=False)

    @cached_property
    def levels(self) -> Mapping[Place, Cell]:
        return self.group.payment_levels if self.experience.levelled else {}

    @cached_property
    def payments(self) -> Grid:
        return self._footed("Payments", self.group.payments, self.trend, self.levels)

    @cached_property
    def estimates(self) -> Grid:
        real = self.group.estimates
        levels = self.group.estimate_levels if self.experience.levelled else {}
        return self._footed("Case estimates", real, self._trend(real, at_end=True), levels)

    def factor(self, place: Place) -> Term:
        """From current values to the footing, for a payment."""
        return self.trend.get(place[0], 1) / _level(place, self.levels)

    def ratio(
        self,
        heading: tuple[str, str],
        top: Grid,
        bottom: Mapping[Place, Cell],
        number: str,
        **more: Any,
    ) -> Ratio:
        top = replace(top, open_ended=self.portfolio.open_ended)
        return Ratio(heading, top, bottom, number, last_resort=self.portfolio.part_years, **more)

    def money(self, name: str) -> Money:
        """For a model's amounts, with the growth of those that are in an earlier year's money."""
        group, model = self.group, self.portfolio.basis.groups[self.group.key].models[name]
        years = {
            id(amount): year
            for path, amount in model.amounts()
            if (year := money_year(self.portfolio, ("groups", group.key, name, *path), amount))
        }
        since: Mapping[int, Term]
        since = growth_since(self.page, group.data, group.economy, years.values(), self.rate)
        if not model.follows_wages(self.portfolio, group.key):
            wages = growth_since(self.page, group.data, group.economy, years.values(), 0)
            since = {year: growth / wages[year] for year, growth in since.items()}

        def growth(amount: Dated) -> Term:
            return since.get(years.get(id(amount), 0), 1)

        return Money(self.rate, growth)

    def solved_decay(self, name: str) -> float | None:
        adopted = self.group.solved.selected.get(name)
        return adopted.pool_decay if adopted else None

    def _trend(self, real: Grid, at_end: bool) -> Mapping[int, Cell]:
        if not self.experience.trended:
            return {}
        return past_trend(
            self.page, self.group.data, self.rate, min(real.periods), at_end, self.held_wages
        )

    def _footed(
        self, title: str, real: Grid, trend: Mapping[int, Cell], levels: Mapping[Place, Cell]
    ) -> Grid:
        if not (trend or levels):
            return real
        steps = ["times the trend"] * bool(trend) + ["over the level of benefits"] * bool(levels)
        self.page.heading(
            f"{title} on one footing", f"Those in current values, {', '.join(steps)}."
        )
        footed = {
            at: cell * trend.get(at[0], 1) / _level(at, levels) for at, cell in real.cells.items()
        }
        return real.like(self.page, MONEY, footed)


def _level(place: Place, levels: Mapping[Place, Cell]) -> Term:
    """A benefit that was abolished has no level to divide by."""
    level = levels.get(place, 1)
    return level if value_of(level) > 0 else 1
