"""The conventions that size and time a new year just as the latest ones were."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from scheme_review.workbook.formula import Cell, Term, divide, over, square_root, total, value_of
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.live.projections import by_year_ahead
from scheme_review.workbook.live.valuation import Valuation
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input, labels


def size_as_it_was(pricing: Pricing, valuation: Valuation, claims: Mapping[int, Term]) -> Term:
    """The mean of the latest years' average sizes, in current values."""
    portfolio, first = pricing.portfolio, pricing.review.year + 1 - pricing.basis.average_size.years
    known = portfolio.real_payments.to_date().dropna()
    years = [y for y in claims if y >= first and value_of(claims[y]) and y in known]
    paid = {key: each.group.paid.to_date() for key, each in valuation.groups.items()}
    pricing.page.heading("Average sizes as they were", "Paid plus outstanding, over claims.")
    block = _paid_by_group(pricing, years, ("Paid", "Outstanding", "Average size"))
    for year in years:
        whole: Term | Input = Input(known[year], "data")  # From before payments were split.
        if all(year in each for each in paid.values()):
            whole = total(block.put((key,), year, each[year]) for key, each in paid.items())
        cost = block.put("Paid", year, whole) + block.put(
            "Outstanding", year, valuation.current.totals[year]
        )
        block.put("Average size", year, cost / claims[year])
    return over("AVERAGE", block.box("Average size"))


def latest_timing(pricing: Pricing, valuation: Valuation) -> Term:
    """The newest accident year's discounted cost over its cost in current values.

    The premium's own discount rate, if it has one, replaces both past and future rates.
    """
    page, year, hindsight = pricing.page, pricing.review.year, pricing.basis.hindsight
    page.heading(
        "Timing of the latest accident year",
        "Its cost, discounted as in hindsight.",
    )
    rates = _past_rates(pricing)
    columns = ("As paid", "In current values")
    block = _paid_by_group(pricing, columns, ["total"])
    for key, each in valuation.groups.items():
        block.put((key,), columns[0], pricing.data.yearly(f"payments_{key}").diagonal()[year])
        block.put((key,), columns[1], each.group.payments.diagonal()[year])
    paid, real_paid = (block.put("total", name, total(block.box(column=name))) for name in columns)
    outstanding = page.line(
        "Outstanding, discounted", _future(pricing, valuation), MONEY, "To the valuation date."
    )
    renewal = (rates.get(year - 1, rates[year]) + rates[year]) / 2
    first_half = {"start": rates[year], "renewal": renewal}.get(hindsight.discount_to)
    cost = (paid + outstanding / square_root(1 + rates[year])) / (
        square_root(1 + first_half) if first_half else 1
    )
    discounted = page.line("Discounted cost", cost, MONEY)
    current = page.line("Cost in current values", real_paid + valuation.current.totals[year], MONEY)
    return divide(discounted, current, 1)


def _past_rates(pricing: Pricing) -> dict[int, Cell]:
    """Interest in the last two years. Without `data/interest_rates`, the first forward rate."""
    year, table = pricing.review.year, pricing.review.tables.get("data/interest_rates")
    if "discount" in pricing.own or table is None:
        return {year: pricing.rate("discount")}
    first = year - (pricing.basis.hindsight.discount_to == "renewal")
    rates = table["rate"].loc[first:year].dropna().to_dict()
    return {
        y: pricing.page.line(f"Interest in {y}", Input(rate, "data"), PERCENT)
        for y, rate in rates.items()
    }


def _future(pricing: Pricing, valuation: Valuation) -> Term:
    page, given, current = pricing.page, pricing.basis.hindsight.future_rate, valuation.current
    rate = pricing.own.get("discount")
    if rate is None and given is not None:
        rate = page.line("Future interest", Input(given), PERCENT)
    if rate is None:
        return valuation.discounted[pricing.review.year]
    label = "Inflation over discount"
    block = by_year_ahead(page, pricing.portfolio, [label], current.horizon, FACTOR)
    for ahead in range(1, current.horizon + 1):
        block.put(
            label, ahead, pricing.economy.indexes["inflation"][ahead] / (1 + rate) ** (ahead - 0.5)
        )
    return current.weighted(pricing.review.year, block.across(label))


def _paid_by_group(pricing: Pricing, columns: Sequence[object], beneath: Sequence[str]) -> Block:
    rows = {(key,): name for key, name in pricing.portfolio.groups.items()}
    more = {row: row.capitalize() for row in beneath}
    return Block(pricing.page, "Paid to date", {**rows, **more}, labels(columns), MONEY)
