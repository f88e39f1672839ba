"""Additions to the modelled estimate: changes in benefits, and large claims."""

from __future__ import annotations

from scheme_review.review.basis import BenefitChange, LargeClaims
from scheme_review.review.years import earlier_as_year
from scheme_review.valuation.large_claims import large_claim_allowance
from scheme_review.workbook.formula import Cell, Term, choose, divide, larger, square_root, total
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import last_year_paid
from scheme_review.workbook.live.group import Group
from scheme_review.workbook.live.projections import Projection, by_accident_year, full_horizon
from scheme_review.workbook.page import PERCENT, WHOLE, Input, Page


def with_benefit_change(group: Group, cash: Projection, change: BenefitChange) -> Projection:
    """Apply a change to the accident years and development years that it affects."""
    page, portfolio = group.page, group.portfolio
    page.part(f"Benefit change: {change.name}")
    base = change.share_of.replace("_", " ")
    rate = page.line("Change", Input(change.change[group.key]), PERCENT, f"A share of {base}.")
    note = f"The part of accident year {change.from_accident_year} that it applies to."
    first_share = page.line("First year's share", Input(change.first_year_share), PERCENT, note)
    shares = {
        year: rate * (first_share if year == change.from_accident_year else 1)
        for year in cash.years
        if year >= change.from_accident_year
    }
    first_ahead = {
        year: change.from_development - portfolio.development_of(year) for year in shares
    }
    if change.share_of == "incurred_cost":
        shares = _shares_of_payments(group, cash, shares, first_ahead, change.from_development)

    def changed(year: int, ahead: int) -> Term:
        affected = year in shares and ahead >= first_ahead[year]
        return cash.at(year, ahead) * (1 + shares[year] if affected else 1)

    page.heading(
        "Payments after the change",
        f"It falls on payments from development {change.from_development} onwards.",
    )
    return Projection(page, portfolio, len(cash.ahead)).fill(changed)


def _shares_of_payments(
    group: Group, cash: Projection, shares: dict[int, Term], first_ahead: dict[int, int], first: int
) -> dict[int, Term]:
    """Turn shares of the whole cost, paid or not, into shares of the payments affected."""
    paid = group.paid.to_date()
    group.page.heading(
        "Change by accident year",
        "The share of paid plus outstanding, and that amount over the future payments affected. "
        "Affected payments already made have borne their part.",
    )
    columns = ("Paid", "Outstanding", "Amount", "Affected", "Made", "Share")
    block = by_accident_year(group.page, group.portfolio, columns)
    for year in sorted(shares.keys() & paid.keys()):
        cost = block.put(year, "Paid", paid[year]) + block.put(
            year, "Outstanding", cash.total(year)
        )
        amount = block.put(year, "Amount", shares[year] * cost)
        affected = block.put(year, "Affected", total(cash.since(year, first_ahead[year])))
        share = divide(amount, affected, 0)
        if first_ahead[year] <= 0:
            made = block.put(year, "Made", _paid_since(group, year, first))
            half = divide(made * (1 + shares[year]) + affected - amount, affected, 0) / 2
            share = choose(made.equals(0), share, square_root(larger(half**2 + share, 0)) - half)
        block.put(year, "Share", share, PERCENT)
    return dict(block.down("Share"))


def _paid_since(group: Group, year: int, development: int) -> Term:
    """An accident year's payments from a development year on."""
    paid, age = group.paid, development - group.portfolio.first_development
    if age <= 0:
        return paid.to_date()[year]
    before = paid.cells.get((year + age - 1, development - 1))
    return 0 if before is None else paid.to_date()[year] - before


def large_claim_cash(page: Page, data: Data, basis: LargeClaims) -> Projection:
    """The allowance in equal yearly amounts, with no superimposed inflation."""
    portfolio, allowance = data.portfolio, large_claim_allowance(data.portfolio)
    given = earlier_as_year(portfolio.tables["large_claims"]["case_estimates"])
    estimates = data.column("Case estimates on large claims", "large_claims", given)
    years = allowance["years"].clip(upper=full_horizon(portfolio)).to_dict()
    page.heading("Allowance for large claims", f"Case estimates times a factor. {basis.reason}")
    block = by_accident_year(page, portfolio, ("Estimates", "Factor", "Years to pay", "Each year"))
    yearly: dict[int, Cell] = {}
    for year in block.rows:
        own = (cell for y, cell in estimates.items() if max(y, portfolio.accident_years[0]) == year)
        amount = block.put(year, "Estimates", total(own))
        factor = block.put(year, "Factor", Input(allowance["factor"][year]), PERCENT)
        spread = block.put(year, "Years to pay", years[year], WHOLE)
        yearly[year] = block.put(year, "Each year", divide(amount * factor, spread, 0))
    last = last_year_paid(portfolio, max(years.values()))

    def payments(year: int, ahead: int) -> Term:
        left = max(years[year] - ahead + 1, 0)
        return yearly[year] * (left if ahead == last else min(left, 1))

    page.heading("Payments on large claims", "Equal amounts, with no superimposed inflation.")
    return Projection(page, portfolio, last).fill(payments)
