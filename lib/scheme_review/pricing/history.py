"""Past premium rates beside the coming year's."""

from __future__ import annotations

import math
from collections import defaultdict

import pandas as pd

from scheme_review.analysis.experience import all_accident_years
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.pricing.hindsight import break_even
from scheme_review.pricing.movement import rate_change
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value

RISK_COST = "Risk cost, before expenses"


def policy_year(review: Review) -> int:
    return review.year + premium_basis(review).years_ahead


def drivers_of(review: Review) -> Drivers | None:
    """The coming year's drivers, if the review prices one."""
    return forecast(review) if "premium" in review.bases else None


def recommended_history(review: Review) -> pd.DataFrame:
    """`data/rate_history`, with the coming year added. Rates and changes fill each other's gaps.

    The size is before any reform. `reform` is what the premium holds beyond the other columns.
    """
    drivers, year = forecast(review), policy_year(review)
    latest = {
        "rate": drivers.rate,
        "change": rate_change(review, drivers),
        "claims": drivers.claims if drivers.counted else math.nan,
        "average_size": drivers.discounted_size if drivers.counted else math.nan,
        "loading": 1 / drivers.loss_ratio,
        "wages": drivers.wages,
        "premium": drivers.premium,
    }
    past = review.tables.get("data/rate_history", pd.DataFrame(index=pd.RangeIndex(0)))
    table = past.loc[: year - 1].reindex(columns=list(latest)).astype(float)
    table.loc[year] = pd.Series(latest, dtype=float)
    if (last := _last_years_forecast(review))["rate"] > 0:
        table = table.combine_first(last.to_frame(year - 1).T)[list(latest)]
    table = table.reindex(range(table.index.min(), year + 1))
    for earlier in reversed(table.index[:-1]):
        if pd.isna(table.loc[earlier, "rate"]):
            following = table.loc[earlier + 1]
            table.loc[earlier, "rate"] = following["rate"] / (1 + following["change"])
    return table.assign(
        change=table["change"].fillna(table["rate"] / table["rate"].shift() - 1),
        reform=table["premium"] / (table["claims"] * table["average_size"] * table["loading"]) - 1,
    )


def _last_years_forecast(review: Review) -> pd.Series:
    """Its row of the history, as far as `prior/` has it."""
    last = defaultdict(lambda: math.nan, review.prior.by_name("premium.forecast"))
    return pd.Series(
        {
            **{name: last[name] for name in ("rate", "claims", "wages", "premium")},
            "change": last["rate_change"],
            "average_size": last["risk_cost"] / (last["claims"] or math.nan),
            "loading": 1 / (last["loss_ratio"] or math.nan),
        }
    )


def has_hindsight(review: Review) -> bool:
    tables = {"data/exposure", "data/interest_rates"}
    return bool(review.insured.groups) and tables <= set(review.tables)


def beside_hindsight(review: Review, years: int = 5) -> pd.DataFrame:
    """The latest break-even premiums and then the forecast. It is empty if there are none."""
    columns = ["wages", "claims", "cost", "expenses", "premium", "rate"]
    if not has_hindsight(review):
        return pd.DataFrame(columns=columns)
    valuation, drivers = value(review.insured), forecast(review)
    past = break_even(review, valuation, premium_basis(review)).dropna(subset="premium").tail(years)
    table = past.join(all_accident_years(valuation)["claims"])[columns]
    if len(table):
        claims = drivers.claims if drivers.counted else math.nan
        expenses = drivers.amount(drivers.expense_rate)
        costs = (
            drivers.risk_cost * (1 + drivers.reform_cost),
            expenses * (1 + drivers.reform_cost * drivers.reform_share),
            drivers.premium,
        )
        table.loc[policy_year(review)] = [drivers.wages, claims, *costs, drivers.rate]
    return table


def rate_lines(review: Review) -> pd.DataFrame:
    """The rates that tell the scheme's story: those needed in hindsight, or those recommended."""
    basis, lines = premium_basis(review), {}
    if has_hindsight(review):
        past = break_even(review, value(review.insured), basis)
        needed = (
            {"Break-even": past["rate"]}
            if past["rate"].notna().any()
            else {RISK_COST: past["risk_rate"]}
        )
        lines = {"Charged": past["charged_rate"], **needed}
    if "premium" in review.bases:
        recommended = recommended_history(review)["rate"]
        name = "Recommended" if "data/rate_history" in review.tables else "Forecast"
        lines[name if basis.margin else "Forecast break-even"] = recommended
    table = pd.DataFrame(lines).dropna(how="all")
    return table.sort_index()
