"""What the models of one payment group share."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from scheme_review.review.portfolio import Portfolio
from scheme_review.workbook.live.claim_numbers import ClaimNumbers
from scheme_review.workbook.live.counts import Counts
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.triangles import Grid, cumulative
from scheme_review.workbook.page import COUNT, Page


@dataclass(frozen=True, eq=False)
class Group:
    """`payments` are in current values, on the group's own sheet."""

    key: str
    page: Page
    data: Data
    counts: Counts
    payments: Grid

    @property
    def portfolio(self) -> Portfolio:
        return self.data.portfolio

    @cached_property
    def paid(self) -> Grid:
        """Running totals of the payments, written where they are first needed."""
        self.page.heading("Paid to date", "Running totals of the payments in current values.")
        return cumulative(self.page, self.payments)

    def incurred_by_cell(self, numbers: ClaimNumbers, like: Grid) -> Grid:
        self.page.heading("Claims incurred", "The ultimate claims of each cell's accident year.")
        claims = {place: numbers.incurred(like.accident_period(place)) for place in like.cells}
        return like.like(self.page, COUNT, claims)
