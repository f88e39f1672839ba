"""All the live sheets of a review."""

from __future__ import annotations

from scheme_review.review.review import Review
from scheme_review.workbook.book import Book, Entry
from scheme_review.workbook.live.economy import write_economy
from scheme_review.workbook.live.projections import full_horizon
from scheme_review.workbook.live.sheets import Sheets
from scheme_review.workbook.live.valuation import write_valuation
from scheme_review.workbook.page import Page


def write_live(book: Book, review: Review) -> list[tuple[str, list[Entry]]]:
    """Write the live sheets, and return their parts of the index."""
    if not review.valued:
        return []
    page = Page(book, "Economy", "Discount and inflation rates", "Every portfolio uses these.")
    horizon = max(full_horizon(portfolio) for portfolio in review.valued)
    economy = write_economy(page, review.valued[0].economic, horizon)
    for of, rates in economy.rates.items():
        book.name(f"{of}_rates", rates[1], rates[horizon])
    parts = {"Live valuation: economic basis": [page]}
    for portfolio in review.valued:
        sheets = Sheets(book, review.description, portfolio)
        write_valuation(sheets, economy)
        parts[f"Live valuation: {portfolio.name}"] = sheets.pages
    return [(title, [page.finish() for page in pages]) for title, pages in parts.items()]
