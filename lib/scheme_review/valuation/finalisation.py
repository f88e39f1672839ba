"""Claims finalised in the past, and the run-off of those still active."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.claim_numbers import ClaimNumbers
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.tails import along, at_ages


@dataclass(frozen=True, eq=False)
class ClaimFlow:
    """Claims through a year. Past tables are by financial and development year; projected
    ones are by accident year and year ahead."""

    opening_active: pd.DataFrame
    reported: pd.DataFrame
    finalised: pd.DataFrame

    @property
    def handled(self) -> pd.DataFrame:
        return self.opening_active + self.reported


def past_flow(portfolio: Portfolio) -> ClaimFlow:
    """Finalised claims are those handled in the year that are not active at its end."""
    return portfolio.memo.recall("past_flow", (), lambda: _past_flow(portfolio))


def _past_flow(portfolio: Portfolio) -> ClaimFlow:
    active = portfolio.triangle("claims_active")
    reported = portfolio.triangle("claims_reported").cells
    reported = reported.reindex(columns=active.cells.columns, fill_value=0.0)
    reported = reported.reindex(active.cells.index)
    opening = active.opening()
    return ClaimFlow(opening, reported, opening + reported - active.cells)


def finalisation_rates(portfolio: Portfolio) -> Ratio:
    past = past_flow(portfolio)
    return Ratio(
        past.finalised,
        past.handled,
        neutral=1.0,
        open_ended=portfolio.open_ended,
        last_resort=portfolio.part_years,
    )


def latest_balances(
    portfolio: Portfolio, balances: Triangle, kept: np.ndarray, added: ClaimNumbers | None = None
) -> np.ndarray:
    """Active claims or case estimates at the valuation date, by accident year.

    A year that has left the triangle is carried on from its last balance, by the share `kept`
    at each age since. An amount given for older years stands for those.
    """
    years = portfolio.accident_years.to_numpy()
    ages = np.minimum(portfolio.year - years, balances.last_age)
    rows = years + ages - balances.cells.index[0]
    seen = (rows >= 0) & ((years + ages == portfolio.year) | (not portfolio.basis.older_years))
    balance = np.nan_to_num(np.where(seen, balances.cells.to_numpy()[rows.clip(0), ages], 0.0))
    for age in np.arange(balances.last_age + 1, portfolio.year - years[0] + 1):
        reports = added.incurred(years) * at_ages(added.pattern, age) if added else 0.0
        passed = seen & (portfolio.year - years >= age)
        balance = np.where(passed, (balance + reports) * at_ages(kept, age), balance)
    return balance


def run_off(portfolio: Portfolio, claims: ClaimNumbers, rates: np.ndarray) -> ClaimFlow:
    """Each year, finalise the adopted share of the claims handled and carry the rest forward."""
    years, future_reports = portfolio.accident_years, claims.future
    rate, reports = along(rates, years, portfolio.year).to_numpy(), future_reports.to_numpy()
    active = latest_balances(portfolio, portfolio.triangle("claims_active"), 1 - rates, claims)
    opening, finalised = np.zeros_like(rate), np.zeros_like(rate)
    for ahead in range(rate.shape[1]):
        opening[:, ahead] = active
        handled = active + reports[:, ahead]
        finalised[:, ahead] = rate[:, ahead] * handled
        active = handled - finalised[:, ahead]
    columns = future_reports.columns
    return ClaimFlow(
        pd.DataFrame(opening, years, columns),
        future_reports,
        pd.DataFrame(finalised, years, columns),
    )
