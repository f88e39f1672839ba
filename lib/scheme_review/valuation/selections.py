"""Observed ratios by financial and development year, and the values adopted from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.review.fields import entry_at
from scheme_review.review.selection import Selection


@dataclass(frozen=True, eq=False)
class Ratio:
    """A numerator over a denominator, kept apart so that averages can be weighted.

    `neutral` is adopted where an average has nothing to work on. A ratio to what stood
    `a_period_before` has no value in the accident period itself.
    """

    numerator: pd.DataFrame
    denominator: pd.DataFrame
    neutral: float = 0.0
    periods_a_year: int = 1
    a_period_before: bool = False

    @property
    def developments(self) -> pd.Index:
        """The columns that can have a value."""
        return self.numerator.columns[int(self.a_period_before) :]

    @property
    def observed(self) -> pd.DataFrame:
        denominator = self.denominator.reindex_like(self.numerator)
        return (self.numerator / denominator.where(denominator != 0)).dropna(how="all")

    def averages(self, years: int | None = None) -> pd.Series:
        """The weighted average of the last `years` (by default all) in each column."""
        rule = Selection(average=years or "all")
        columns = self.numerator.columns
        cells = _cells(self)
        return pd.Series([_average(self, cells, rule, columns == d) for d in columns], columns)


@dataclass(frozen=True, eq=False)
class Adopted:
    """The value adopted at each development period, and the selection behind it."""

    ratio: Ratio
    values: pd.Series
    selections: Mapping[int, Selection]
    without_data: tuple[int, ...] = ()


def adopt(ratio: Ratio, select: Mapping[str, Selection], superimposed: float = 0.0) -> Adopted:
    """Apply the basis's selections. A column that none covers is left unknown, for the tail."""
    columns = ratio.numerator.columns
    cells = _cells(ratio)
    values, selections, without_data = {}, {}, []
    for development in columns:
        if (entry := entry_at(select, development)) is None:
            continue
        periods, selection = entry
        selections[development] = selection
        if selection.values is not None:
            value = selection.values[development - periods.start]
        elif selection.value is not None:
            value = selection.value
        else:
            pooled = (columns >= periods.start) & (columns < periods.stop)
            chosen = pooled if selection.pooled else columns == development
            uplift = superimposed if selection.uplift == "superimposed" else selection.uplift
            value = _average(ratio, cells, selection, chosen) * (1 + (uplift or 0.0))
        if np.isnan(value) and development in ratio.developments:
            without_data.append(development)
        values[development] = ratio.neutral if np.isnan(value) else value
    adopted = pd.Series(values, dtype=float).reindex(columns)
    return Adopted(ratio, adopted, selections, tuple(without_data))


def _cells(ratio: Ratio) -> tuple[np.ndarray, np.ndarray]:
    return ratio.numerator.to_numpy(), ratio.denominator.reindex_like(ratio.numerator).to_numpy()


def _average(
    ratio: Ratio, cells: tuple[np.ndarray, np.ndarray], rule: Selection, columns: np.ndarray
) -> float:
    used = _cells_used(ratio, rule) & columns & ~np.isnan(cells[0] + cells[1])
    top, bottom = cells[0][used], cells[1][used]
    if rule.simple or rule.without_extremes:
        top, bottom = top[bottom != 0], bottom[bottom != 0]
    if rule.without_extremes and len(top) > 2:
        middle = np.argsort(top / bottom, kind="stable")[1:-1]
        top, bottom = top[middle], bottom[middle]
    if rule.simple:
        return float(np.mean(top / bottom)) if len(top) else np.nan
    return float(top.sum() / bottom.sum()) if bottom.sum() else np.nan


def _cells_used(ratio: Ratio, rule: Selection) -> np.ndarray:
    """The window is fixed first, so leaving out a year does not pull in an older one."""
    periods = ratio.numerator.index.to_numpy()[:, None]
    developments = ratio.numerator.columns.to_numpy()
    used = np.ones(ratio.numerator.shape, dtype=bool)
    if isinstance(rule.average, int):
        used &= periods > periods[-1] - rule.average * ratio.periods_a_year
    years = periods // ratio.periods_a_year
    for year in rule.without_years:
        used &= years != year
    for year in rule.without_accident_years:
        used &= (periods - (developments - developments[0])) // ratio.periods_a_year != year
    for cell in rule.without_cells:
        used &= (years != cell.year) | (developments != cell.development)
    return used
