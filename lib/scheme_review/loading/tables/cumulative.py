"""Files of running totals: noticing them, and turning them into increments."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from scheme_review.loading.cells.cells import Cell
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.measures import words_of
from scheme_review.review.triangle import Triangle

SETTLED = ("claims_settled_", "settled_cost_")  # These rise with development by nature.
FEWEST_STEPS = 3  # With fewer, a rise in every one says nothing.
CONVINCING_STEPS = 15  # A triangle of six years.
SMALL_FALL = 0.95  # Recoveries can take a little off a running total.
AVERAGE_FALL = 0.05  # Over all steps. Increments that die away lose far more.


@dataclass(frozen=True, eq=False)
class WithOpeningTotals(Triangle):
    """Increments that remember their running totals, which began before the first row."""

    totals: pd.DataFrame = field(default_factory=pd.DataFrame)

    def cumulative(self, opening: pd.Series | None = None) -> Triangle:
        return Triangle(self.totals, "cumulative", self.open_ended, self.period)

    def with_cells(self, cells: pd.DataFrame) -> Triangle:
        """The totals hold only for the same figures: there is no indexing what has no date."""
        if cells.equals(self.cells.iloc[: len(cells)]):
            return replace(self, cells=cells, totals=self.totals.iloc[: len(cells)])
        return Triangle(cells, self.kind, self.open_ended, self.period)


def looks_cumulative(triangle: Triangle) -> bool:
    """Increments die away with development. Running totals grow, and fall seldom and little."""
    growth = growth_steps(triangle)
    if len(growth) < FEWEST_STEPS or not (growth > 1 / SMALL_FALL).any():
        return False
    shallow = (1 - growth).clip(0, 1).mean() <= AVERAGE_FALL
    return bool(shallow and (growth >= SMALL_FALL).mean() >= 2 / 3) or _hardly_falls(growth)


def never_dies_away(triangle: Triangle) -> bool:
    """Incurred cost and counts may drift down, but as running totals they never halve."""
    growth = growth_steps(triangle)
    return bool(len(growth) and (growth > 0.5).mean() >= 0.95 and np.median(growth) >= SMALL_FALL)


def mostly_falls(triangle: Triangle) -> bool:
    growth = growth_steps(triangle)
    return bool(len(growth) >= FEWEST_STEPS and (growth < SMALL_FALL).mean() > 0.5)


def _hardly_falls(growth: np.ndarray) -> bool:
    return bool((growth >= SMALL_FALL).mean() >= 0.95)


def says_cumulative(labels: Iterable[Cell]) -> bool | None:
    """What the nearest label to speak of it says."""
    for words in (words_of(cell.text) for cell in labels):
        if re.search(r"\b(incr|incremental|increments|(non|not) cumulative|movements?)\b", words):
            return False
        if re.search(r"\b(cum|cumul\w*|to date|ptd)\b", words):
            return True
    return None


def check_incremental(sheet: Sheet, triangle: Triangle, name: str) -> None:
    """For a file that `review.yml` says nothing about."""
    says_so = re.compile(r"(?<!non-)(?<!not )\bcumulative", re.IGNORECASE)
    declare = f"If they are: {sheet.setting('cumulative: true')}. If not, put cumulative: false."
    if looks_cumulative(triangle) and not name.removeprefix("current_values/").startswith(SETTLED):
        growth = growth_steps(triangle)
        problem = sheet.problem(
            f"The figures look cumulative: they seldom fall with development. {declare}"
        )
        sure = len(growth) >= CONVINCING_STEPS and _hardly_falls(growth)
        (sheet.findings.errors if sure else sheet.findings.warnings).append(problem)
    elif cell := next((c for c in (*sheet.header, *sheet.remarks) if says_so.search(c.text)), None):
        message = f"This suggests that the figures are cumulative. {declare}"
        sheet.findings.warnings.append(cell.problem(message))


def as_increments(sheet: Sheet, triangle: Triangle, is_money: bool) -> Triangle:
    if triangle.kind != "cumulative":
        return triangle
    warnings = sheet.findings.warnings
    if mostly_falls(triangle):
        message = "review.yml says that this is cumulative, but most of its figures fall. Check it."
        warnings.append(sheet.problem(message))
    if _pools_older_totals(triangle):
        message = (
            "The open-ended column is read as the total to date of all the years that it pools."
        )
        warnings.append(sheet.problem(message))
        cells = triangle.cells.copy()
        cells.iloc[:, -1] -= cells.iloc[:, -1].shift(fill_value=0.0).fillna(0.0)
        if triangle.cells.iloc[0].notna().iloc[-1]:
            cells.iloc[0, -1] = np.nan
        triangle = triangle.with_cells(cells)
    increments = triangle.incremental()
    if not (increments.cells.isna() & triangle.cells.notna()).any(axis=None):
        return increments
    if is_money:
        message = (
            "Its first totals include earlier years' payments, which cannot be dated or indexed. "
            "Only the later increments are used wherever dates matter."
        )
        warnings.append(sheet.problem(message))
    return WithOpeningTotals(
        increments.cells, "incremental", triangle.open_ended, triangle.period, totals=triangle.cells
    )


def growth_steps(triangle: Triangle) -> np.ndarray:
    """Each figure over the same accident period's figure before it, where there is one."""
    columns = slice(1, -1 if triangle.open_ended else None)
    after, before = (t.to_numpy()[:, columns] for t in (triangle.cells, triangle.previous()))
    usable = ~np.isnan(after + before) & (before != 0)
    with np.errstate(over="ignore"):
        return np.asarray(after[usable] / before[usable])


def _pools_older_totals(triangle: Triangle) -> bool:
    """Does the open-ended column carry its own total forward, as well as the joining year's?"""
    if not triangle.open_ended:
        return False
    last = triangle.cells.iloc[:, -1]
    alone = last - triangle.previous().iloc[:, -1]
    pooled = (alone - last.shift()).dropna()
    return bool(
        pooled.abs().sum() < alone[pooled.index].abs().sum() and (pooled.sum() * last.sum() >= 0)
    )
