"""Curves: adopted values carried on past the last column of the triangle."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.tails import Tail
from scheme_review.valuation.tails import curve_length
from scheme_review.workbook.formula import Cell, Term, choose, divide
from scheme_review.workbook.live.projections import full_horizon
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import FACTOR, WHOLE, Block, Input, Page


@dataclass(frozen=True)
class Curve:
    """Cells by age, where age 0 is the accident year. If it is `endless` the last one repeats."""

    cells: Sequence[Cell]
    endless: bool

    def at(self, age: int) -> Term:
        return self.cells[age] if age < len(self.cells) else self.cells[-1] if self.endless else 0

    def horizon(self, portfolio: Portfolio) -> int:
        """The years until the latest accident year has run off."""
        longest = full_horizon(portfolio)
        return longest if self.endless else max(min(len(self.cells) - 1, longest), 1)


def repeat_last(adopted: Mapping[int, Cell], developments: range, age: int) -> Term:
    """The value adopted at an age, or failing that at the last age before it that has one."""
    oldest_first = developments[: age + 1]
    return next((adopted[d] for d in reversed(oldest_first) if d in adopted), 0)


def with_tail(
    page: Page,
    grid: Grid,
    adopted: Mapping[int, Cell],
    tail: Tail | Literal["none"] | None,
    number: str,
) -> Curve:
    """The curve of a payment pattern, whose tail falls away geometrically."""
    first, columns = grid.developments[0], len(grid.developments)
    tail = tail if isinstance(tail, Tail) else Tail()
    if tail.after is None and not (grid.open_ended and columns > 1):
        return Curve([adopted[d] for d in grid.developments], endless=False)
    start = first + columns - 1 if tail.after is None else tail.after + 1
    years = first + curve_length(columns) - start
    if tail.until is not None:
        years = min(max(tail.until - start + 1, 1), years)
    page.heading(
        "Tail",
        f"From development {start} each year is the one before times the decay. "
        f"{tail.reason or ''}",
    )
    opening, decay = _tail_settings(page, tail, adopted, start, years, number)
    developments = {d: str(d) for d in range(first, start + years)}
    block = Block(page, "Development", {"curve": "With the tail"}, developments, number, ("row",))
    cells = [block.put("curve", d, adopted[d]) for d in range(first, start)]
    cells.append(block.put("curve", start, opening))
    for development in range(start + 1, start + years):
        cells.append(block.put("curve", development, cells[-1] * decay))
    return Curve(cells, endless=tail.until is None)


def _tail_settings(
    page: Page, tail: Tail, adopted: Mapping[int, Cell], start: int, years: int, number: str
) -> tuple[Term, Cell]:
    """The tail's first value, and its decay."""
    last = adopted[start - 1]
    if tail.after is not None and tail.total is None:
        decay = page.line("Decay", Input(tail.decay or 0.0), FACTOR)
        return last * decay, decay
    if tail.total is None:
        whole = page.line("Tail total", adopted[start], number, "The open-ended column's value.")
    else:
        whole = page.line("Tail total", Input(tail.total), number)
    if tail.decay is None:
        note = "The rate at which the total continues from the year before it, if there is one."
        joined = choose(whole * last > 0, whole / (whole + last), 0)
        decay = page.line("Decay", joined, FACTOR, note)
    else:
        decay = page.line("Decay", Input(tail.decay), FACTOR)
    spread = page.line("Years in the tail", years, WHOLE, "The total is spread over these.")
    return divide(whole * (1 - decay), 1 - decay**spread, whole / spread), decay
