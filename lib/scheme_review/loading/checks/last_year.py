"""Warnings that only last year's review can give."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.analysis.movement.split import dropped_estimates
from scheme_review.loading.cells.periods import spans
from scheme_review.review.layouts import POSITIONS
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review


def against_last_year(review: Review, portfolio: Portfolio, last: Portfolio) -> Iterator[Problem]:
    for name in (name for name in POSITIONS if name in portfolio.tables and name in last.tables):
        if _unchanged(portfolio.tables[name], last.tables[name]):
            message = (
                "Past years' rows are the same as last year. Bring every row to "
                f"{review.description.valuation_date}."
            )
            yield Problem(review.shown(f"data/{portfolio.key}/{name}"), "", message)
    if portfolio.groups and last.groups and len(dropped := dropped_estimates(portfolio, last)):
        message = (
            f"The triangles no longer have accident year {spans(dropped.index)}, which had "
            f"{dropped.sum():,.0f} outstanding last year. Put it back, or add older_years to the "
            "basis."
        )
        yield Problem(f"data/{portfolio.key}/", "", message)


def _unchanged(table: pd.DataFrame, before: pd.DataFrame) -> bool:
    """A table of nils may well stay so."""
    new, old = table.align(before.select_dtypes("number"), join="inner")
    new, old = new.fillna(0.0).to_numpy(), old.fillna(0.0).to_numpy()
    return bool(old.any() and (new == old).all())
