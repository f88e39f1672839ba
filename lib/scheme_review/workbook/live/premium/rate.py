"""The premium sheet: from claims and their size to the rate."""

from __future__ import annotations

from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.review.review import Review
from scheme_review.workbook.formula import Cell, Term, divide, rounded
from scheme_review.workbook.live.economy import Economy
from scheme_review.workbook.live.premium.expenses import expense_rate
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.live.premium.size import discounted_size
from scheme_review.workbook.live.premium.volume import project_claims, project_wages, units
from scheme_review.workbook.live.sheets import Sheets
from scheme_review.workbook.live.valuation import Valuation
from scheme_review.workbook.page import COUNT, FACTOR, MONEY, PERCENT, Input

RATE = "0.0000%"
RESULT_ROWS = 13  # Kept at the top of the sheet, and filled once the rest is worked out.


def write_premium(
    sheets: Sheets, review: Review, economy: Economy, valuation: Valuation | None
) -> None:
    basis = premium_basis(review)
    note = f"For {review.year + basis.years_ahead}. Amounts are in {review.description.currency}."
    page = sheets.add("premium", "Premium rate", note)
    top = page.row
    page.row += RESULT_ROWS
    given = {"discount": basis.discount, "inflation": basis.trend.inflation}
    note = "It takes the place of that forward curve."
    own = {
        of: page.line(f"{of.capitalize()} rate", Input(rate), PERCENT, note)
        for of, rate in given.items()
        if rate is not None
    }
    data = valuation.data if valuation else sheets.add_data()
    pricing = Pricing(review, basis, page, data, economy, own, valuation)
    wages, past = project_wages(pricing), units(pricing)
    claims = project_claims(pricing, wages, past)
    size = discounted_size(sheets, pricing, past)
    loss_ratio = _loss_ratio(pricing)
    reform = _reform(pricing, loss_ratio)
    end, page.row = page.row, top
    for name, cell in _result(pricing, claims, size, loss_ratio, reform, wages.projected).items():
        sheets.book.name(name, cell)
    page.row = end


def _result(
    pricing: Pricing, claims: Term, size: Term, loss_ratio: Term, reform: Term, wages: Term | None
) -> dict[str, Cell]:
    """Returns the cells that take defined names."""
    page, drivers = pricing.page, forecast(pricing.review)
    page.heading("From claims to the premium", "")
    claims = page.line("Number of claims", claims, COUNT)
    size = page.line("Discounted size", size, MONEY, "With any loadings.")
    cost = page.line("Risk cost", claims * size, MONEY, style="subtotal")
    premium = cost / page.line("Target loss ratio", loss_ratio, PERCENT)
    if reform != 0:
        premium *= 1 + page.line("Change from the reform", reform, PERCENT)
    named = {
        "premium": page.line(
            "Premium", premium, MONEY, style="total" if wages is None else "subtotal"
        )
    }
    result, reported, number, label = named["premium"], drivers.premium, MONEY, "Premium"
    if wages is not None and drivers.wages:
        rate = divide(result, page.line("Wages", wages, MONEY, "With growth and inflation."))
        result = named["premium_rate"] = page.line("Premium rate", rate, RATE, style="total")
        reported, number, label = drivers.rate, RATE, "Rate"
    page.row += 1
    in_report = page.line(f"{label} in the report", reported, number)
    page.line("Difference", result - in_report, number, "Nil until an input is changed.")
    return named


def _loss_ratio(pricing: Pricing) -> Cell:
    """Risk cost over premium, before any reform."""
    page, basis = pricing.page, pricing.basis
    page.part("Expenses and margin")
    expenses = page.line("Expenses and levies", expense_rate(pricing), PERCENT, style="subtotal")
    margin = page.line("Margin", Input(basis.margin or 0.0), PERCENT)
    note = "Earned on premium before it is needed. It is negative where premium is late."
    years = page.line("Years of interest", Input(basis.interest_years), FACTOR, note)
    ratio = (1 - expenses - margin) * (
        1 + pricing.rate("discount", pricing.years_to_price)
    ) ** years
    if basis.loss_ratio_decimals is None:
        return page.line("Loss ratio", ratio, PERCENT)
    return page.line("Loss ratio", rounded(ratio, basis.loss_ratio_decimals), PERCENT, "Rounded.")


def _reform(pricing: Pricing, loss_ratio: Cell) -> Term:
    """Its effect on premium: on all of the risk cost, and on part of the loadings."""
    page, reform = pricing.page, pricing.basis.reform
    if reform is None:
        return 0
    page.heading(f"Reform: {reform.name}", "")
    change = page.line("Change in risk cost", Input(reform.risk_cost_change), PERCENT)
    note = "The part of the expenses and margin that grows with the cost."
    share = page.line("Share of loadings", Input(reform.loadings_share), PERCENT, note)
    return change * (loss_ratio + share * (1 - loss_ratio))
