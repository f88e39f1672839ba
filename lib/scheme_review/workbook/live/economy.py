"""Inflation and discounting on forward rates, for payments that fall mid-year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.workbook.formula import Cell, Term, square_root, total
from scheme_review.workbook.live.projections import Projection, by_year_ahead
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
        index: dict[int, Cell] = {}
        for ahead in rows:
            index[ahead] = block.put(ahead, (of, "index"), _mid_year(rates, index, ahead), FACTOR)
    return Economy(*({of: block.down((of, part)) for of in names} for part in ("rate", "index")))


def last_year_paid(portfolio: Portfolio, horizon: int) -> int:
    return min(horizon, portfolio.basis.last_cash_flow_year or horizon)


def with_superimposed(
    page: Page, portfolio: Portfolio, economy: Economy, cash: Projection, rate: Cell
) -> Projection:
    """Grow a model's payments faster than wages, and gather those after the cut-off year."""
    last = last_year_paid(portfolio, len(cash.ahead))
    added = portfolio.basis.superimposed_inflation == "added"
    how = "added to wage inflation" if added else "compounded with wage inflation"
    gathered = f" Later payments are taken as made in {portfolio.year + last}."
    page.heading(
        "With superimposed inflation",
        f"Projected payments times the index. The rate is {how}."
        + gathered * (last < len(cash.ahead)),
    )
    block = by_year_ahead(page, portfolio, ("Rate above wages", "Index"), last, FACTOR)
    rates: dict[int, Cell] = {}
    index: dict[int, Cell] = {}
    for ahead in range(1, last + 1):
        above = rate / (1 + economy.rates["inflation"][ahead]) if added else rate
        rates[ahead] = block.put("Rate above wages", ahead, above, PERCENT)
        index[ahead] = block.put("Index", ahead, _mid_year(rates, index, ahead))

    def grown(year: int, ahead: int) -> Term:
        paid = total(cash.since(year, last)) if ahead == last else cash.at(year, ahead)
        return paid * index[ahead]

    return Projection(page, portfolio, last).fill(grown)


def _mid_year(rates: Mapping[int, Cell], index: Mapping[int, Cell], ahead: int) -> Term:
    """Half a year at last year's rate, and half a year at this year's."""
    if ahead == 1:
        return square_root(1 + rates[1])
    return index[ahead - 1] * square_root((1 + rates[ahead - 1]) * (1 + rates[ahead]))
