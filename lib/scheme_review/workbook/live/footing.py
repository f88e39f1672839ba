"""Superimposed and wage inflation from past years up to the valuation date."""

from __future__ import annotations

from collections.abc import Iterable

from scheme_review.workbook.formula import Cell, Term, square_root
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import Economy
from scheme_review.workbook.page import FACTOR, PERCENT, Block, Input, Page, labels


def past_trend(
    page: Page, data: Data, rate: Term, first: int, at_end: bool = False, wages: Term = 0
) -> dict[int, Cell]:
    """Superimposed inflation from the middle (or the end) of each financial year to the valuation.

    Added to wage inflation `w`, it is `rate / (1 + w)` on top. With no index, `w` is `wages`.
    """
    portfolio = data.portfolio
    years = range(min(first, portfolio.year), portfolio.year + 1)
    added = portfolio.basis.superimposed_inflation == "added"
    growth = _wage_steps(data, years, at_end, wages) if added else {}
    page.heading(
        "Trend to the valuation date",
        f"Superimposed inflation from the {'end' if at_end else 'middle'} of each financial year."
        + " The rate is added to wage inflation." * added,
    )
    columns = labels(["Wage growth"] * added + ["Trend"])
    block = Block(page, "Financial year", labels(years), columns, FACTOR, ("column",))
    trend: Term = 1
    for year in reversed(years):
        step = 1 + rate / (block.put(year, "Wage growth", growth[year]) if added else 1)
        latest = 1 if at_end else square_root(step)
        trend = block.put(year, "Trend", latest if year == portfolio.year else trend * step)
    return block.down("Trend")


def growth_since(
    page: Page, data: Data, economy: Economy, years: Iterable[int], rate: Term
) -> dict[int, Cell]:
    """Wage and superimposed inflation from earlier years' valuation dates to this one's."""
    portfolio = data.portfolio
    earlier = range(min(years, default=portfolio.year), portfolio.year)
    if not earlier:
        return {}
    steps = {year: _wages_in(data, economy, year) for year in earlier}
    page.heading(
        "Growth since an earlier valuation",
        "For amounts in that year's money. Wages are by the index, or else as they were assumed.",
    )
    block = Block(
        page,
        "Valuation year",
        labels(earlier),
        labels(("Wages in the next year", "Growth")),
        FACTOR,
    )
    growth: Term = 1
    for year in reversed(earlier):
        wages = block.put(year, "Wages in the next year", steps[year], PERCENT)
        added = portfolio.basis.superimposed_inflation == "added"
        growth = block.put(
            year, "Growth", growth * (1 + wages + rate if added else (1 + wages) * (1 + rate))
        )
    return block.down("Growth")


def _wages_in(data: Data, economy: Economy, year: int) -> Term | Input:
    """Wage inflation from one valuation date to the next."""
    portfolio, last = data.portfolio, data.portfolio.last
    assumed = (
        Input(last.economic["inflation"].iloc[0], "data") if last else economy.rates["inflation"][1]
    )
    if portfolio.wage_index is None:
        return assumed
    if last and year == last.year == portfolio.year - 1:
        return (
            assumed
            if last.wage_index is None
            else data.index("payment")[year] / data.last_factor - 1
        )
    index = data.index("case_estimate")
    return index[year] / index[year + 1] - 1 if year in index and year + 1 in index else assumed


def _wage_steps(data: Data, years: range, at_end: bool, otherwise: Term) -> dict[int, Term]:
    """Wage growth from each year to the next, and last the yearly rate in the latest half year.

    A year that the index lacks takes the next known growth, or else the last.
    """
    if data.portfolio.wage_index is None:
        return dict.fromkeys(years, 1 + otherwise)
    payments, balances = data.index("payment"), data.index("case_estimate")
    index = balances if at_end else payments
    known = {y: index[y] / index[y + 1] for y in index if y < years[-1] and y + 1 in index}
    steps: dict[int, Term] = {}
    step: Term = known[max(known)] if known else 1
    for year in reversed(years):
        step = steps[year] = known.get(year, step)
    if years[-1] in payments and (half := payments[years[-1]] / balances[years[-1]]).value != 1:
        steps[years[-1]] = half**2
    return steps
