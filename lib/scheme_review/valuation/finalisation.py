"""Claims finalised in the past, and the run-off of those still active."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.tails import along, repeat_last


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
    active = portfolio.triangle("claims_active")
    reported = portfolio.triangle("claims_reported").cells
    reported = reported.reindex(columns=active.cells.columns, fill_value=0.0)
    reported = reported.reindex(active.cells.index)
    opening = active.opening()
    return ClaimFlow(opening, reported, opening + reported - active.cells)


def finalisation_rates(past: ClaimFlow) -> Ratio:
    return Ratio(past.finalised, past.handled, neutral=1.0)


def run_off(portfolio: Portfolio, future_reports: pd.DataFrame, rates: pd.Series) -> ClaimFlow:
    """Each year, finalise the adopted share of the claims handled and carry the rest forward."""
    years = portfolio.accident_years
    rate = along(repeat_last(rates), years, portfolio.year).to_numpy()
    reports = future_reports.to_numpy()
    active = portfolio.triangle("claims_active").diagonal().reindex(years).fillna(0.0).to_numpy()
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
