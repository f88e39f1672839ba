"""The chain ladder, for claim numbers and for payments."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from scheme_review.review.selection import Selection
from scheme_review.review.tails import TailFactor
from scheme_review.workbook.formula import Cell, Term
from scheme_review.workbook.live.selections import Ratio, adopt
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import FACTOR, Block, Input, Page


@dataclass(frozen=True)
class Developed:
    """Running totals by accident period: the latest, then one for each period ahead."""

    totals: Mapping[int, list[Cell]]
    periods: int

    def at(self, accident_period: int, ahead: int) -> Cell:
        return self.totals[accident_period][min(ahead, self.periods)]


def link_ratios(page: Page, totals: Grid, select: Mapping[str, Selection]) -> dict[int, Cell]:
    page.heading(
        "Development factors",
        "Each running total over the same accident period's total one period before.",
    )
    return adopt(page, Ratio(totals, totals.previous(), FACTOR, neutral=1.0), select)


def develop(
    page: Page,
    totals: Grid,
    factors: Mapping[int, Cell],
    tail: TailFactor | Literal["none"] | None,
    longest: int,
    label: Callable[[int], str],
    number: str,
) -> Developed:
    """Carry each accident period's total forward, for no more than `longest` periods."""
    to_date, first, last = totals.to_date(), totals.developments[0], totals.developments[-1]
    if isinstance(tail, TailFactor):
        oldest = totals.latest - min(to_date, default=totals.latest)
        beyond = range(last + 1, max(first + oldest + longest if tail.decay else 0, last + 1) + 1)
        factors = {**factors, **_tail_factors(page, tail, beyond)}
    periods = max(min(max(factors, default=first) - first, longest), 1)
    page.heading(
        "Projected running totals",
        "Each total is the one before times the factor into that development period. "
        "An accident period whose total is not known in full is not projected.",
    )
    rows = {accident_period: label(accident_period) for accident_period in to_date}
    columns = {k: label(totals.latest + k) if k else "To date" for k in range(periods + 1)}
    block = Block(page, "Accident period, by period end", rows, columns, number)
    for row, latest in to_date.items():
        cell = block.put(row, 0, latest)
        for ahead in range(1, periods + 1):
            cell = block.put(row, ahead, cell * factors.get(first + totals.latest - row + ahead, 1))
    return Developed({row: list(block.across(row).values()) for row in rows}, periods)


def _tail_factors(page: Page, tail: TailFactor, developments: range) -> dict[int, Cell]:
    page.heading("Tail", f"Development beyond the triangle's last column. {tail.reason}")
    factor = page.line("Tail factor", Input(tail.factor), FACTOR)
    if not tail.decay:
        return {developments[0]: factor}
    decay = page.line("Decay", Input(tail.decay), FACTOR, "Each period's part over the last one's.")
    rows = {"reached": "Part of the tail factor reached", "factor": "Factor"}
    columns = {development: str(development) for development in developments}
    block = Block(page, "Development", rows, columns, FACTOR, ("row",))
    before: Term = 1
    for development in developments:
        reached = block.put("reached", development, factor - (factor - before) * decay)
        block.put("factor", development, reached / before)
        before = reached
    return block.across("factor")
