"""Triangles of cells."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from scheme_review.workbook.formula import Cell, Term
from scheme_review.workbook.page import MONEY, Block, Input, Page

Place = tuple[int, int]  # A financial year or quarter, and a development period.


@dataclass(frozen=True, eq=False)
class Grid:
    """A triangle on a sheet, laid out as `Triangle` is. What is unknown has no cell.

    `brought` has the running totals that a file gives, where its increments do not make them.
    """

    periods: Mapping[int, str]
    developments: range
    cells: Mapping[Place, Cell]
    open_ended: bool = False
    periods_a_year: int = 1
    label: Callable[[int], str] = str  # Of any year or quarter.
    brought: Mapping[Place, Cell] = field(default_factory=dict)

    @property
    def latest(self) -> int:
        return max(self.periods)

    @property
    def headings(self) -> dict[int, str]:
        last = self.developments[-1]
        return {d: f"{d}+" if self.open_ended and d == last else str(d) for d in self.developments}

    @property
    def corner(self) -> str:
        return f"{'Financial year' if self.periods_a_year == 1 else 'Quarter'}, by development"

    @property
    def last_age(self) -> int:
        return len(self.developments) - 1

    def column(self, age: int) -> dict[int, Cell]:
        """By period. A negative age counts back from the last column."""
        development = self.developments[age]
        return {
            p: self.cells[p, development] for p in self.periods if (p, development) in self.cells
        }

    def accident_period(self, place: Place) -> int:
        return place[0] - place[1] + self.developments[0]

    def like(self, page: Page, number: str, contents: Mapping[Place, Term | Input]) -> Grid:
        """Write another triangle of this shape."""
        block = self.block(page, number, min(contents, default=(self.latest,))[0])
        cells = {at: block.put(*at, each) for at, each in contents.items()}
        return replace(self, cells=cells, brought={})

    def block(self, page: Page, number: str, first: int, *more: tuple[str, str]) -> Block:
        """Room for this triangle from one period on, and for more rows beneath it."""
        periods = [(period, label) for period, label in self.periods.items() if period >= first]
        return Block(page, self.corner, dict([*periods, *more]), self.headings, number)

    def previous(self) -> dict[Place, Cell]:
        """For each place, the same accident period's cell one period before."""
        moved = {(period + 1, d + 1): cell for (period, d), cell in self.cells.items()}
        return {
            (p, d): c for (p, d), c in moved.items() if p <= self.latest and d in self.developments
        }

    def diagonal(self) -> dict[int, Cell]:
        """The latest period's cells, by accident period."""
        return {self.accident_period(at): c for at, c in self.cells.items() if at[0] == self.latest}

    def to_date(self) -> dict[int, Cell]:
        """The latest of each accident period's running totals, oldest first."""
        last = self.developments[-1]
        ended = {self.accident_period(at): c for at, c in self.cells.items() if at[1] == last}
        return dict(sorted((ended | self.diagonal()).items()))


def cumulative(
    page: Page, grid: Grid, opening: Mapping[int, Cell] | None = None, number: str = MONEY
) -> Grid:
    """Running totals. `opening` holds each accident period's total before the first row."""
    first = min(grid.periods)
    block = grid.block(page, number, min({**grid.cells, **grid.brought}, default=(grid.latest,))[0])
    for place, cell in grid.brought.items():
        block.put(*place, cell)
    for (period, development), cell in sorted(grid.cells.items()):
        before: Term | None = block.cells.get((period - 1, development - 1))
        if development == grid.developments[0]:
            before = 0
        elif period == first and opening and not grid.brought:
            before = opening.get(grid.accident_period((period, development)))
        if before is not None:
            block.put(period, development, before + cell)
    return replace(grid, cells=block.cells)


def opening_balances(page: Page, closing: Grid) -> Grid:
    """A balance at the start of each year. The open-ended column keeps its own as well."""
    first, last = closing.developments[0], closing.developments[-1]
    opening: dict[Place, Term] = {(period, first): 0 for period in closing.periods}
    opening |= closing.previous()
    for period in list(closing.periods)[1:] if closing.open_ended else ():
        younger, own = opening.pop((period, last), None), closing.cells.get((period - 1, last))
        if younger is not None and own is not None:
            opening[period, last] = younger + own
    return closing.like(page, MONEY, opening)


def combine(first: Grid, second: Grid, how: Callable[[Cell, Cell], Term]) -> dict[Place, Term]:
    """Join two triangles cell by cell, where both are known."""
    return {
        at: how(cell, second.cells[at]) for at, cell in first.cells.items() if at in second.cells
    }
