"""Claims statistics by accident year and by financial year."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.exposure import exposure
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle
from scheme_review.review.years import EARLIER
from scheme_review.valuation.valuation import Valuation, value


def over(top: pd.Series, bottom: pd.Series) -> pd.Series:
    """A ratio that is unknown, not infinite, where the denominator is nil."""
    return top / bottom.where(bottom != 0)


def separate_years(portfolio: Portfolio) -> pd.Index:
    return pd.RangeIndex(portfolio.first_separate_year, portfolio.year + 1)


def accident_years(valuation: Valuation) -> pd.DataFrame:
    """The accident years that have their own rows in the report."""
    return all_accident_years(valuation).reindex(separate_years(valuation.portfolio))


def all_accident_years(valuation: Valuation) -> pd.DataFrame:
    """Claims, payments and cost of each accident year. `real_` is in current values."""
    portfolio, claims = valuation.portfolio, valuation.counts.claims.get("all")

    def to_date() -> dict[str, object]:
        estimates = [portfolio.triangle(name).diagonal() for name in portfolio.case_estimate_files]
        return {
            "paid": portfolio.payments.to_date(),
            "real_paid": portfolio.real_payments.to_date(),
            "case_estimates": sum(estimates) if estimates else np.nan,
        }

    table = pd.DataFrame(
        {
            "claims": claims.ultimate if claims else np.nan,
            **portfolio.memo.recall("to_date", (), to_date),
            "real_outstanding": valuation.outstanding("current"),
            "outstanding": valuation.outstanding("inflated"),
        }
    ).reindex(portfolio.accident_years[int(portfolio.open_ended) :])
    real_cost = table["real_paid"] + table["real_outstanding"]
    return table.assign(
        real_incurred_cost=real_cost,
        incurred_cost=table["paid"] + table["outstanding"],
        reported_cost=table["paid"] + table["case_estimates"],
        average_size=over(real_cost, table["claims"]),
    )


def summary(review: Review, portfolio: Portfolio) -> pd.DataFrame:
    """The columns of `accident_year_summary`: from the valuation, or that file if there is none."""
    if not portfolio.groups:
        table = portfolio.tables["accident_year_summary"].loc[: review.year]
        return table.assign(loss_ratio=table.get("loss_ratio", np.nan))
    table = accident_years(value(portfolio))
    if portfolio is not review.insured or "data/exposure" not in review.tables:
        return table.assign(loss_ratio=np.nan)
    return table.assign(loss_ratio=over(table["incurred_cost"], exposure(review)["premium"]))


def last_years(review: Review, portfolio: Portfolio, key: str, money: bool = False) -> pd.Series:
    """Last year's figures by accident year. `money` is brought to this year's values."""
    figures = review.prior.by_year(f"{portfolio.key}.{key}").drop(EARLIER, errors="ignore")
    index = portfolio.index_growth if money else 1.0
    return (figures * index).reindex(separate_years(portfolio))


def reserving_ratios(years: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "reported_to_paid": over(years["reported_cost"], years["paid"]),
            "ultimate_to_paid": over(years["incurred_cost"], years["paid"]),
            "ultimate_to_reported": over(years["incurred_cost"], years["reported_cost"]),
        }
    )


def group_costs(valuation: Valuation) -> pd.DataFrame:
    """Paid plus outstanding in current values, by accident year and group, where all is known."""
    portfolio = valuation.portfolio
    costs = {
        group: portfolio.current_values(f"payments_{group}").to_date()
        + estimate.adopted.sum(axis=1)
        for group, estimate in valuation.groups.items()
    }
    return pd.DataFrame(costs).reindex(separate_years(portfolio)).dropna()


def yearly_total(triangle: Triangle) -> pd.Series:
    """Each financial year's total. An open-ended triangle covers every accident year, so there
    a year with an unknown cell has no total."""
    return triangle.cells.sum(axis=1, min_count=1, skipna=not triangle.open_ended).dropna()


def payments_by_group(portfolio: Portfolio, real: bool) -> pd.DataFrame:
    read = portfolio.current_values if real else portfolio.triangle
    return pd.DataFrame({g: yearly_total(read(f"payments_{g}")) for g in portfolio.groups}).dropna()


def financial_years(valuation: Valuation) -> pd.DataFrame:
    """What happened in each financial year, over the accident years that the triangles hold."""
    portfolio, flow = valuation.portfolio, valuation.counts.past
    columns = {
        "paid": yearly_total(portfolio.payments),
        "real_paid": yearly_total(portfolio.real_payments),
    }
    balances = ("claims_reported", "claims_active", "case_estimates")
    for name in balances:
        if name in portfolio.triangles:
            columns[name] = yearly_total(portfolio.triangle(name))
    if flow:
        handled = flow.handled.where(flow.finalised.notna()).iloc[1:]
        columns["finalisation_rate"] = over(flow.finalised.sum(axis=1), handled.sum(axis=1))
    names = ["paid", "real_paid", *balances, "finalisation_rate"]
    return pd.DataFrame(columns).reindex(columns=names)


def overall_superimposed(valuation: Valuation) -> pd.Series:
    """Each group's rate, weighting its models by their blended amounts, and the `total`."""
    rates, amounts = {}, {}
    for group, estimate in valuation.groups.items():
        models = valuation.portfolio.basis.groups[group].models
        weighted = zip(estimate.models.values(), estimate.weights.to_numpy().T, strict=True)
        shares = [np.nansum(np.nansum(cash.to_numpy(), axis=1) * w) for cash, w in weighted]
        rates[group] = _mean([model.superimposed for model in models.values()], shares)
        amounts[group] = estimate.adopted.to_numpy().sum()
    return pd.Series(rates | {"total": _mean(list(rates.values()), list(amounts.values()))})


def _mean(values: list[float], weights: list[float]) -> float:
    return float(np.average(values, weights=weights if sum(weights) else None))
