"""Last year's estimate rolled forward to this year's, by accident year."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.held import first_held_year, held_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.prior import Prior
from scheme_review.review.years import EARLIER, onto_rows, pool_before
from scheme_review.valuation.valuation import Valuation


def reconciled_measure(portfolio: Portfolio) -> str:
    provision = portfolio.basis.provision
    return (
        "discounted_with_expenses"
        if provision and provision.reconcile_with_expenses
        else "discounted"
    )


def opening_estimate(portfolio: Portfolio, prior: Prior) -> pd.Series:
    """Last year's estimate. An open-ended column has since taken in one more accident year."""
    opening = prior.by_year(f"{portfolio.key}.outstanding.{reconciled_measure(portfolio)}")
    pooled = portfolio.open_ended and len(opening)
    return pool_before(opening, portfolio.accident_years[0] + 1) if pooled else opening


def payments_in_year(portfolio: Portfolio, prior: Prior) -> pd.Series:
    """By accident year. One that has left the triangle is taken to have paid what was expected."""
    paid = portfolio.payments.diagonal()
    if portfolio.open_ended:
        return paid
    expected = prior.by_year(f"{portfolio.key}.expected.after_triangle")
    if expected.empty:
        expected = prior.by_year(f"{portfolio.key}.expected.payments").drop(
            EARLIER, errors="ignore"
        )
    unseen = [
        year for year in expected.index if year in portfolio.accident_years and year < paid.index[0]
    ]
    return pd.concat([expected[unseen], paid]) if unseen else paid


def roll(
    opening: pd.Series, payments: pd.Series, revised: pd.Series, handling: float, rate: float
) -> pd.DataFrame:
    """Take the year's payments off the opening estimate, add interest, and compare."""
    payments = onto_rows(payments, opening.index).fillna(0.0)
    outgo = payments * (1 + handling)
    # Payments fall mid-year, as in the discounting, so a year as expected leaves no change.
    interest = opening * rate - outgo * ((1 + rate) ** 0.5 - 1)
    table = pd.DataFrame(
        {
            "opening": opening,
            "payments": payments,
            "expenses": payments * handling,
            "interest": interest,
            "expected": opening - outgo + interest,
            "revised": onto_rows(revised, opening.index).fillna(0.0),
        }
    )
    return table.assign(change=table["revised"] - table["expected"])


def reconcile(valuation: Valuation, prior: Prior) -> pd.DataFrame | None:
    portfolio = valuation.portfolio
    opening, measure = opening_estimate(portfolio, prior), reconciled_measure(portfolio)
    if opening.empty:
        return None
    # The year's expenses are those that last year's estimate allowed for.
    allowed = prior.get(f"{portfolio.key}.assumed.claims_handling")
    handling = portfolio.basis.claims_handling if allowed is None else allowed
    handling = 0.0 if measure == "discounted" else handling
    rate = prior.get("economic.discount.1") or 0.0
    payments = payments_in_year(portfolio, prior)
    return roll(opening, payments, valuation.outstanding(measure), handling, rate)


def reconcile_held(portfolio: Portfolio) -> pd.DataFrame | None:
    """The same for the portfolio's own estimates, with handling expenses and no interest."""
    opening, closing = held_at(portfolio, portfolio.year - 1), held_at(portfolio, portfolio.year)
    if opening is None or closing is None:
        return None
    handling = portfolio.basis.claims_handling
    opening = pool_before(opening, first_held_year(portfolio)) * (1 + handling)
    return roll(opening, portfolio.payments.diagonal(), closing * (1 + handling), handling, 0.0)
