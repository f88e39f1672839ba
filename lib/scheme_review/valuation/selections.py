"""Observed ratios by financial and development year, and the values adopted from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from scheme_review.review.fields import OPEN_END, span
from scheme_review.review.paths import Path
from scheme_review.review.selection import Selection
from scheme_review.review.tails import AmountsTail, FactorsTail, RepeatingTail

FURTHEST = 400  # Periods beyond the last column for which a value can be adopted.


@dataclass(frozen=True)
class SelectionSet:
    """Where a basis has one set of selections, and what they are.

    `name` is as in the result keys, such as `weekly.pce_payout`. The first `unused_ages` columns
    have no value. A set that `repeats` goes on at its last value, and any other is a pattern.
    """

    name: str
    path: Path
    select: Mapping[str, Selection]
    label: str
    format: str
    unused_ages: int = 0
    tail: AmountsTail | FactorsTail | RepeatingTail = None
    tail_path: Path = ()
    repeats: bool = False
    is_money: bool = False


@dataclass(frozen=True, eq=False)
class Ratio:
    """A numerator over a denominator, kept apart so that averages can be weighted.

    `neutral` is the value that adds nothing. A ratio to what stood `a_period_before` has no value
    in the accident period itself. `trend` is each financial year's superimposed inflation up to
    the valuation date, which the numerator holds if it is `trended`. The accident years in
    `last_resort` are averaged only where there are no others.
    """

    numerator: pd.DataFrame
    denominator: pd.DataFrame
    neutral: float = 0.0
    periods_a_year: int = 1
    a_period_before: bool = False
    open_ended: bool = False
    trend: pd.Series | None = None
    trended: bool = False
    last_resort: tuple[int, ...] = ()

    @property
    def developments(self) -> pd.Index:
        """The columns that can have a value."""
        return self.numerator.columns[int(self.a_period_before) :]

    @property
    def observed(self) -> pd.DataFrame:
        denominator = self.denominator.reindex_like(self.numerator)
        return (self.numerator / denominator.where(denominator != 0)).dropna(how="all")

    def with_trend(self, trended: bool) -> Ratio:
        """The same ratio with superimposed inflation up to the valuation date, or without."""
        if self.trend is None or trended == self.trended:
            return self
        factors = self.trend.reindex(self.numerator.index) ** (1 if trended else -1)
        return replace(self, numerator=self.numerator.mul(factors, axis=0), trended=trended)

    def averages(self, years: int | None = None) -> pd.Series:
        """The weighted average of the last `years` (by default all) in each column."""
        rule, columns = Selection(average=years or "all"), self.numerator.columns
        return pd.Series([self.average(rule, range(d, d + 1)) for d in columns], columns)

    def average(self, rule: Selection, developments: range) -> float:
        """One average over some columns, or unknown if it has nothing to work on."""
        top, bottom, periods, columns, accident_years = self._cells
        used = (columns >= developments.start) & (columns < developments.stop)
        # The window is fixed first, so leaving out a year does not pull in an older one.
        if isinstance(rule.average, int):
            used &= periods > self.numerator.index[-1] - rule.average * self.periods_a_year
        years = periods // self.periods_a_year
        for year in rule.without_years:
            used &= years != year
        for year in rule.without_accident_years:
            used &= accident_years != year
        for cell in rule.without_cells:
            used &= (years != cell.year) | (columns != cell.development)
        if self.last_resort:
            whole = used & ~np.isin(accident_years, self.last_resort)
            used = whole if bottom[whole].sum() else used
        return _mean(top[used], bottom[used], rule)

    @cached_property
    def _cells(self) -> tuple[np.ndarray, ...]:
        """Each known cell's numerator, denominator, period, development and accident year."""
        table, under = self.numerator, self.denominator
        if not (under.index.equals(table.index) and under.columns.equals(table.columns)):
            under = under.reindex_like(table)
        top, bottom = table.to_numpy(dtype=float), under.to_numpy(dtype=float)
        rows, ages = np.nonzero(~np.isnan(top + bottom))
        periods = table.index.to_numpy()[rows]
        return (
            top[rows, ages],
            bottom[rows, ages],
            periods,
            table.columns.to_numpy()[ages],
            (periods - ages) // self.periods_a_year,
        )


@dataclass(frozen=True, eq=False)
class Adopted:
    """The value adopted at each development period, and the selection behind it.

    Once its tail is added, `curve` has what is projected at every age. `pool_decay` is the
    decay that an open-ended column's own payments show, and `fitted` is a fitted curve.
    """

    ratio: Ratio
    values: pd.Series
    selections: Mapping[int, Selection]
    without_data: tuple[int, ...] = ()
    curve: np.ndarray = field(default_factory=lambda: np.zeros(1))
    pool_decay: float | None = None
    fitted: pd.Series | None = None


def adopt(ratio: Ratio, select: Mapping[str, Selection], superimposed: float = 0.0) -> Adopted:
    """Apply the basis's selections. A column that none covers is left unknown, for the tail."""
    first, last = int(ratio.numerator.columns[0]), int(ratio.numerator.columns[-1])
    if not ratio.open_ended and (furthest := last_selected(select, last)) > last:
        last, wider = furthest, pd.RangeIndex(first, furthest + 1)
        ratio = replace(ratio, numerator=ratio.numerator.reindex(columns=wider))
    values, selections, without_data = np.full(last - first + 1, np.nan), {}, []
    for text, selection in select.items():
        periods = span(text)
        for development in range(max(periods.start, first), min(periods.stop, last + 1)):
            value = _selected(ratio, selection, periods, development, superimposed)
            if np.isnan(value) and development >= first + ratio.a_period_before:
                without_data.append(development)
                all_years = selection.model_copy(update={"average": "all"})
                value = _selected(ratio, all_years, periods, development, superimposed)
            values[development - first] = ratio.neutral if np.isnan(value) else value
            selections[development] = selection
    adopted = pd.Series(values, ratio.numerator.columns)
    return Adopted(ratio, adopted, dict(sorted(selections.items())), tuple(sorted(without_data)))


def last_selected(select: Mapping[str, Selection], last_column: int) -> int:
    """The last column, or a later period that is given a value. An open span reaches no further
    than its start."""
    given = [span(text) for text, selection in select.items() if selection.is_judgement]
    ends = [each.start if each.stop == OPEN_END else each[-1] for each in given]
    return min(max([last_column, *ends]), last_column + FURTHEST)


def _selected(
    ratio: Ratio, selection: Selection, periods: range, development: int, superimposed: float
) -> float:
    if selection.values is not None:
        return selection.values[development - periods.start]
    if selection.value is not None:
        return selection.value
    columns = periods if selection.pooled else range(development, development + 1)
    uplift = superimposed if selection.uplift == "superimposed" else selection.uplift
    # An uplift is the analyst's own way to the valuation date, so it stands in for the trend.
    return (ratio.with_trend(False) if uplift else ratio).average(selection, columns) * (
        1 + (uplift or 0.0)
    )


def _mean(top: np.ndarray, bottom: np.ndarray, rule: Selection) -> float:
    if rule.simple or rule.without_extremes:
        top, bottom = top[bottom != 0], bottom[bottom != 0]
    if rule.without_extremes and len(top) > 2:
        middle = np.argsort(top / bottom, kind="stable")[1:-1]
        top, bottom = top[middle], bottom[middle]
    if rule.simple:
        return float(np.mean(top / bottom)) if len(top) else np.nan
    return float(top.sum() / bottom.sum()) if bottom.sum() else np.nan
