"""What the steps of the premium share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from scheme_review.pricing.forecast import given_year
from scheme_review.review.paths import Path
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review
from scheme_review.workbook.formula import Cell, Term
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import Economy
from scheme_review.workbook.live.footing import growth_since
from scheme_review.workbook.live.valuation import Valuation
from scheme_review.workbook.page import Page


@dataclass(frozen=True, eq=False)
class Pricing:
    """`own` has the `discount` or `inflation` rate that the premium's basis gives, in place of that
    forward curve. There is no `valuation` of a portfolio that has only summary tables."""

    review: Review
    basis: PremiumBasis
    page: Page
    data: Data
    economy: Economy
    own: Mapping[str, Cell]
    valuation: Valuation | None

    @property
    def portfolio(self) -> Portfolio:
        return self.review.insured

    @property
    def years_to_price(self) -> int:
        to_year = self.basis.conventions.trend_period == "to_year_priced"
        return self.basis.years_ahead if to_year else 1

    @property
    def is_added(self) -> bool:
        return self.portfolio.basis.superimposed_inflation == "added"

    def rate(self, of: str, ahead: int = 1) -> Cell:
        return self.own.get(of) or self.economy.rates[of][ahead]

    def index(self, of: str, ahead: int) -> Term:
        """From the valuation date to the middle of a year ahead."""
        if of in self.own:
            return (1 + self.own[of]) ** (ahead - 0.5)
        return self.economy.indexes[of][ahead]

    @cached_property
    def assumed_inflation(self) -> Term:
        """With no wage index, chain ladders take past inflation to be like the future's. A premium
        that rests on them alone does so too, for both payments and wages."""
        solved = (
            [each.group.solved for each in self.valuation.groups.values()] if self.valuation else []
        )
        weighted = [
            e for each in solved for n, e in each.experiences.items() if each.weights[n].any()
        ]
        held = weighted and all(experience.holds_inflation for experience in weighted)
        return self.economy.rates["inflation"][1] if held else 0

    def assumed_index(self, year: int) -> Term:
        rate = self.assumed_inflation
        return 1 if rate == 0 else (1 + rate) ** (self.review.year + 0.5 - year)

    def growth_of(self, path: Path, superimposed: Term) -> Term:
        """Since the earlier year whose money a given amount is in, if there is one."""
        year = given_year(self.review, path) or self.review.year
        return growth_since(self.page, self.data, self.economy, [year], superimposed).get(year, 1)
