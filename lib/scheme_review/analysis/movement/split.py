"""Why last year's estimate changed: experience, real rates and assumptions."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import pandas as pd

from scheme_review.analysis.movement.reconciliation import reconcile, reconciled_measure
from scheme_review.review.fields import span
from scheme_review.review.paths import with_setting
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import onto_rows
from scheme_review.valuation.checks.settings import dated_amounts
from scheme_review.valuation.economy import discount, inflate
from scheme_review.valuation.footing import growth_since, wage_growth
from scheme_review.valuation.models import models_of
from scheme_review.valuation.models.model import money_year
from scheme_review.valuation.valuation import Valuation, project, selection_sets, value

T = TypeVar("T")


def split_change(valuation: Valuation, review: Review) -> pd.DataFrame | None:
    """The reconciliation's change by cause, found by moving from last year's basis in two steps.

    This year's data is valued on last year's basis and rates, then on this year's rates.
    """
    portfolio = valuation.portfolio
    last = review.last_year.portfolios.get(portfolio.key) if review.last_year else None
    rolled = reconcile(valuation, review.prior)
    if rolled is None or last is None or not last.groups:
        return None
    on_old_rates, on_new_rates = (
        onto_rows(on_last_basis(replace(portfolio, economic=rates), last), rolled.index).fillna(0.0)
        for rates in (rates_a_year_on(last.economic), portfolio.economic)
    )
    # To stop valuing an accident year is a choice, and not experience.
    dropped = onto_rows(dropped_estimates(portfolio, last), rolled.index).fillna(0.0)
    dropped *= 1 + (review.prior.get("economic.discount.1") or 0.0)
    return pd.DataFrame(
        {
            "experience": on_old_rates - rolled["expected"] + dropped,
            "real_rates": on_new_rates - on_old_rates,
            "assumptions": rolled["revised"] - on_new_rates - dropped,
        }
    )


def dropped_estimates(portfolio: Portfolio, last: Portfolio) -> pd.Series:
    """Last year's estimates of the accident years that nothing now values."""
    estimates = value(last).outstanding(reconciled_measure(portfolio)).loc[last.accident_years]
    covered = portfolio.open_ended or portfolio.basis.older_years
    gone = estimates.index < portfolio.accident_years[0]
    return estimates[gone & (estimates.abs() >= 0.5) & (not covered)]


def rates_a_year_on(economic: pd.DataFrame) -> pd.DataFrame:
    """Forward rates once their first year has passed. The last one given repeats."""
    later = economic.iloc[min(1, len(economic) - 1) :]
    return later.set_axis(pd.RangeIndex(1, len(later) + 1))


def on_last_basis(portfolio: Portfolio, last: Portfolio) -> pd.Series:
    """The reconciled measure by accident year, from this year's data on last year's basis.

    Where the data no longer suits that basis, last year's remaining cash flows stand in.
    """
    measure = reconciled_measure(portfolio)
    if suits_last_basis(portfolio, last):
        amounts = _project_last_basis(portfolio, last).outstanding(measure)
        if amounts.notna().all():
            return amounts
    remaining = value(last).current.iloc[:, 1:].rename(columns=lambda ahead: ahead - 1)
    cash = inflate(remaining * wage_growth(portfolio, last), portfolio)
    amounts = (
        discount(cash, portfolio)
        .sum(axis=1)
        .drop(dropped_estimates(portfolio, last).index, errors="ignore")
    )
    if older := portfolio.basis.older_years:
        amounts = pd.concat([pd.Series({amounts.index[0] - 1: older.amount}), amounts])
    return amounts if measure == "discounted" else amounts * (1 + last.basis.claims_handling)


def suits_last_basis(portfolio: Portfolio, last: Portfolio) -> bool:
    """Whether this year still has last year's payment groups and triangles, laid out alike."""

    def layouts(of: Portfolio) -> set[tuple[object, ...]]:
        return {
            (name, triangle.period, triangle.open_ended, triangle.cells.columns[0])
            for name, triangle in of.triangles.items()
            if name.startswith(("claims_", "case_estimates"))
            or name.removeprefix("payments_") in of.groups
        }

    return set(portfolio.groups) == set(last.groups) and layouts(last) <= layouts(portfolio)


def _project_last_basis(portfolio: Portfolio, last: Portfolio) -> Valuation:
    """Amounts per claim grow by a year's wage and superimposed inflation; ratios stay."""
    basis, selected = last.basis, dict(value(last).selected)
    for path, amount in dated_amounts(last):
        basis = with_setting(
            basis, (*path, "money_of"), money_year(last, path, amount) or last.year
        )
    for group, given in basis.groups.items():
        weights = given.weights and _with_open_end(dict(given.weights_by(False))) | dict(
            given.weights_by(True)
        )
        basis = with_setting(basis, ("groups", group, "weights"), weights)
    large = basis.large_claims if "large_claims" in portfolio.tables else None
    changes = {
        "large_claims": large and with_setting(large, ("factors",), _with_open_end(large.factors)),
        "older_years": portfolio.basis.older_years,  # An amount given afresh each year, like data.
    }
    portfolio = replace(portfolio, basis=basis.model_copy(update=changes), last=last)
    for name, each in selection_sets(last).items():
        if each.is_money:
            rate = models_of(last, each.path[1])[each.path[2]].superimposed
            curve = selected[name].curve * growth_since(portfolio, last.year, rate)
            selected[name] = replace(selected[name], curve=curve)
    return project(portfolio, selected)


def _with_open_end(entries: dict[str, T]) -> dict[str, T]:
    """The oldest accident year is now older than any that last year's entries had to cover."""
    last = max(entries, key=lambda periods: span(periods).start, default=None)
    return {f"{span(p).start}+" if p == last else p: entry for p, entry in entries.items()}
