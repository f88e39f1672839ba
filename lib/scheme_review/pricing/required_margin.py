"""The margin that gives an insurer its target return on the capital behind a year's claims."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.pricing.rate import Drivers
from scheme_review.review.premium import RequiredMargin


def capital_run_off(drivers: Drivers, basis: RequiredMargin, multiple: float) -> pd.DataFrame:
    """At the start of each year, per unit of risk cost: what is unpaid, held and owed on it."""
    years = np.arange(len(drivers.pattern))
    present = drivers.inflated_pattern / (1 + drivers.discount) ** (years + 0.5)
    unpaid = present[::-1].cumsum()[::-1] / present.sum() * (1 + drivers.discount) ** years
    margin = basis.risk_margin * unpaid
    charge = np.where(years == 0, basis.first_year_charge, basis.later_charge) + basis.other_charges
    capital = multiple * charge * (unpaid + margin)
    after_tax = 1 - basis.tax
    wanted = basis.target_return * (capital + after_tax * margin)
    earned = capital * (drivers.discount + basis.excess_return) + margin * drivers.discount
    shortfall = (wanted - after_tax * earned) / (1 + basis.target_return) ** (years + 1)
    return pd.DataFrame(
        {"unpaid": unpaid, "risk_margin": margin, "capital": capital, "shortfall": shortfall}
    )


def required_margin(drivers: Drivers, basis: RequiredMargin, multiple: float) -> float:
    """The share of premium whose profit, after tax, meets the shortfall on the target return."""
    shortfall = float(capital_run_off(drivers, basis, multiple)["shortfall"].sum())
    return shortfall * (1 - drivers.expense_rate) / (1 - basis.tax + shortfall)
