"""Insurers' results by accident year and financial year, and the market that they write."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.exposure import exposure
from scheme_review.analysis.experience.held import held_history
from scheme_review.analysis.experience.statistics import accident_years, over, yearly_total
from scheme_review.pricing.expenses import expense_rates, expense_table
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.pricing.hindsight import discounted_cost
from scheme_review.pricing.new_year import units
from scheme_review.review.premium import Profit
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation


def past_expense_rates(review: Review) -> pd.DataFrame:
    basis = premium_basis(review)
    return expense_rates(review, {**(basis.expenses or {}), **basis.levies})


def recommended_premium(review: Review, basis: Profit) -> pd.Series:
    """What the recommended rates would have earned. The first year has no year before it."""
    table = review.tables["data/exposure"].loc[: review.year]
    written = table.reindex(columns=["recommended_premium"])["recommended_premium"].dropna()
    written = written.loc[basis.from_year :].copy()
    if basis.next_year:
        written[review.year + 1] = basis.next_year.recommended_premium
    before = written.shift().fillna(written)
    return (1 - basis.unearned_share) * written + basis.unearned_share * before


def accident_year_profit(review: Review, valuation: Valuation, basis: Profit) -> pd.DataFrame:
    """Investment income is as given, or else the discount in that year's cost."""
    years = accident_years(valuation)
    given = review.tables["data/exposure"].reindex(columns=["investment_income"])[
        "investment_income"
    ]
    costs = discounted_cost(review, valuation, premium_basis(review).hindsight)["cost"]
    table = pd.DataFrame(
        {
            "premium": exposure(review)["premium"],
            "expense_rate": past_expense_rates(review)["total"],
            "paid": years["paid"],
            "outstanding": years["outstanding"],
            "investment_income": given.combine_first(years["incurred_cost"] - costs),
        }
    )
    table = table.loc[basis.from_year : review.year].dropna()
    recommended = recommended_premium(review, basis)
    if basis.next_year and review.year in table.index:
        drivers, latest = forecast(review), table.loc[review.year]
        growth = drivers.claims / units(valuation).iloc[-1] * (1 + drivers.superimposed)
        following = latest * growth * (1 + drivers.inflation)
        following["expense_rate"] = latest["expense_rate"]
        following["premium"] = recommended[review.year + 1] * (1 - basis.next_year.market_discount)
        table.loc[review.year + 1] = following
    expenses = table["premium"] * table["expense_rate"]
    incurred = table["paid"] + table["outstanding"]
    profit = table["premium"] - expenses - incurred + table["investment_income"]
    return table.assign(
        expenses=expenses,
        incurred=incurred,
        profit=profit,
        margin=over(profit, table["premium"]),
        recommended_premium=recommended,
        recommended_profit=profit + recommended - table["premium"],
    )


def financial_year_result(review: Review, basis: Profit) -> pd.DataFrame | None:
    """The underwriting result on insurers' own estimates, before investment income."""
    held = held_history(review.insured)
    if held is None:
        return None
    premium = expense_table(review)["earned_premium"]
    table = pd.DataFrame(
        {
            "premium": premium,
            "expenses": premium * past_expense_rates(review)["total"],
            "paid": yearly_total(review.insured.payments),
            "estimate_change": held.sum(axis=1).diff(),
        }
    )
    table = table.loc[basis.from_year :].dropna()
    result = table["premium"] - table["expenses"] - table["paid"] - table["estimate_change"]
    return table.assign(result=result, margin=over(result, table["premium"]))


def market(review: Review) -> pd.DataFrame:
    """Written premium against the recommended rates, which exclude commission."""
    columns = ["written_wages", "written_premium", "recommended_premium"]
    table = review.tables["data/exposure"].loc[: review.year].reindex(columns=columns)
    commission = past_expense_rates(review).reindex(columns=["commission"])["commission"]
    with_commission = table["recommended_premium"] * (1 + commission.reindex(table.index))
    return table.assign(
        recommended_rate=over(table["recommended_premium"], table["written_wages"]),
        charged_rate=over(table["written_premium"], table["written_wages"]),
        discount=1 - over(table["written_premium"], with_commission),
    ).dropna(how="all")


def labour_comparison(review: Review) -> pd.DataFrame | None:
    """Official employment and earnings, scaled to the scheme's reach, beside insured wages."""
    table = review.tables.get("data/labour_statistics")
    if table is None:
        return None
    shares = table.reindex(columns=["share_not_insured", "share_not_surveyed"]).fillna(0.0)
    reach = (1 - shares["share_not_insured"]) / (1 - shares["share_not_surveyed"])
    earnings, wages = table["earnings"] * reach, exposure(review)["wages"].reindex(table.index)
    return pd.DataFrame(
        {
            "employees": table["wage_earners"] * reach,
            "earnings": earnings,
            "wages": wages,
            "wages_to_earnings": over(wages, earnings),
        }
    )
