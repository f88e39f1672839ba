"""Standard estimates of what each accident year will pay up to the last column, and their blend.

`years` is how many of the latest years each development factor averages; by default, all.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.trends import fitted_growth
from scheme_review.analysis.second_opinion.history import History, ages, latest
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork
from scheme_review.valuation.models.expected_cost import cape_cod_ratios, trended_ratio, undeveloped

PRIOR_YEARS = 3  # How many earlier accident years set Bornhuetter-Ferguson's expected cost.

# Chosen by benchmarks/margin.py, on other data than it is tested on.
BLENDED = ("paid_chain_ladder", "incurred_chain_ladder", "cape_cod")
BLEND_YEARS = 3


def link_factors(cumulative: pd.DataFrame, years: int | None = None) -> pd.Series:
    """The weighted average growth into each column after the first. Zeros count as data."""
    if cumulative.shape[1] < 2:
        raise CannotWork("no accident year is known in full for two development years")
    values, factors = cumulative.to_numpy(dtype=float), {}
    for column, development in enumerate(cumulative.columns[1:], 1):
        pairs = values[:, column - 1 : column + 1]
        pairs = pairs[~np.isnan(pairs).any(axis=1)][-(years or len(pairs)) :]
        if not len(pairs):
            raise CannotWork(f"no accident year shows the growth into development {development}")
        before, after = pairs.sum(axis=0)
        if before <= 0:
            raise CannotWork(f"the total before development {development} is nil or negative")
        factors[development] = after / before
    return pd.Series(factors)


def to_last_column(factors: pd.Series) -> np.ndarray:
    """The growth still to come from each column.

    >>> to_last_column(pd.Series([2.0, 1.5])).tolist()
    [3.0, 1.5, 1.0]
    """
    return np.append(factors.to_numpy()[::-1].cumprod()[::-1], 1.0)


def paid_chain_ladder(history: History, years: int | None = None) -> pd.Series:
    paid = history.paid
    growth = to_last_column(link_factors(paid, years))[ages(paid)]
    return latest(paid, paid) * (growth - 1)


def incurred_chain_ladder(history: History, years: int | None = None) -> pd.Series:
    """Develops payments plus case estimates, and keeps the share paid by the last column."""
    paid = history.paid
    if history.case_estimates is None:
        raise CannotWork("there are no case estimates")
    incurred = paid + history.case_estimates
    growth = to_last_column(link_factors(incurred, years))[ages(paid)]
    mature = incurred.iloc[:, -1].dropna()
    if mature.sum() <= 0:
        raise CannotWork("the incurred cost in the last column is nil or negative")
    share_paid = paid.iloc[:, -1][mature.index].sum() / mature.sum()
    reserve = latest(incurred, paid) * growth * share_paid - latest(paid, paid)
    reserve = reserve.where(paid.iloc[:, -1].isna(), 0.0)
    if reserve.isna().any():
        raise CannotWork(f"the latest case estimates of {reserve.isna().idxmax()} are unknown")
    return reserve


def bornhuetter_ferguson(history: History, years: int | None = None) -> pd.Series:
    """Expects the chain ladder's cost per unit of exposure in the accident years just before."""
    table = _exposed_years(history, years)
    cost = table["paid"] / table["share_paid"]
    trend, rate = _trend(history, table), pd.Series(np.nan, table.index)
    for position, year in enumerate(table.index):
        before = slice(max(position - PRIOR_YEARS, 0), position)
        rate[year] = trended_ratio(cost.iloc[before], table["exposure"].iloc[before], trend, year)
    return _unpaid_share(history, years, table, rate)


def cape_cod(history: History, years: int | None = None) -> pd.Series:
    """Expects one cost per unit of exposure: all payments over the exposure used up so far."""
    table = _exposed_years(history, years)
    used_up = table["exposure"] * table["share_paid"]
    rate = cape_cod_ratios(table["paid"], used_up, _trend(history, table))
    return _unpaid_share(history, years, table, rate)


METHODS: dict[str, tuple[str, Callable[[History, int | None], pd.Series]]] = {
    "paid_chain_ladder": ("Paid chain ladder", paid_chain_ladder),
    "incurred_chain_ladder": ("Incurred chain ladder", incurred_chain_ladder),
    "bornhuetter_ferguson": ("Bornhuetter-Ferguson", bornhuetter_ferguson),
    "cape_cod": ("Cape Cod", cape_cod),
}


def estimates(history: History, attempts: Attempts, years: int | None = None) -> pd.DataFrame:
    """A column for each method that works on the data."""
    found = {
        name: attempts.run(label, method, history, years)
        for name, (label, method) in METHODS.items()
    }
    working = {name: reserve for name, reserve in found.items() if reserve is not None}
    return pd.DataFrame(working, history.paid.index)


def blend_parts(history: History) -> pd.DataFrame:
    """The estimates that the blend averages: those of its methods that work on the data."""
    return estimates(history, Attempts(), BLEND_YEARS).filter(BLENDED)


def blend(history: History) -> pd.Series:
    parts = blend_parts(history)
    if parts.empty:
        raise CannotWork(f"none of its methods works on the latest {BLEND_YEARS} years")
    return parts.mean(axis=1)


def _exposed_years(history: History, years: int | None) -> pd.DataFrame:
    """Exposure, payments and the share paid so far, for the accident years with exposure."""
    paid = history.paid
    if history.exposure is None:
        raise CannotWork("there are no wages or premium for these accident years")
    growth = to_last_column(link_factors(paid, years))[ages(paid)]
    if not history.exposure.iloc[-1] > 0:
        raise CannotWork(f"{paid.index[-1]} has no {history.exposure.name}")
    if (growth <= 0).any():
        raise CannotWork("a development factor is nil or negative")
    columns = {"exposure": history.exposure, "paid": latest(paid, paid), "share_paid": 1 / growth}
    return pd.DataFrame(columns)[history.exposure > 0]


def _trend(history: History, table: pd.DataFrame) -> float:
    """As given, or a log-linear fit to the chain ladder's cost for each unit of exposure."""
    if history.trend is not None:
        return history.trend
    fitted = fitted_growth(table["paid"] / table["share_paid"] / table["exposure"])
    return 0.0 if np.isnan(fitted) else fitted


def _unpaid_share(
    history: History, years: int | None, table: pd.DataFrame, rate: pd.Series | float
) -> pd.Series:
    """An accident year with no expected cost keeps its chain ladder estimate."""
    reserve = undeveloped(rate * table["exposure"], table["share_paid"])
    return reserve.reindex(history.paid.index).fillna(paid_chain_ladder(history, years))
