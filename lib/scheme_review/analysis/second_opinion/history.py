"""The part of a portfolio's data that the cross-checks use, and the adopted estimate to match."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.exposure import real_exposure
from scheme_review.valuation.models.development import LADDERS
from scheme_review.valuation.valuation import Valuation, value


@dataclass(frozen=True, eq=False)
class History:
    """Amounts in current values, by accident year (oldest first) and development year.

    `paid` is cumulative, and is missing only in the future. `case_estimates` may have gaps.
    `exposure` is named for what it measures. `trend` is the yearly growth in cost for each unit
    of it, or `None` if that is to be fitted.
    """

    paid: pd.DataFrame
    case_estimates: pd.DataFrame | None = None
    exposure: pd.Series | None = None
    trend: float | None = 0.0


def history_of(review: Review, portfolio: Portfolio) -> History:
    valuation = value(portfolio)
    portfolio = _indexed(valuation)
    paid = paid_in_full(portfolio.real_payments)
    return History(
        paid, _case_estimates(portfolio, paid), _exposure(portfolio, paid.index), _trend(valuation)
    )


def assumed_inflation(valuation: Valuation) -> float:
    """With no wage index, chain ladders take past inflation to be like the future's. Whatever
    rests on them alone does so too, for both payments and wages."""
    for estimate in valuation.groups.values():
        weighted = np.nan_to_num(estimate.weights.to_numpy()).any(axis=0)
        if not all(e.holds_inflation for e in compress(estimate.experiences.values(), weighted)):
            return 0.0
    return float(valuation.portfolio.economic["inflation"].iloc[0])


def paid_in_full(payments: Triangle) -> pd.DataFrame:
    """Cumulative payments of the accident years whose every payment is known.

    An open-ended column is left out, because it mixes accident years.
    """
    columns = payments.cells.columns[: -1 if payments.open_ended else None]
    table, future = payments.by_accident()[columns], payments.future()[columns]
    in_full = (table.notna() | future).all(axis=1)
    return table[in_full].cumsum(axis=1).dropna(axis=1, how="all")


def ages(paid: pd.DataFrame) -> np.ndarray:
    """The position of each accident year's latest column."""
    return (~np.isnan(paid.to_numpy(dtype=float))).sum(axis=1) - 1


def latest(table: pd.DataFrame, paid: pd.DataFrame) -> pd.Series:
    """A table's cells on the latest diagonal of `paid`."""
    return pd.Series(table.to_numpy()[np.arange(len(paid)), ages(paid)], paid.index)


def increments(paid: pd.DataFrame) -> pd.DataFrame:
    return paid - paid.shift(axis=1, fill_value=0.0)


def adopted_alike(valuation: Valuation, paid: pd.DataFrame) -> pd.Series:
    """The adopted estimate in current values, for only the future cells of `paid`."""
    cash = valuation.current.reindex(paid.index, fill_value=0.0)
    years_left = paid.isna().sum(axis=1).to_numpy()
    return cash.where(cash.columns.to_numpy() <= years_left[:, None], 0.0).sum(axis=1)


def adopted_tail(valuation: Valuation, paid: pd.DataFrame) -> float:
    """All the growth after the last column of `paid` in the groups' paid chain ladders, weighted
    by what each group had paid by then. It is 1 unless every group has such a chain ladder."""
    portfolio, tails, weights = valuation.portfolio, [], []
    for group, estimate in valuation.groups.items():
        if paid.empty or LADDERS["paid"] not in estimate.selected:
            return 1.0
        totals = estimate.selected[LADDERS["paid"]].curve.cumsum()
        payments = portfolio.current_values(f"payments_{group}").by_accident()
        weights.append(np.nansum(payments.reindex_like(paid.dropna()).to_numpy(dtype=float)))
        tails.append(totals[-1] / (totals[paid.shape[1] - 1] or np.nan))
    tail = np.average(tails, weights=weights) if sum(weights) else np.nan
    return float(tail) if tail > 0 and not np.isclose(tail, 1.0, rtol=1e-9) else 1.0


def _indexed(valuation: Valuation) -> Portfolio:
    """With the index that the valuation assumes, if it has none, so that both are in one money."""
    portfolio = valuation.portfolio
    if not (rate := assumed_inflation(valuation)):
        return portfolio
    years = portfolio.index("payment").index
    at_end = pd.Series((1 + rate) ** (portfolio.year - years.to_numpy()), years)
    index = {"payment_factor": at_end * (1 + rate) ** 0.5, "case_estimate_factor": at_end}
    return replace(portfolio, wage_index=pd.DataFrame(index))


def _case_estimates(portfolio: Portfolio, paid: pd.DataFrame) -> pd.DataFrame | None:
    if not (names := portfolio.case_estimate_files):
        return None
    first, *rest = (portfolio.current_values(name).by_accident() for name in names)
    return sum(rest, first).reindex_like(paid)


def _exposure(portfolio: Portfolio, years: pd.Index) -> pd.Series | None:
    """Wages where there are any, because premium also moves with the market."""
    given = (
        real_exposure(portfolio, of).reindex(years).rename(of)
        for of in ("wages", "premium", "workers")
    )
    return next((exposure for exposure in given if exposure.notna().any()), None)


def _trend(valuation: Valuation) -> float | None:
    """The models' superimposed inflation, weighted by the newest year's cost. A chain ladder needs
    none to project growth, so where it is given none, the data must show it."""
    portfolio, rates, costs = valuation.portfolio, [], []
    for group, estimate in valuation.groups.items():
        paid = portfolio.current_values(f"payments_{group}").diagonal().iloc[-1]
        for name, weight in estimate.weights.iloc[-1].items():
            model = estimate.experiences[str(name)].model
            if weight and model.holds_growth and not model.superimposed:
                return None
            added = portfolio.basis.superimposed_inflation == "added"
            rates.append(model.superimposed / (1 + portfolio.economic["inflation"].iloc[0] * added))
            costs.append(weight * (paid + estimate.adopted.iloc[-1].sum()))
    total = np.nansum(costs)
    return float(np.nansum(np.multiply(rates, costs)) / total) if total else 0.0
