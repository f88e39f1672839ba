"""Payments per claim settled: one pattern sets the cost and a second sets its timing."""

from __future__ import annotations

from collections.abc import Mapping

from scheme_review.review.portfolio import claims_file
from scheme_review.valuation.models.settlements import PerClaimSettled
from scheme_review.workbook.formula import (
    Cell,
    Term,
    choose,
    divide,
    larger,
    over,
    sum_product,
    total,
)
from scheme_review.workbook.live.group import Group
from scheme_review.workbook.live.projections import Projection, by_accident_year, full_horizon
from scheme_review.workbook.live.selections import Ratio, adopt
from scheme_review.workbook.live.tails import Curve, repeat_last, with_tail
from scheme_review.workbook.live.triangles import Grid, cumulative
from scheme_review.workbook.page import COUNT, MONEY, PERCENT, Block

LEFT = "Pattern left"


def project(group: Group, model: PerClaimSettled, superimposed: Cell) -> Projection:
    page, portfolio = group.page, group.portfolio
    settled, cost = group.data.yearly(f"claims_settled_{model.claims}"), _settled_cost(group)
    page.heading("Average settlement sizes", "The cost of the claims settled, over their number.")
    sizes = adopt(page, Ratio(cost, settled.cells, MONEY), model.select, superimposed)
    settling, paying = _patterns(group, model, settled, sizes)
    page.heading("Claims settled to date", "Running totals of the claims settled.")
    settled_to_date = cumulative(page, settled).to_date()
    settlements = _settlements(group, model, settled_to_date, settling)

    def costs(year: int, ahead: int) -> Term:
        size = repeat_last(sizes, cost.developments, portfolio.year - year + ahead)
        return settlements.at(year, ahead) * size

    page.heading("Cost of future settlements", "Claims settled times the size adopted.")
    future_cost = Projection(page, portfolio, len(settlements.ahead)).fill(costs)
    outstanding = _outstanding(group, model, cost, settled_to_date, future_cost)
    return _spread(group, "Projected payments", outstanding, "Outstanding", paying, MONEY)


def _settled_cost(group: Group) -> Grid:
    """Whole costs by the year settled, in current values. Payments stand in if there is none."""
    name, triangles = f"settled_cost_{group.key}", group.portfolio.triangles
    given = name in triangles or f"current_values/{name}" in triangles
    return group.data.current_values(group.page, name) if given else group.payments


def _patterns(
    group: Group, model: PerClaimSettled, settled: Grid, sizes: Mapping[int, Cell]
) -> tuple[Curve, Curve]:
    """When claims settle, and when they are paid."""
    page, payments, numbers = group.page, group.payments, group.counts.claims[model.claims]
    incurred = group.incurred_by_cell(numbers, settled)
    page.heading("Settlement pattern", "Claims settled as a share of claims incurred.")
    shares = adopt(page, Ratio(settled, incurred.cells, PERCENT), model.settled.select)
    settling = with_tail(page, settled, shares, model.settled.tail, PERCENT)
    page.heading("Cost incurred", "Each cell's claims incurred, at the average size.")
    note = "The sizes adopted, weighted by the settlement pattern."
    size = page.line("Average size", _average_size(list(sizes.values()), settling), MONEY, note)
    costs = {at: numbers.incurred(payments.accident_period(at)) * size for at in payments.cells}
    cost = payments.like(page, MONEY, costs)
    page.heading("Payment pattern", "Payments as a share of the cost incurred.")
    shares = adopt(page, Ratio(payments, cost.cells, PERCENT), model.paid.select)
    return settling, with_tail(page, payments, shares, model.paid.tail, PERCENT)


def _average_size(sizes: list[Cell], settling: Curve) -> Term:
    shared = min(len(sizes), len(settling.cells))
    early = sum_product(sizes[:shared], settling.cells[:shared])
    return divide(
        early + sizes[-1] * total(settling.cells[shared:]), over("SUM", settling.cells), 0
    )


def _settlements(
    group: Group, model: PerClaimSettled, settled: Mapping[int, Cell], settling: Curve
) -> Projection:
    ultimate = group.counts.claims[model.claims].ultimate
    group.page.heading("Claims to settle", "Ultimate claims less those settled, and at least nil.")
    block = by_accident_year(
        group.page, group.portfolio, ("Ultimate", "Settled", "To settle", LEFT)
    )
    for year in block.rows:
        left: Term = 0
        if year in ultimate and year in settled:
            claims = block.put(year, "Ultimate", ultimate[year], COUNT)
            left = larger(claims - block.put(year, "Settled", settled[year]), 0)
        block.put(year, "To settle", left, COUNT)
    return _spread(group, "Projected settlements", block, "To settle", settling, COUNT)


def _outstanding(
    group: Group,
    model: PerClaimSettled,
    cost: Grid,
    settled: Mapping[int, Cell],
    future_cost: Projection,
) -> Block:
    """The cost of future settlements, less what has been paid on claims not yet settled."""
    page = group.page
    paid = settled_cost = group.paid.to_date()
    if cost is not group.payments:
        page.heading("Settled cost to date", "Running totals of the cost of claims settled.")
        settled_cost = cumulative(page, cost).to_date()
    page.heading("Claims reported to date", "Running totals at the valuation date.")
    reported = cumulative(page, group.data.yearly(claims_file(model.claims))).to_date()
    page.heading(
        "Outstanding",
        "Future cost less part payments, which are the payments to date over the settled cost. "
        "There are none in a year whose reported claims have all settled.",
    )
    columns = ("Future cost", "Part paid", "Outstanding", LEFT)
    block = by_accident_year(page, group.portfolio, columns)
    for year in block.rows:
        part_paid: Term = 0
        if all(year in known for known in (paid, settled_cost, reported, settled)):
            part_paid = choose(reported[year] > settled[year], paid[year] - settled_cost[year], 0)
        whole = block.put(year, "Future cost", future_cost.total(year))
        block.put(year, "Outstanding", whole - block.put(year, "Part paid", part_paid))
    return block


def _spread(
    group: Group, title: str, table: Block, column: str, pattern: Curve, number: str
) -> Projection:
    """Share a column of amounts over the years ahead, by what is left of a pattern."""
    portfolio, amounts = group.portfolio, table.down(column)
    for year in amounts:
        to_come = pattern.cells[portfolio.year - year + 1 :][: full_horizon(portfolio)]
        table.put(year, LEFT, total(to_come), PERCENT)

    def share(year: int, ahead: int) -> Term:
        weighted = amounts[year] * pattern.at(portfolio.year - year + ahead)
        at_once = amounts[year] if ahead == 1 else 0
        return at_once if weighted == 0 else divide(weighted, table.cells[year, LEFT], at_once)

    note = "Shared by the pattern that is left. With none left, it all falls in the first year."
    group.page.heading(title, note)
    return Projection(group.page, portfolio, pattern.horizon(portfolio), number).fill(share)
