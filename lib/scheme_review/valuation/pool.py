"""An open-ended column, which pools every older accident year, run off from its own payments.

`flows` are payments or claims by period. `sizes` say how large each accident period is.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.review.selection import Selection
from scheme_review.review.tails import AmountsTail, FactorsTail, PatternTail
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.selections import Adopted, Ratio, adopt
from scheme_review.valuation.tails import OLDER_YEARS, at_ages, takes_pool, with_tail

SLOWEST_DECAY = 0.98  # A pool that falls more slowly than this shows no run-off.
STAND_IN_DECAY = 0.9  # For such a pool, until its tail is set.
FASTEST_GROWTH = 0.2  # A year, for accident years older than the data.


def adopt_pattern(
    ratio: Ratio,
    select: Mapping[str, Selection],
    tail: AmountsTail | FactorsTail,
    pool: Pool | None,
    superimposed: float = 0.0,
) -> Adopted:
    """A pattern with its tail. With a `pool`, the open-ended column is measured on its own."""
    adopted = adopt(ratio, select, superimposed)
    shape = tail if isinstance(tail, PatternTail) else PatternTail()
    if pool is None or shape.curve or shape.size is not None or not takes_pool(adopted, shape):
        return with_tail(adopted, tail)
    last = int(ratio.numerator.columns[-1])
    entry = adopted.selections.get(last)
    rule = entry if entry and not entry.is_judgement else None
    years = None if shape.until is None else max(shape.until - last + 1, 1)
    shown = pool.decay(rule or Selection(average="all"), years) if shape.decay is None else None
    decay = shape.decay if shape.decay is not None else usable(shown)
    adopted = adopt(pool.measured(ratio, decay, years), select, superimposed)
    if rule is None:  # A value given for the column runs on from the column before.
        return with_tail(adopted, tail)
    return replace(with_tail(adopted, tail, decay), pool_decay=shown)


def usable(decay: float | None) -> float:
    return STAND_IN_DECAY if decay is None or not decay < SLOWEST_DECAY else max(decay, 0.0)


class Pool:
    """`began` is the scheme's first accident year, if it is known. `pace` is what the decay is
    measured on, if not the flows themselves."""

    def __init__(
        self, flows: Triangle, sizes: pd.Series, began: int | None, pace: Triangle | None = None
    ) -> None:
        self.flows, self.pace, self.known = flows, pace or flows, sizes.dropna()
        self.age, self.periods = flows.last_age, flows.cells.index.to_numpy()
        self.per_year = 4 if flows.period == "quarter" else 1
        self.began = -np.inf if began is None else began * self.per_year
        oldest = self.periods[0] - self.age - OLDER_YEARS * self.per_year
        self.members = np.arange(oldest, flows.latest - self.age + 1)
        self.sizes = self._extended(self.members)

    def decay(self, rule: Selection, years: int | None = None) -> float:
        """Next year's pool is the decay times this year's pool plus the column before it."""
        pool, joining = self._amounts(self.pace), self.pace.cells.to_numpy()[:, -2]
        if not np.nan_to_num(pool).any():
            return 0.0
        rule = Selection(**rule.model_dump(include={"average", "without_years", "without_cells"}))
        decay = self._average(pool, np.append(np.nan, (pool + joining)[:-1]), rule)
        if np.isnan(decay):  # With one year of the pool, take it to be steady.
            return self._average(pool, pool + joining, Selection(average="all"))
        for _ in range(50 if years else 0):  # Each year's oldest member leaves the pool.
            weights = self.sizes * self._shape(usable(decay), years, self.periods)
            ages = self.periods[:, None] - self.members - self.age
            staying = 1 - _share(np.where(ages == (years or 0) - 1, weights, 0), weights)
            decay = self._average(pool, np.append(np.nan, (pool * staying + joining)[:-1]), rule)
        return decay

    def measured(self, ratio: Ratio, decay: float, years: int | None) -> Ratio:
        """The ratio, with each accident year's whole tail in its last column.

        The years that were already pooled in the first row run off at the decay. The rest of
        each later pool was paid on years whose size is known. With only one row, the older
        years' sizes are estimated.
        """
        pool = self._amounts(self.flows)
        unknown = ~np.isin(self.members, self.known.index) & (self.members >= self.began)
        since = self.members[unknown].max(initial=self.members[0]) + self.age
        rows = np.flatnonzero(~np.isnan(pool) & (self.periods >= since))
        weights = self.sizes * self._shape(decay, years, self.periods)
        exposed = weights.sum(axis=1)
        if len(rows) > 1:
            before = self.members + self.age <= self.periods[rows[0]]
            older = weights[:, before].sum(axis=1)
            left = older / older[rows[0]] if older[rows[0]] else np.zeros(len(older))
            pool = pool - pool[rows[0]] * left
            exposed = np.where(
                self.periods > self.periods[rows[0]], weights[:, ~before].sum(axis=1), np.nan
            )
        top, bottom = ratio.numerator.copy(), ratio.denominator.reindex_like(ratio.numerator).copy()
        top.iloc[:, -1] = pool + ratio.neutral * exposed
        bottom.iloc[:, -1] = exposed
        return replace(ratio, numerator=top, denominator=bottom)

    def run_off(self, curve: np.ndarray, periods: int, own: bool = True) -> pd.DataFrame:
        """What each pooled accident period (rows) adds in each period ahead.

        Together they go on from the latest pool. Without `own`, each follows the curve itself.
        """
        ages = (self.flows.latest - self.members)[:, None] + np.arange(periods + 1)
        amounts = self.sizes[:, None] * at_ages(curve, ages)
        latest, expected = self._amounts(self.flows)[-1], amounts[:, 0].sum()
        scale = latest / expected if own and expected and not np.isnan(latest) else 1.0
        return pd.DataFrame(amounts[:, 1:] * scale, self.members, pd.RangeIndex(1, periods + 1))

    def _amounts(self, triangle: Triangle) -> np.ndarray:
        """The column, which was nil before any accident year could reach it."""
        return np.where(self.periods - self.age < self.began, 0.0, triangle.cells.to_numpy()[:, -1])

    def _shape(self, decay: float, years: int | None, periods: np.ndarray) -> np.ndarray:
        """The share of each member's (columns) tail that falls in each period (rows)."""
        since = periods[:, None] - self.members - self.age
        within = (since >= 0) & (since < (years or np.inf))
        whole = (1 - decay ** (years or np.inf)) / (1 - decay)
        return np.where(within, decay ** np.maximum(since, 0), 0.0) / whole

    def _average(self, top: np.ndarray, bottom: np.ndarray, rule: Selection) -> float:
        last = int(self.flows.cells.columns[-1])
        tables = (pd.DataFrame({last: each}, self.flows.cells.index) for each in (top, bottom))
        ratio = Ratio(next(tables), next(tables), periods_a_year=self.per_year)
        return ratio.average(rule, range(last, last + 1))

    def _extended(self, periods: np.ndarray) -> np.ndarray:
        """Accident periods older than the data are taken to have grown as the known ones did."""
        known = self.known[self.known.index >= self.began]
        if known.empty:
            return np.zeros(len(periods))
        years, sizes = known.index.to_numpy(), known.to_numpy(dtype=float)
        growth = 0.0
        if len(known) > 1 and (sizes * sizes[0] > 0).all():
            limit = FASTEST_GROWTH / self.per_year
            growth = np.clip(np.polyfit(years - years[0], np.log(abs(sizes)), 1)[0], -limit, limit)
        older = (sizes[0] or sizes.mean()) * np.exp(growth * (periods - years[0]))
        found = np.where(periods < years[0], older, np.interp(periods, years, sizes))
        return np.where(periods < self.began, 0.0, found)


def pooled_into(cash: pd.DataFrame, years: pd.Index, pooled: bool) -> pd.DataFrame:
    """Amounts on the rows that are projected. If the oldest is `pooled`, it takes all before it."""
    rows = cash.index.to_numpy() - years[0]
    kept = (rows < len(years)) & (pooled | (rows >= 0))
    table = np.zeros((len(years), cash.shape[1]))
    np.add.at(table, np.maximum(rows[kept], 0), cash.to_numpy()[kept])
    return pd.DataFrame(table, years, cash.columns)


def _share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    totals = whole.sum(axis=1)
    return np.divide(part.sum(axis=1), totals, out=np.zeros(len(totals)), where=totals != 0)
