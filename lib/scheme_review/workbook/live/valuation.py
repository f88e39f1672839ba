"""Each portfolio's whole valuation, sheet by sheet."""

from __future__ import annotations

from collections.abc import Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from scheme_review.review.description import Description
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.workbook.book import Book, Entry
from scheme_review.workbook.formula import Cell, Term
from scheme_review.workbook.live.allowances import large_claim_cash
from scheme_review.workbook.live.counts import Counts, count_claims
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import Economy, write_economy
from scheme_review.workbook.live.models import estimate_group
from scheme_review.workbook.live.projections import Projection, by_year_ahead, full_horizon
from scheme_review.workbook.live.provision import summarise
from scheme_review.workbook.page import FACTOR, Page


def write_valuations(book: Book, review: Review) -> list[tuple[str, list[Entry]]]:
    """Write the live sheets, and return their parts of the index."""
    if not review.valued:
        return []
    page = Page(book, "Economy", "Discount and inflation rates", "Every portfolio uses these.")
    horizon = max(full_horizon(portfolio) for portfolio in review.valued)
    economy = write_economy(page, review.valued[0].economic, horizon)
    for of, rates in economy.rates.items():
        _name(book, f"{of}_rates", rates[1], rates[horizon])
    return [("Live valuation: economic basis", [page.finish()])] + [
        (f"Live valuation: {each.name}", _write_portfolio(book, review.description, each, economy))
        for each in review.valued
    ]


def _write_portfolio(
    book: Book, description: Description, portfolio: Portfolio, economy: Economy
) -> list[Entry]:
    pages: list[Page] = []

    def add_page(name: str, title: str, note: str) -> Page:
        # Sheets are named by keys, which are short and plain, as formulas have to repeat them.
        words = f"{portfolio.key[:15]} {name}".replace("_", " ").capitalize()
        pages.append(Page(book, words, f"{portfolio.name}: {title}", note))
        return pages[-1]

    unit = f"Amounts are in {description.currency}."
    summary = add_page("summary", "Provision", unit)
    data = Data(
        add_page("data", "Data", f"An empty cell is unknown. {unit}"), portfolio, description
    )
    counts = Counts({}, {})
    if portfolio.basis.claims:
        note = "The claims that the payment models are measured against."
        counts = count_claims(add_page("claims", "Claim numbers", note), data)
    note = f"From past payments to future cash flows in current values. {unit}"
    parts = [
        (name, estimate_group(add_page(key, name, note), data, counts, economy, key))
        for key, name in portfolio.groups.items()
    ]
    page = add_page("cash flows", "Cash flows", f"Payments fall in the middle of each year. {unit}")
    if basis := portfolio.basis.large_claims:
        parts.append(("Large claims", large_claim_cash(page, data, basis)))
    measures = _cash_flows(page, portfolio, economy, [cash for _, cash in parts])
    for name, cell in summarise(summary, portfolio, measures, parts).items():
        _name(book, f"{portfolio.key}_{name}", cell, cell)
    return [page.finish() for page in pages]


def _cash_flows(
    page: Page, portfolio: Portfolio, economy: Economy, parts: Sequence[Projection]
) -> dict[str, Projection]:
    horizon = max(len(cash.ahead) for cash in parts)

    def index(of: str) -> dict[int, Cell]:
        label = f"{of.capitalize()} index"
        block = by_year_ahead(page, portfolio, [label], horizon, FACTOR)
        return {k: block.put(label, k, economy.indexes[of][k]) for k in range(1, horizon + 1)}

    def discount(year: int, ahead: int) -> Term:
        cash = inflated.block.cells.get((year, ahead))
        return cash / interest[ahead] if cash else 0

    page.heading("In current values", "Every group's payments, and any on large claims.")
    current = Projection(page, portfolio, horizon)
    current.fill(lambda year, ahead: sum(cash.at(year, ahead) for cash in parts))
    page.heading("Inflated", "Current values times the inflation index.")
    wages = index("inflation")
    inflated = Projection(page, portfolio, horizon)
    inflated.fill(lambda year, ahead: current.at(year, ahead) * wages[ahead])
    page.heading("Discounted", "Inflated payments over the discount index.")
    interest = index("discount")
    discounted = Projection(page, portfolio, horizon).fill(discount)
    return {"Current": current, "Inflated": inflated, "Discounted": discounted}


def _name(book: Book, name: str, first: Cell, last: Cell) -> None:
    start, end = (xl_rowcol_to_cell(cell.row, cell.column, True, True) for cell in (first, last))
    book.workbook.define_name(name, f"={first.sheet}{start}" + f":{end}" * (first is not last))
