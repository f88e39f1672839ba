"""Inflation and discounting on forward rates, for payments that fall mid-year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.workbook.formula import Cell, Term, square_root
from scheme_review.workbook.page import FACTOR, PERCENT, Block, Input, Page


@dataclass(frozen=True)
class Economy:
    """The `discount` and `inflation` rates, and their indexes, by year ahead."""

    rates: Mapping[str, Mapping[int, Cell]]
    indexes: Mapping[str, Mapping[int, Cell]]


def write_economy(page: Page, economic: pd.DataFrame, horizon: int) -> Economy:
    page.heading(
        "Forward rates",
        "The last rates given repeat. An index runs from the valuation date to the middle of its "
        "year.",
    )
    names = ("discount", "inflation")
    columns = {
        (of, part): f"{of.capitalize()} {part}" for part in ("rate", "index") for of in names
    }
    rows = {ahead: str(ahead) for ahead in range(1, horizon + 1)}
    block = Block(page, "Years ahead", rows, columns, PERCENT)
    for of in names:
        given, rate = economic[of].tolist(), (of, "rate")
        for ahead in rows:
            known = ahead <= len(given)
            block.put(
                ahead, rate, Input(given[ahead - 1]) if known else block.cells[ahead - 1, rate]
            )
        rates = block.down(rate)
        index: Term = 1
        for ahead in rows:
            index = block.put(ahead, (of, "index"), index * half_years(rates, ahead), FACTOR)
    return Economy(*({of: block.down((of, part)) for of in names} for part in ("rate", "index")))


def last_year_paid(portfolio: Portfolio, horizon: int) -> int:
    return min(horizon, portfolio.basis.last_cash_flow_year or horizon)


def superimposed_step(
    portfolio: Portfolio, rate: Term, wages: Mapping[int, Cell], ahead: int
) -> Term:
    """Growth above wages to the middle of a year ahead, from the middle of the one before or
    else the valuation date. Added to wage inflation `w`, a rate is `rate / (1 + w)` on top."""
    if portfolio.basis.superimposed_inflation == "added":
        return half_years({k: rate / (1 + wages[k]) for k in (max(ahead - 1, 1), ahead)}, ahead)
    return square_root(1 + rate) if ahead == 1 else 1 + rate


def half_years(rates: Mapping[int, Term], ahead: int) -> Term:
    """Growth over half a year at last year's rate, and half a year at this year's."""
    return square_root((1 + rates[ahead - 1] if ahead > 1 else 1) * (1 + rates[ahead]))
