"""The claims development table: each accident year's estimated ultimate cost at each valuation."""

from __future__ import annotations

import re

import pandas as pd

from scheme_review.analysis.experience.statistics import separate_years
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.prior import Prior
from scheme_review.valuation.valuation import Valuation

YEARS_SHOWN = 10


def ultimates(valuation: Valuation, prior: Prior) -> pd.DataFrame:
    """Gross payments, past and projected, in the money of the day: accident years (rows) by
    valuation. An accident year whose past payments are not all known has no figure now."""
    portfolio = valuation.portfolio
    now = standing(valuation)[["paid", "outstanding"]].sum(axis=1, skipna=False).dropna()
    cells = {
        (year, valued): amount
        for (year, valued), amount in (_reported(portfolio, prior) | _typed(portfolio)).items()
        if year <= valued < portfolio.year
    } | {(int(year), portfolio.year): now[year] for year in now.index}
    if not cells:
        return pd.DataFrame(dtype=float)
    return pd.Series(cells, dtype=float).unstack().sort_index().sort_index(axis=1)


def standing(valuation: Valuation) -> pd.DataFrame:
    """What each accident year with a row of its own has `paid`, and has `outstanding`."""
    portfolio = valuation.portfolio
    both = {"paid": portfolio.payments.to_date(), "outstanding": valuation.outstanding("inflated")}
    return pd.DataFrame(both).reindex(separate_years(portfolio))


def latest_years(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """The newest of the accident years that are valued in `year`, at the latest valuations."""
    valued = table.dropna(subset=[year]) if year in table else table.iloc[:0]
    return valued.tail(YEARS_SHOWN).dropna(axis=1, how="all").iloc[:, -YEARS_SHOWN:]


def figures(portfolio: Portfolio, table: pd.DataFrame) -> dict[str, float]:
    """Every cell under its result key, which is how next year's review gets it."""
    return {
        f"{portfolio.key}.accounts.ultimate.{valued}.{year}": float(amount)
        for valued, column in table.items()
        for year, amount in column.dropna().items()
    }


def _reported(portfolio: Portfolio, prior: Prior) -> dict[tuple[int, int], float]:
    """Last year's whole table. Results from before there was one still have their own column."""
    last = prior.by_name(f"{portfolio.key}.incurred_cost.inflated")
    cells = {(int(year), portfolio.year - 1): last[year] for year in last if year.isdigit()}
    shape = re.compile(rf"{portfolio.key}\.accounts\.ultimate\.(\d+)\.(\d+)")
    for key, amount in prior.figures.items():
        if found := shape.fullmatch(key):
            cells[int(found[2]), int(found[1])] = amount
    return cells


def _typed(portfolio: Portfolio) -> dict[tuple[int, int], float]:
    table = portfolio.tables.get("past_ultimates")
    cells = {} if table is None else table["ultimate"].to_dict()
    return {(int(year), int(valued)): amount for (year, valued), amount in cells.items()}
