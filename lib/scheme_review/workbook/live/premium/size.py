"""The cost of a claim, as its average size, a trend to the year priced and a timing factor."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from scheme_review.pricing.forecast import DATED, given_year
from scheme_review.workbook.formula import Box, Cell, Term, divide, square_root, sum_product, total
from scheme_review.workbook.live.premium.latest_years import latest_timing, size_as_it_was
from scheme_review.workbook.live.premium.new_year import NewYear, Part, new_year
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.live.premium.superimposed import parts_priced, weighted_mean
from scheme_review.workbook.live.sheets import Sheets
from scheme_review.workbook.live.valuation import Valuation
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input, Page, labels

SIZE, RATE, DISCOUNTED = "Size", "Superimposed inflation", "Discounted"


def discounted_size(sheets: Sheets, pricing: Pricing, units: Mapping[int, Term]) -> Term:
    page, basis, valuation = pricing.page, pricing.basis, pricing.valuation
    page.part("Claim size")
    given = basis.average_size.value
    dated = given and given_year(pricing.review, DATED[1])
    size: Term = 0
    superimposed: Term = 0
    if valuation and (dated or not given):
        size, superimposed = _from_valuation(sheets, pricing, valuation, units)
    elif dated and basis.trend.superimposed:
        superimposed = page.line(RATE, Input(basis.trend.superimposed), PERCENT, "A year.")
    if given:
        growth = pricing.growth_of(DATED[1], superimposed)
        note = f"It is already inflated and discounted. {given.reason}"
        size = page.line("Size given", Input(given.value), MONEY, note) * growth
    loadings = [
        page.line(f"Loading: {each.label}", Input(each.rate), PERCENT)
        for each in basis.loadings.values()
    ]
    return size * math.prod(1 + loading for loading in loadings)


def _from_valuation(
    sheets: Sheets, pricing: Pricing, valuation: Valuation, units: Mapping[int, Term]
) -> tuple[Term, Cell]:
    """The discounted size before loadings, and the rate of superimposed inflation in it."""
    page, basis, conventions = pricing.page, pricing.basis, pricing.basis.conventions
    by_group, parts = basis.average_size.method == "by_group", parts_priced(pricing, valuation)
    note = "What one claim of the year priced will pay, by payment group."
    details = sheets.add("new year", "A claim of the year priced", note)
    patterns = [new_year(details, pricing, part, units) for part in parts]
    table, size, superimposed = _by_group(pricing, parts, patterns, by_group)
    # A pattern's first payments fall mid-year. A past year's whole cost moves on by whole years.
    years = pricing.years_to_price - 0.5 * by_group
    if conventions.discounting == "forward_curve":
        cost = _discounted(table, patterns, _on_forward_curves(details, pricing, patterns))
        timing = divide(cost, size * _trend(pricing, superimposed, years, years), 1)
    elif by_group:
        cost = _discounted(table, patterns, _at_one_rate(details, pricing, patterns, superimposed))
        timing = divide(cost, size)
    else:
        timing = latest_timing(pricing, valuation)
    untouched = (conventions.average_size, conventions.benefit_level) == (
        "untrended",
        "as_experienced",
    )
    if untouched and "all" in valuation.counts.claims and not by_group:
        size = size_as_it_was(pricing, valuation, units)
    page.heading("From the average size to the year priced", "")
    size = page.line("Average size", size, MONEY, "In current values.")
    spans = (
        page.line(f"Years of {of} inflation", years if given is None else Input(given), FACTOR)
        for of, given in (
            ("wage", basis.trend.inflation_years),
            ("superimposed", basis.trend.superimposed_years),
        )
    )
    trend = page.line("Trend", _trend(pricing, superimposed, *spans), FACTOR)
    note = "Later inflation, and discounting."
    return size * trend * page.line("Timing factor", timing, FACTOR, note), superimposed


def _by_group(
    pricing: Pricing, parts: Sequence[Part], patterns: Sequence[NewYear], by_group: bool
) -> tuple[Block, Term, Cell]:
    page = pricing.page
    when = (
        "At the valuation date's superimposed inflation"
        if by_group
        else "As for the latest accident year"
    )
    page.heading("Size by payment group", f"From the new year sheet. {when}.")
    discounts = by_group or pricing.basis.conventions.discounting == "forward_curve"
    rows = {place: part.name for place, part in enumerate(parts)} | {"total": "Total"}
    table = Block(
        page, "Payment group", rows, labels([SIZE, RATE] + [DISCOUNTED] * discounts), MONEY
    )
    for place, (part, each) in enumerate(zip(parts, patterns, strict=True)):
        table.put(
            place,
            SIZE,
            total(each.payments) if by_group else sum_product(each.payments, each.growth),
        )
        table.put(place, RATE, part.rate, PERCENT)
    sizes, rates = table.box(column=SIZE), table.box(column=RATE)
    rate = table.put("total", RATE, weighted_mean(rates, sizes, rates[0]), PERCENT)
    return table, table.put("total", SIZE, total(sizes)), rate


def _discounted(table: Block, patterns: Sequence[NewYear], factors: Box) -> Cell:
    for place, each in enumerate(patterns):
        columns = (
            each.payments,
            Box(factors[: len(each.payments)]),
            *[each.index] * bool(each.index),
        )
        table.put(place, DISCOUNTED, sum_product(*columns))
    return table.put("total", DISCOUNTED, total(table.box(column=DISCOUNTED)))


def _on_forward_curves(page: Page, pricing: Pricing, patterns: Sequence[NewYear]) -> Box:
    year, middle = pricing.years_to_price, pricing.basis.hindsight.discount_to == "middle"
    page.part("Inflation and discounting")
    start = pricing.index("discount", year) / (
        1 if middle else square_root(1 + pricing.rate("discount", year))
    )
    label = f"Discount index at the {'middle' if middle else 'start'} of the year priced"
    start = page.line(label, start, FACTOR)
    return _factors(
        page,
        patterns,
        lambda age: (
            pricing.index("inflation", year + age) / pricing.index("discount", year + age) * start
        ),
    )


def _at_one_rate(
    page: Page, pricing: Pricing, patterns: Sequence[NewYear], superimposed: Cell
) -> Box:
    """Inflation after the first year's payments, and discounting of them all."""
    page.part("Inflation and discounting")
    wages, discount = pricing.rate("inflation"), pricing.rate("discount", pricing.years_to_price)
    both = 1 + wages + superimposed if pricing.is_added else (1 + wages) * (1 + superimposed)
    growth = page.line("Growth in each year", both, FACTOR, "Wage and superimposed inflation.")
    return _factors(page, patterns, lambda age: growth**age / (1 + discount) ** (age + 0.5))


def _factors(page: Page, patterns: Sequence[NewYear], factor: Callable[[int], Term]) -> Box:
    ages = range(max(len(each.payments) for each in patterns))
    block = Block(page, "Years since the accident year", labels(ages), {0: "Factor"}, FACTOR)
    return Box(block.put(age, 0, factor(age)) for age in ages)


def _trend(
    pricing: Pricing, superimposed: Cell, wage_years: Term, superimposed_years: Term
) -> Term:
    wages = 1 + pricing.rate("inflation")
    added = pricing.is_added and pricing.basis.conventions.superimposed == "by_group"
    return wages**wage_years * (1 + superimposed / (wages if added else 1)) ** superimposed_years
