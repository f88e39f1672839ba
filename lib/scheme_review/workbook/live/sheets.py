"""A portfolio's live sheets."""

from __future__ import annotations

from dataclasses import dataclass, field

from scheme_review.review.description import Description
from scheme_review.review.portfolio import Portfolio
from scheme_review.workbook.book import Book
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.page import Page


@dataclass(frozen=True, eq=False)
class Sheets:
    book: Book
    description: Description
    portfolio: Portfolio
    pages: list[Page] = field(default_factory=list)

    def add(self, name: str, title: str, note: str) -> Page:
        # Sheets are named by keys, which are short and plain, as formulas have to repeat them.
        words = f"{self.portfolio.key[:15]} {name}".replace("_", " ").capitalize()
        self.pages.append(Page(self.book, words, f"{self.portfolio.name}: {title}", note))
        return self.pages[-1]

    def add_data(self) -> Data:
        note = f"An empty cell is unknown. Amounts are in {self.description.currency}."
        return Data(self.add("data", "Data", note), self.portfolio, self.description)
