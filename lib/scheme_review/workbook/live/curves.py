"""Curves: what is projected at each age, where age 0 is the accident period itself."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import cast

from scheme_review.review.tails import RepeatingTail, RunOn
from scheme_review.workbook.formula import Box, Cell, Term, sum_product, total
from scheme_review.workbook.live.selections import Adopted
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import Block, Page, labels


@dataclass(frozen=True)
class Curve:
    """If it is `endless` the last cell repeats. Its sums need the cells to be in one row."""

    cells: Sequence[Term]
    endless: bool = False

    def at(self, age: int) -> Term:
        return self.cells[age] if age < len(self.cells) else self.cells[-1] if self.endless else 0

    def row(self, first: int = 0, count: int | None = None) -> Box:
        return Box(cast(Sequence[Cell], self.cells[first:][:count]))

    def total(self, first: int, count: int) -> Term:
        """The sum of so many ages, from the `first`."""
        cells = self.row(first, count)
        return total(cells) + self.at(len(self.cells)) * (count - len(cells))

    def weighted(self, weights: Sequence[Cell], first: int) -> Term:
        """The sum of a row of weights times the ages from the `first` on."""
        cells = self.row(first, len(weights))
        within = sum_product(Box(weights[: len(cells)]), cells)
        if not self.endless:
            return within
        return within + total(Box(weights[len(cells) :])) * self.cells[-1]


def repeated(adopted: Adopted) -> Curve:
    """The curve on which the last adopted value applies in every later year."""
    cells: list[Term] = []
    for development in adopted.grid.developments:
        cells.append(adopted.cells.get(development, cells[-1] if cells else 0))
    return Curve(cells, endless=True)


def last_age(adopted: Adopted, tail: RepeatingTail) -> int | None:
    """The last age at which a repeating value applies, if there is one."""
    if isinstance(tail, RunOn):
        return tail.until - adopted.grid.developments[0]
    return adopted.grid.last_age if tail == "none" and not adopted.grid.open_ended else None


def curve_block(page: Page, like: Grid, rows: Iterable[str], ages: int, number: str) -> Block:
    """Rows known by their labels, with a column for each age."""
    columns = {age: str(age + like.developments[0]) for age in range(ages)}
    return Block(page, "Development", labels(rows), columns, number, ("row",))
