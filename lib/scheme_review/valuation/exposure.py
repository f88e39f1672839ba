"""A portfolio's wages, premium or workers, developed to their final values."""

from __future__ import annotations

import pandas as pd

from scheme_review.review.portfolio import Portfolio


def development_factors(
    development: pd.DataFrame | None, of: str, developments: pd.Index
) -> pd.Series:
    """Factors that take reported `wages` or `premium` to ultimate, from each development year."""
    table = pd.DataFrame() if development is None else development
    if f"{of}_to_ultimate" in table:
        factors = table[f"{of}_to_ultimate"]
    elif of in table:
        factors = table[of].fillna(1.0)[::-1].cumprod()
    else:
        factors = pd.Series(dtype=float)
    return factors.reindex(developments).fillna(1.0)


def real_exposure(portfolio: Portfolio, of: str) -> pd.Series:
    """By accident year, with money in current values. It is empty if the portfolio has none."""
    return portfolio.memo.recall(("exposure", of), (), lambda: _real_exposure(portfolio, of))


def _real_exposure(portfolio: Portfolio, of: str) -> pd.Series:
    table = portfolio.tables.get("exposure", pd.DataFrame())
    reported = table[of].loc[: portfolio.year].dropna() if of in table else pd.Series(dtype=float)
    if of == "workers" or reported.empty:
        return reported
    developments = portfolio.year - reported.index + portfolio.first_development
    factors = development_factors(
        portfolio.tables.get("exposure_development"), of, developments
    ).to_numpy()
    return reported * factors * portfolio.index("wage").reindex(reported.index)
