"""The whole valuation of a portfolio, composed from the steps that the notebooks show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import pandas as pd

from scheme_review.review.basis import Shock
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.allowances import large_claim_cash, with_benefit_changes
from scheme_review.valuation.blend import blend, model_weights
from scheme_review.valuation.counts import NO_SHOCK, Counts, count_claims, select_counts
from scheme_review.valuation.economy import discount, inflate, with_superimposed
from scheme_review.valuation.models import project_model, select_model
from scheme_review.valuation.provision import Provision, provide
from scheme_review.valuation.selections import Adopted


@dataclass(frozen=True, eq=False)
class GroupEstimate:
    """Cash flows by accident year and year ahead, in current values with superimposed inflation."""

    models: Mapping[str, pd.DataFrame]
    weights: pd.DataFrame
    blended: pd.DataFrame
    adopted: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Valuation:
    """`adopted` holds the selections that were projected, by name and development period."""

    portfolio: Portfolio
    adopted: Mapping[str, pd.Series]
    counts: Counts
    groups: Mapping[str, GroupEstimate]
    large_claims: pd.DataFrame

    @cached_property
    def current(self) -> pd.DataFrame:
        return sum((group.adopted for group in self.groups.values()), self.large_claims)

    @cached_property
    def inflated(self) -> pd.DataFrame:
        return inflate(self.current, self.portfolio)

    @cached_property
    def discounted(self) -> pd.DataFrame:
        return discount(self.inflated, self.portfolio)

    def outstanding(self, measure: str) -> pd.Series:
        """By accident year: `current`, `inflated` or `discounted`, optionally `_with_expenses`.

        An amount given for years older than the triangles counts as it stands in each measure.
        """
        name = measure.removesuffix("_with_expenses")
        amounts: pd.Series = getattr(self, name).sum(axis=1, skipna=False)
        if older := self.portfolio.basis.older_years:
            amounts = pd.concat([pd.Series({amounts.index[0] - 1: older.amount}), amounts])
        return amounts if name == measure else amounts * (1 + self.portfolio.basis.claims_handling)

    @cached_property
    def provision(self) -> Provision:
        return provide(self.portfolio, float(self.outstanding("discounted").sum(skipna=False)))


@lru_cache(maxsize=8)
def select(portfolio: Portfolio) -> Mapping[str, Adopted]:
    """Every selection of the basis, under names such as `claims.all` or `weekly.ppac`."""
    selected = select_counts(portfolio)
    counts = count_claims(portfolio, values_of(selected))
    for group, basis in portfolio.basis.groups.items():
        for name in basis.models:
            selected |= select_model(portfolio, group, name, counts)
    return selected


def values_of(selected: Mapping[str, Adopted]) -> dict[str, pd.Series]:
    return {name: adopted.values for name, adopted in selected.items()}


def estimate_group(
    portfolio: Portfolio,
    group: str,
    counts: Counts,
    adopted: Mapping[str, pd.Series],
    shock: Shock = NO_SHOCK,
) -> GroupEstimate:
    models = {}
    for name, model in portfolio.basis.groups[group].models.items():
        cash, rate = project_model(portfolio, group, name, counts, adopted), model.superimposed
        if name != "pce":  # Case estimates already allow for the size and growth of payments.
            cash, rate = cash * (1 + shock.payments), rate + shock.superimposed
        models[name] = with_superimposed(cash, portfolio, rate)
    weights = model_weights(portfolio, group)
    blended = blend(models, weights)
    return GroupEstimate(models, weights, blended, with_benefit_changes(blended, portfolio, group))


def project(
    portfolio: Portfolio, adopted: Mapping[str, pd.Series], shock: Shock = NO_SHOCK
) -> Valuation:
    """Project given selections. A shock leaves them as they are, so it has only its own effect."""
    if shock.discount or shock.inflation:
        shift = pd.Series({"discount": shock.discount, "inflation": shock.inflation})
        portfolio = replace(portfolio, economic=portfolio.economic[shift.index] + shift)
    counts = count_claims(portfolio, adopted, shock)
    groups = {
        group: estimate_group(portfolio, group, counts, adopted, shock)
        for group in portfolio.groups
    }
    return Valuation(portfolio, adopted, counts, groups, large_claim_cash(portfolio))


@lru_cache(maxsize=8)
def value(portfolio: Portfolio) -> Valuation:
    """Value a portfolio on its basis."""
    return project(portfolio, values_of(select(portfolio)))
