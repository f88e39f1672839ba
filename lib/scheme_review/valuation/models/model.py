"""What every model answers, and the experience that it is given."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np
import pandas as pd

from scheme_review.review.memo import Memo
from scheme_review.review.models import ModelSettings
from scheme_review.review.paths import Path, setting_at, with_setting
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Dated
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.benefits import Levels
from scheme_review.valuation.counts import Counts
from scheme_review.valuation.economy import (
    forward_index,
    mid_year_index,
    scaled,
    superimposed_index,
)
from scheme_review.valuation.faults import Fault
from scheme_review.valuation.footing import growth_since, is_indexed, past_trend
from scheme_review.valuation.selections import Adopted, Ratio, SelectionSet

Selected = Mapping[str, Adopted]  # A group's selections, by names such as `ppac` or `pce_payout`.


@dataclass(frozen=True)
class Choice:
    """A value adopted in place of a rule. Its effect is found by putting `other` at `path`."""

    part: str
    value: float
    reason: str
    path: Path
    other: object
    instead: str
    average: float = np.nan


class Model(ModelSettings):
    """A model's settings, and all that depends on which model it is.

    Names and paths are relative to the model. One that `holds_growth` develops its own data, so
    its factors hold whatever inflation the data does. One that `holds_benefits` starts from what
    has been paid, which bears every benefit change so far.
    """

    title: ClassVar[str]
    short: ClassVar[str]
    method: ClassVar[str]
    notebook: ClassVar[str]
    holds_growth: ClassVar[bool] = False
    holds_benefits: ClassVar[bool] = False
    # How a year's averages make one cost, to which a trend can be fitted.
    yearly_cost: ClassVar[Literal["summed", "pooled"] | None] = None

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        return ()

    def needs(self, portfolio: Portfolio, group: str) -> Iterator[tuple[str, str]]:
        """The files that it needs beyond the group's payments, each with why."""
        return iter(())

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        """What can be told from the settings alone."""
        return iter(())

    def choose(self, experience: Experience) -> dict[str, Adopted]:
        """What is adopted for each of its sets of selections."""
        return {}

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        """Cash flows by accident year and year ahead, on the experience's footing."""
        raise NotImplementedError

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        """What shows only once it is applied. `weights` are its own, by accident year."""
        return iter(())

    @property
    def claim_kind(self) -> str | None:
        """The kind of claim for which it has a pattern of payments `per_claim`, if any."""
        return None

    def per_claim(self, experience: Experience, selected: Selected) -> np.ndarray:
        """What each such claim pays at every age."""
        raise NotImplementedError

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        """Its judgements, other than those in its selections and their tails."""
        return iter(())

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        """Sentences on what its tables of averages do not show."""
        return iter(())

    def without_hindsight(self, growth: float) -> Self:
        """For a back-test: its amounts at an earlier year's level, and no word on a single cell."""
        model = self
        for path, amount in self.amounts():
            model = with_setting(model, path, amount.grown(growth))
        return model

    def draws_on(self) -> tuple[str, ...]:
        """The group's other models that it uses."""
        return ()

    def sensitive(self, portfolio: Portfolio) -> bool:
        """Whether sensitivities to the size and growth of payments reach it."""
        return True

    def amounts(self) -> Iterator[tuple[Path, Dated]]:
        """The settings that hold money."""
        for each in (each for each in self.selection_sets() if each.is_money):
            entries = {(*each.path, periods): entry for periods, entry in each.select.items()}
            for path, entry in {**entries, each.tail_path: each.tail}.items():
                if isinstance(entry, Dated) and entry.amounts:
                    yield path, entry

    def follows_wages(self, portfolio: Portfolio, group: str) -> bool:
        """Whether an earlier year's amounts lack wage inflation, as well as superimposed."""
        return True

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.selection_sets())


@dataclass(frozen=True, eq=False)
class Experience:
    """A payment group's history as one of its models sees it.

    Amounts are at the valuation date's wages and superimposed inflation, and at the level of
    benefits before any change. A group's models share the `memo`.
    """

    portfolio: Portfolio
    group: str
    name: str
    counts: Counts
    levels: Levels | None = None
    memo: Memo = field(default_factory=Memo, repr=False)

    def of_model(self, name: str) -> Experience:
        return replace(self, name=name)

    @cached_property
    def model(self) -> Model:
        """With every adopted amount in the money of the valuation date."""
        model: Model = self.portfolio.basis.groups[self.group].models[self.name]
        for path, amount in model.amounts():
            if year := money_year(self.portfolio, ("groups", self.group, self.name, *path), amount):
                growth = growth_since(self.portfolio, year, model.superimposed)
                if not model.follows_wages(self.portfolio, self.group):
                    growth /= growth_since(self.portfolio, year, 0.0)
                model = with_setting(model, path, amount.grown(growth))
        return model

    @cached_property
    def payments(self) -> Triangle:
        return self.footed(f"payments_{self.group}")

    @cached_property
    def estimates(self) -> Triangle:
        return self.footed(estimates_file(self.portfolio, self.group))

    @property
    def trended(self) -> bool:
        return self.portfolio.basis.conventions.averages == "trended"

    @property
    def levelled(self) -> bool:
        on_one_level = self.portfolio.basis.conventions.benefit_changes == "on_one_level"
        return self.levels is not None and (on_one_level or self.model.holds_benefits)

    @property
    def holds_inflation(self) -> bool:
        return self.model.holds_growth and not is_indexed(self.portfolio, self.group)

    def footed(self, name: str) -> Triangle:
        real = self.portfolio.current_values(name)
        return real.with_cells(scaled(real.cells, self.factors(real)))

    def factors(self, real: Triangle) -> np.ndarray:
        """From current values to the footing, for each cell of a triangle."""
        factors, is_balance = np.ones(real.cells.shape), real.kind == "balance"
        if self.trended:
            factors *= self.trend(real.cells.index, is_balance).to_numpy()[:, None]
        if self.levels and self.levelled:
            levels = self.levels.estimates if is_balance else self.levels.payments
            known = levels.reindex_like(real.cells).bfill().to_numpy()
            factors /= np.where(known > 0, known, 1.0)
        return factors

    def trend(self, years: pd.Index, at_end: bool = False) -> pd.Series:
        held = self.portfolio.economic["inflation"].iloc[0] if self.holds_inflation else 0.0
        return past_trend(self.portfolio, self.model.superimposed, years, at_end, held)

    def ratio(self, top: pd.DataFrame, bottom: pd.DataFrame, **more: float | bool) -> Ratio:
        ratio = Ratio(
            top, bottom, open_ended=self.portfolio.open_ended, last_resort=self.portfolio.part_years
        )
        return replace(ratio, **more)  # type: ignore[arg-type]

    def amount_per(self, amounts: pd.DataFrame, claims: pd.DataFrame, **more: bool) -> Ratio:
        """A ratio of money to claims, which knows the trend that it does or does not hold."""
        ratio = self.ratio(amounts, claims, **more)
        return replace(ratio, trend=self.trend(amounts.index), trended=self.trended)

    def without_inflation(self, cash: pd.DataFrame) -> pd.DataFrame:
        """Factors on unindexed amounts project the money of the day. This takes out the wage
        inflation that the valuation will add, so that it is counted once."""
        if not self.holds_inflation:
            return cash
        portfolio, rate, ahead = self.portfolio, self.model.superimposed, cash.columns
        step = self.trend(pd.Index([portfolio.year])).iloc[0] ** 2
        taken_out = mid_year_index(pd.Series(step - 1, ahead)).to_numpy()
        to_add = superimposed_index(portfolio, rate, ahead).to_numpy()
        return scaled(cash, taken_out / to_add / forward_index(portfolio, "inflation", ahead))


def estimates_file(portfolio: Portfolio, group: str) -> str:
    """The group's own case estimates; a portfolio with one group may have only the total."""
    own = f"case_estimates_{group}"
    return (
        "case_estimates" if len(portfolio.groups) == 1 and own not in portfolio.triangles else own
    )


def money_year(portfolio: Portfolio, path: Path, amount: Dated) -> int | None:
    """The earlier year whose money an amount is in: as it says, or because it is last year's."""
    last = portfolio.last
    if amount.money_of or last is None or portfolio.basis.conventions.carried_amounts == "as_typed":
        return amount.money_of
    before = setting_at(last.basis, path)
    carried = isinstance(before, Dated) and before.amounts == amount.amounts
    return before.money_of or last.year if carried else None
