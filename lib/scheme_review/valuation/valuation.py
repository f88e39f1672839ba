"""The whole valuation of a portfolio, composed from the steps that the notebooks show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import pandas as pd

from scheme_review.review.basis import PortfolioBasis, Shock
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.sharing import remembered
from scheme_review.valuation.counts import (
    NO_SHOCK,
    Counts,
    count_claims,
    count_selections,
    select_counts,
)
from scheme_review.valuation.economy import discount, inflate
from scheme_review.valuation.groups import GroupEstimate, estimate_group, group_selections, shocked
from scheme_review.valuation.large_claims import large_claim_cash
from scheme_review.valuation.provision import Provision, provide
from scheme_review.valuation.selections import Adopted, SelectionSet

# The settings that neither the counts nor a group's estimate can depend on.
LATER_STEPS = {"groups", "large_claims", "older_years", "provision", "half_year", "sensitivities"}


@dataclass(frozen=True, eq=False)
class Valuation:
    """`selected` holds the selections that were projected, under names such as `weekly.ppac`."""

    portfolio: Portfolio
    selected: Mapping[str, Adopted]
    counts: Counts
    groups: Mapping[str, GroupEstimate]
    large_claims: pd.DataFrame

    @property
    def adopted(self) -> dict[str, pd.Series]:
        return {name: adopted.values for name, adopted in self.selected.items()}

    @cached_property
    def current(self) -> pd.DataFrame:
        return sum((group.adopted for group in self.groups.values()), self.large_claims)

    @cached_property
    def inflated(self) -> pd.DataFrame:
        return inflate(self.current, self.portfolio)

    @cached_property
    def discounted(self) -> pd.DataFrame:
        return discount(self.inflated, self.portfolio)

    @property
    def steps(self) -> pd.DataFrame:
        """By accident year, from the models to the estimate. A step that the basis lacks is
        blank."""
        basis, groups = self.portfolio.basis, self.groups.values()
        blended, changed, adopted = (
            sum(getattr(each, stage) for each in groups).sum(axis=1)  # type: ignore[union-attr]
            for stage in ("blended", "changed", "adopted")
        )
        selects = any(group.ultimates for group in basis.groups.values())
        steps = {
            "models": blended,
            "benefit_changes": changed - blended if basis.benefit_changes else None,
            "ultimates": adopted - changed if selects else None,
            "large_claims": self.large_claims.sum(axis=1) if basis.large_claims else None,
            "estimate": self.current.sum(axis=1),
        }
        return pd.DataFrame(steps, dtype=float)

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


@remembered
def value(portfolio: Portfolio) -> Valuation:
    """Value a portfolio on its basis. Parts that another basis shares are not worked out again."""
    basis = portfolio.basis
    return portfolio.memo.recall("valuation", basis, lambda: _value(portfolio, basis))


def select(portfolio: Portfolio) -> Mapping[str, Adopted]:
    """Every selection of the basis, under names such as `claims.all` or `weekly.ppac`."""
    return value(portfolio).selected


def selection_sets(portfolio: Portfolio) -> dict[str, SelectionSet]:
    """Where in the basis each of those is set."""
    groups = (each for group in portfolio.groups for each in group_selections(portfolio, group))
    return {each.name: each for each in (*count_selections(portfolio), *groups)}


def project(
    portfolio: Portfolio, selected: Mapping[str, Adopted], shock: Shock = NO_SHOCK
) -> Valuation:
    """Project given selections, with any change that a shock makes to claim numbers."""
    counts = count_claims(portfolio, selected, shock)
    groups = {
        group: estimate_group(portfolio, group, counts, _of_group(selected, portfolio, group))
        for group in portfolio.groups
    }
    return Valuation(portfolio, selected, counts, groups, large_claim_cash(portfolio))


def with_shock(valuation: Valuation, shock: Shock) -> Valuation:
    """A sensitivity leaves the selections as they are, so that it has only its own effect."""
    portfolio = valuation.portfolio
    if shock.finalisation or shock.first_reporting or shock.ibnr:
        valuation = project(portfolio, valuation.selected, shock)
    if shock.discount or shock.inflation:
        shift = pd.Series({"discount": shock.discount, "inflation": shock.inflation})
        portfolio = replace(portfolio, economic=portfolio.economic[shift.index] + shift)
    groups = valuation.groups
    if shock.payments or shock.superimposed or shock.inflation:
        groups = {name: shocked(estimate, portfolio, shock) for name, estimate in groups.items()}
    return replace(valuation, portfolio=portfolio, groups=groups)


def _value(portfolio: Portfolio, basis: PortfolioBasis) -> Valuation:
    def counted() -> tuple[dict[str, Adopted], Counts]:
        selected = select_counts(portfolio)
        return selected, count_claims(portfolio, selected)

    shared = [setting for name, setting in basis if name not in LATER_STEPS]
    shared.append(basis.older_years is None)
    selected, counts = portfolio.memo.recall("counts", shared, counted)
    groups = {
        group: portfolio.memo.recall(
            ("group", group),
            (shared, basis.groups[group]),
            partial(estimate_group, portfolio, group, counts),
        )
        for group in portfolio.groups
    }
    for group, estimate in groups.items():
        selected = selected | {f"{group}.{name}": a for name, a in estimate.selected.items()}
    return Valuation(portfolio, selected, counts, groups, large_claim_cash(portfolio))


def _of_group(
    selected: Mapping[str, Adopted], portfolio: Portfolio, group: str
) -> dict[str, Adopted]:
    names = (each.name for each in group_selections(portfolio, group))
    return {name.removeprefix(f"{group}."): selected[name] for name in names}
