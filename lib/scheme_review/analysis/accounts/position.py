"""The provision at the valuation date: when it falls due, and how much of it is known."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import EARLIER, numbered, pool_before
from scheme_review.valuation.valuation import Valuation

# The last year ahead in each band.
MATURITIES = {"year_1": 1, "year_2": 2, "years_3_5": 5, "years_6_10": 10, "later": np.inf}


def shares_due(valuation: Valuation, measure: str = "discounted") -> pd.Series:
    """Each year ahead's share of the cash flows.

    Reinsurance, expenses, the margin and any amount given for older years have no cash flows of
    their own, and so fall due in these shares.
    """
    cash: pd.Series = getattr(valuation, measure).sum()
    if abs(cash.sum()) <= 1e-9 * cash.abs().sum():
        return pd.Series(cash.index == 1, cash.index, dtype=float)
    return cash / cash.sum()


def by_maturity(valuation: Valuation) -> pd.DataFrame:
    """Gross `payments` as they will be made, and the `provision` for them."""
    inflated = valuation.outstanding("inflated").sum()
    yearly = pd.DataFrame(
        {
            "payments": shares_due(valuation, "inflated") * inflated,
            "provision": shares_due(valuation) * valuation.provision.total,
        }
    )
    bands = np.searchsorted(list(MATURITIES.values()), yearly.index)
    table = yearly.groupby(bands).sum().reindex(range(len(MATURITIES)), fill_value=0.0)
    return table.set_axis(list(MATURITIES))


def case_estimates(portfolio: Portfolio) -> pd.Series:
    """By accident year, from the triangles or else as the portfolio reports them. It is empty
    where there are none, or where one that may matter is unknown."""
    if files := portfolio.case_estimate_files:
        first, *rest = (portfolio.triangle(name).diagonal() for name in files)
        # A year from before the scheme began may be blank.
        began = portfolio.first_accident_year or portfolio.accident_years[0]
        latest = sum(rest, first)
        found = latest[latest.notna() | (latest.index >= began)]
    else:
        found = portfolio.tables.get("held", pd.DataFrame()).get("case_estimates", pd.Series())
    return found.astype(float).iloc[: 0 if found.hasnans else None]


def known_and_unreported(valuation: Valuation) -> pd.DataFrame:
    """Gross inflated `outstanding` claims by accident year, as `case_estimates` and `ibnr`."""
    portfolio, known = valuation.portfolio, case_estimates(valuation.portfolio)
    if known.empty:
        return pd.DataFrame(columns=["case_estimates", "ibnr", "outstanding"], dtype=float)
    first = portfolio.first_separate_year
    if EARLIER in known.index:
        first = max(first, min(numbered(known.index), default=portfolio.year + 1))
        known = known.rename({EARLIER: first - 1})
    both = {"case_estimates": known, "outstanding": valuation.outstanding("inflated")}
    table = pool_before(pd.DataFrame(both).sort_index().fillna(0.0), first)
    return table.assign(ibnr=table["outstanding"] - table["case_estimates"])
