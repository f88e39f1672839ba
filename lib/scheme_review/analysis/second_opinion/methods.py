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
from scheme_review.review.triangle import Triangle
from scheme_review.valuation import chain_ladder
from scheme_review.valuation.models.expected_cost import cape_cod_ratios, trended_ratio, undeveloped

PRIOR_YEARS = 3  # How many earlier accident years set Bornhuetter-Ferguson's expected cost.

# Chosen by benchmarks/margin.py.
BLENDED = ("paid_chain_ladder", "incurred_chain_ladder", "cape_cod")
RECENT_YEARS = 2
PERIODS = {"all": None, "recent": RECENT_YEARS}
USUAL_TREND = 0.05  # A fitted trend with this standard error is halved.


def link_factors(cumulative: pd.DataFrame, years: int | None = None) -> pd.Series:
    """The valuation's weighted average growth into each column after the first."""
    if cumulative.shape[1] < 2:
        raise CannotWork("no accident year is known in full for two development years")
    rows, columns = np.nonzero(cumulative.notna().to_numpy())
    now = int((cumulative.index.to_numpy()[rows] + columns).max(initial=cumulative.index[-1]))
    totals = Triangle.from_accident_periods(cumulative, now, "cumulative")
    ratio = chain_ladder.link_ratios(chain_ladder.History(totals, totals))
    before = (ratio.denominator.to_numpy() + 0 * ratio.numerator.to_numpy())[-(years or 0) :]
    for development, volumes in zip(ratio.developments, before.T[1:], strict=True):
        if np.isnan(volumes).all():
            raise CannotWork(f"no accident year shows the growth into development {development}")
        if np.nansum(volumes) <= 0:
            raise CannotWork(f"the total before development {development} is nil or negative")
    return ratio.averages(years).iloc[1:]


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
        raise CannotWork("there is no triangle of case estimates")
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
    """What the blend averages: each of its methods that works, on `all` and on `recent` years."""
    found = {
        (name, period): Attempts().run("", METHODS[name][1], history, years)
        for name in BLENDED
        for period, years in PERIODS.items()
    }
    if not (working := {name: each for name, each in found.items() if each is not None}):
        raise CannotWork("none of its methods works")
    return without_recoveries(pd.DataFrame(working))


def without_recoveries(parts: pd.DataFrame) -> pd.DataFrame:
    """A negative estimate for an accident year is usually noise, so it is raised to nil, or to the
    highest estimate if they are all negative.

    >>> without_recoveries(pd.DataFrame([[-4, 6], [-4, -1]])).to_numpy().tolist()
    [[0, 6], [-1, -1]]
    """
    values = parts.to_numpy()
    floor = values.max(axis=1, keepdims=True).clip(max=0)
    return pd.DataFrame(np.maximum(values, floor), parts.index, parts.columns)


def blend(history: History) -> pd.Series:
    return blend_parts(history).mean(axis=1)


def by_period(parts: pd.DataFrame) -> pd.DataFrame:
    """The totals of the blend's parts, with a row for each method."""
    totals = parts.sum().to_dict()
    rows = {name: [totals.get((name, period)) for period in PERIODS] for name, _ in totals}
    return pd.DataFrame(list(rows.values()), list(rows), list(PERIODS), dtype=float)


def exposure_trend(history: History, years: int | None = None) -> float:
    """The yearly growth in cost for each unit of exposure, as the two methods that need it use."""
    return _trend(history, _exposed_years(history, years))


def credible_growth(ratios: pd.Series, usual: float = USUAL_TREND) -> float:
    """A log-linear fit, given less weight the larger its standard error. An exact one has it all.

    >>> round(credible_growth(pd.Series({2021: 100, 2022: 110, 2023: 121})), 6)
    0.1
    """
    ratios = ratios[ratios * ratios.sum() > 0]
    if np.isnan(slope := np.log1p(fitted_growth(ratios))):
        return 0.0
    years = ratios.index.to_numpy() - ratios.index.to_numpy().mean()
    residuals = np.log(np.abs(ratios.to_numpy())) - slope * years
    variance = residuals.var() / years.var() / max(len(ratios) - 2, 1)
    return float(np.expm1(slope / (1 + variance / usual**2)))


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
    """As given, or fitted to the chain ladder's cost for each unit of exposure."""
    if history.trend is not None:
        return history.trend
    return credible_growth(table["paid"] / table["share_paid"] / table["exposure"])


def _unpaid_share(
    history: History, years: int | None, table: pd.DataFrame, rate: pd.Series | float
) -> pd.Series:
    """An accident year with no expected cost keeps its chain ladder estimate."""
    reserve = undeveloped(rate * table["exposure"], table["share_paid"])
    reserve = reserve.reindex(history.paid.index)
    return reserve.fillna(paid_chain_ladder(history, years)) if reserve.hasnans else reserve
