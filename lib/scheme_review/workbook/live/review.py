"""All the live sheets of a review."""

from __future__ import annotations

from scheme_review.pricing.forecast import premium_basis
from scheme_review.review.review import Review
from scheme_review.valuation.tails import RUN_OFF_YEARS
from scheme_review.workbook.book import Book, Entry
from scheme_review.workbook.live.economy import write_economy
from scheme_review.workbook.live.premium.rate import write_premium
from scheme_review.workbook.live.projections import full_horizon
from scheme_review.workbook.live.sheets import Sheets
from scheme_review.workbook.live.valuation import write_valuation
from scheme_review.workbook.page import Page


def write_live(book: Book, review: Review) -> list[tuple[str, list[Entry]]]:
    """Write the live sheets, and return their parts of the index."""
    priced = "premium" in review.bases
    if not (review.valued or priced):
        return []
    page = Page(book, "Economy", "Discount and inflation rates", "Every portfolio uses these.")
    horizons = [full_horizon(portfolio) for portfolio in review.valued]
    if priced:
        horizons.append(
            premium_basis(review).years_ahead + RUN_OFF_YEARS * bool(review.insured.groups)
        )
    economy = write_economy(page, review.insured.economic, max(horizons))
    for of, rates in economy.rates.items():
        book.name(f"{of}_rates", rates[1], rates[max(horizons)])
    parts = [("Live: economic basis", [page])]
    for portfolio in review.portfolios.values():
        sheets = Sheets(book, review.description, portfolio)
        valuation = write_valuation(sheets, economy) if portfolio.groups else None
        if priced and portfolio is review.insured:
            write_premium(sheets, review, economy, valuation)
        parts += [(f"Live: {portfolio.name}", sheets.pages)] * bool(sheets.pages)
    return [(title, [page.finish() for page in pages]) for title, pages in parts]
