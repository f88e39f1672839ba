"""The chain ladder, for claim numbers, payments and incurred cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from scheme_review.review.selection import Selection
from scheme_review.review.tails import FactorsTail
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.pool import Pool, adopt_pattern
from scheme_review.valuation.selections import Adopted, Ratio, adopt
from scheme_review.valuation.tails import at_ages, with_tail


@dataclass(frozen=True, eq=False)
class History:
    """What a chain ladder works on: running totals, and the `flows` in each period.

    With `own_pool`, an open-ended column runs off from its own flows. Otherwise it is credited to
    the accident period that has just reached it, and is the end of that period's development.
    `opening` has totals from before the first row, for periods older than its columns.
    """

    cumulative: Triangle
    flows: Triangle
    own_pool: bool = True
    began: int | None = None
    last_resort: tuple[int, ...] = ()
    pace: Triangle | None = None
    opening: pd.Series | None = None

    @property
    def pooled(self) -> bool:
        return self.own_pool and self.cumulative.open_ended and self.cumulative.last_age > 0

    @cached_property
    def latest(self) -> pd.DataFrame:
        """Each accident period's last `total` of its own, and the `age` at which it stood."""
        totals = self.cumulative.cells.to_numpy()
        last = self.cumulative.last_age - self.pooled
        first = int(self.cumulative.cells.index[0])
        periods = np.arange(first - last, self.cumulative.latest + 1)
        ages = np.minimum(self.cumulative.latest - periods, last)
        table = pd.DataFrame({"total": totals[periods + ages - first, ages], "age": ages}, periods)
        if self.opening is None or (older := self.opening.sort_index().loc[: periods[0] - 1]).empty:
            return table
        before = pd.DataFrame({"total": older, "age": first - 1 - older.index.to_numpy()})
        return pd.concat([before, table])


def link_ratios(history: History) -> Ratio:
    """Each cumulative total over the same accident period's total one period before."""
    cumulative = history.cumulative
    return Ratio(
        cumulative.cells,
        cumulative.previous(),
        neutral=1.0,
        periods_a_year=4 if cumulative.period == "quarter" else 1,
        a_period_before=True,
        open_ended=cumulative.open_ended,
        last_resort=history.last_resort,
    )


def adopt_factors(history: History, select: Mapping[str, Selection], tail: FactorsTail) -> Adopted:
    """The factors, and as their `curve` what each age adds to a total that starts at 1."""
    ratio = link_ratios(history)
    if history.cumulative.open_ended and not history.own_pool:
        adopted = adopt(ratio, select)
        closed = replace(adopted, ratio=replace(adopted.ratio, open_ended=False))
        return replace(with_tail(closed, tail), ratio=adopted.ratio)
    latest = history.latest
    joining = latest["total"][latest["age"] == history.cumulative.last_age - 1]
    pool = Pool(history.flows, joining, history.began, history.pace) if history.pooled else None
    return adopt_pattern(ratio, select, tail, pool)


def sizes(history: History, curve: np.ndarray) -> pd.Series:
    """Each accident period's total, worked back to the start of the curve."""
    latest = history.latest
    reached = at_ages(curve.cumsum(), latest["age"].to_numpy())
    return latest["total"] / np.where(reached == 0, np.inf, reached)


def develop(history: History, curve: np.ndarray, periods: int) -> pd.DataFrame:
    """What each accident period (rows) adds in each of the next `periods` (columns).

    Whatever the curve has left after those is added to the last.
    """
    size, now = sizes(history, curve), history.cumulative.latest
    ages = (now - size.index.to_numpy())[:, None] + np.arange(1, periods + 1)
    added = at_ages(curve, ages)
    added[:, -1] += curve.sum() - at_ages(curve.cumsum(), ages[:, -1])
    # A period with no development left adds nothing, even if its total is unknown.
    amounts = np.where(np.abs(added) < 1e-14, 0.0, size.to_numpy()[:, None] * added)
    future = pd.DataFrame(amounts, size.index, pd.RangeIndex(1, periods + 1))
    if not history.pooled:
        return future
    older = Pool(history.flows, size, history.began).run_off(curve, periods)
    return pd.concat([older, future.loc[older.index[-1] + 1 :]])


def completed(flows: Triangle) -> tuple[Triangle, tuple[int, ...]]:
    """Running totals, with unknown cells filled from the others, and the years that needed it.

    A missing payment is its year's known ones times the usual proportion, found column by column.
    """
    given = flows.cumulative()
    if (given.cells.notna() & flows.cells.isna()).any(axis=None):  # The file had running totals.
        return given, ()
    cells, first = flows.cells.to_numpy(copy=True), int(flows.cells.index[0])
    separate = flows.last_age + 1 - (flows.open_ended and flows.last_age > 0)
    years = np.arange(len(cells))[:, None] + flows.last_age - np.arange(flows.last_age + 1)
    seen, share = np.zeros(years.max() + 1), np.zeros(years.max() + 1)
    pattern = np.zeros(flows.last_age + 1)
    for age in range(separate):
        known = ~np.isnan(cells[:, age])
        rows = years[known, age]
        measured = share[rows] != 0
        sized = (seen[rows][measured] / share[rows][measured]).sum()
        pattern[age] = cells[known, age][measured].sum() / sized if sized else float(age == 0)
        seen[rows] += cells[known, age]
        share[rows] += pattern[age]
    size = np.divide(seen, share, out=np.full(len(seen), np.nan), where=share != 0)
    missing = np.isnan(cells) & (np.arange(flows.last_age + 1) < separate)
    cells[missing] = (size[years] * pattern)[missing]
    ages = np.arange(1, flows.last_age + 1)
    opening = pd.Series(size[flows.last_age - ages] * pattern.cumsum()[ages - 1], first - ages)
    filled = {*(years[missing] + first - flows.last_age), *opening.index}
    triangle = flows.with_cells(pd.DataFrame(cells, flows.cells.index, flows.cells.columns))
    return triangle.cumulative(opening), tuple(sorted(map(int, filled)))
