"""The provision and the assets at each year end ahead, if every year goes as expected."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.analysis.accounts.position import shares_due
from scheme_review.analysis.experience.statistics import over
from scheme_review.pricing.funding.new_years import NewYears
from scheme_review.review.accounts import Funding
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.economy import forward_index, forward_rates
from scheme_review.valuation.provision import held_total
from scheme_review.valuation.valuation import Valuation

YEARS = 5


def funding_of(portfolio: Portfolio) -> Funding | None:
    return portfolio.basis.provision.funding if portfolio.basis.provision else None


def horizon(portfolio: Portfolio) -> int:
    funding = funding_of(portfolio)
    return max(YEARS, (funding and funding.target_years) or 0)


def project_provision(valuation: Valuation, new: NewYears) -> pd.DataFrame:
    """By year end, from the valuation's: the provision for `past` and `new` accident years, their
    `total`, and the year's `outgo` on claims and their handling, less recoveries.

    Forward rates come true, and the expenses and margin stay the same shares.
    """
    portfolio, provision = valuation.portfolio, valuation.provision
    years, shares = horizon(portfolio), shares_due(valuation)
    ahead = pd.RangeIndex(1, max(len(shares), new.payments.shape[1], years) + 1)
    to_middle = forward_index(portfolio, "discount", ahead)
    to_end = np.append(1.0, (1 + forward_rates(portfolio, "discount", ahead)).cumprod())
    # Each payment's present value at the valuation date.
    past = shares.reindex(ahead, fill_value=0.0).to_numpy() * provision.central
    coming = new.payments.reindex(columns=ahead, fill_value=0.0).to_numpy(dtype=float)
    coming = coming * (1 + provision.handling_rate) / to_middle
    held, outgo = to_end * (1 + provision.margin_rate), (past + coming.sum(axis=0)) * to_middle
    ends = range(years + 1)
    table = pd.DataFrame(
        {
            "past": [past[end:].sum() * held[end] for end in ends],
            "new": [coming[:end, end:].sum() * held[end] if new else np.nan for end in ends],
            "outgo": [np.nan, *outgo[:years]],
        },
        pd.RangeIndex(portfolio.year, portfolio.year + years + 1),
    )
    return table.assign(total=table["past"] + table["new"].fillna(0.0))


def contribution_base(funding: Funding, new: NewYears) -> tuple[pd.Series, float]:
    """What contributions are in proportion to in each year ahead, and the proportion given."""
    if funding.contribution_rate is None:
        return new.wage_index, funding.contributions or 0.0
    return new.wages, funding.contribution_rate


def project_assets(
    portfolio: Portfolio, projected: pd.DataFrame, new: NewYears, level: float | None = None
) -> pd.DataFrame:
    """`contributions` after expenses, investment `income`, `assets` and their `ratio` to the
    provision. `level` replaces the rate or amount given. It is empty if anything is unknown.

    Contributions and outgo fall mid-year. A deficit bears interest at the same return.
    """
    funding, assets = funding_of(portfolio), held_total(portfolio, "assets")
    columns = ["contributions", "income", "assets"]
    if funding is None or assets is None or contribution_base(funding, new)[0].hasnans:
        return pd.DataFrame(columns=[*columns, "ratio"], dtype=float)
    base, given = contribution_base(funding, new)
    rows, growth = [(np.nan, np.nan, assets)], 1 + funding.investment_return
    for units, outgo in zip(base, projected["outgo"].iloc[1:], strict=False):
        received = units * (given if level is None else level) * (1 - funding.expenses)
        income = assets * (growth - 1) + (received - outgo) * (growth**0.5 - 1)
        assets += received - outgo + income
        rows.append((received, income, assets))
    table = pd.DataFrame(rows, projected.index, columns)
    return table.assign(ratio=over(table["assets"], projected["total"].round(2).clip(lower=0)))


def required_level(portfolio: Portfolio, projected: pd.DataFrame, new: NewYears) -> float | None:
    """The level rate, or first year's amount, that meets the target. Below nil, it is a refund.

    Assets are linear in it, so two trials find it exactly.
    """
    funding = funding_of(portfolio)
    if funding is None or funding.target_years is None or funding.target_ratio is None:
        return None
    year = portfolio.year + funding.target_years
    trial = 1.0 if funding.contributions is None else 1e6
    without, with_trial = (
        project_assets(portfolio, projected, new, level)["assets"].get(year, np.nan)
        for level in (0.0, trial)
    )
    if not with_trial > without:
        return None
    wanted = funding.target_ratio * projected["total"][year]
    return float(trial * (wanted - without) / (with_trial - without))
