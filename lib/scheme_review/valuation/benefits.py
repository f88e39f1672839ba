"""The level of benefits in each past and future payment, where the level before any change is 1.

History is divided by its level, and the projection is multiplied by its own. So a change is made
once, however much of it the data already holds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.review.basis import BenefitChange
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.tails import OLDER_YEARS, at_ages, years_ahead


@dataclass(frozen=True, eq=False)
class Levels:
    """`payments` and `estimates` are laid out as the triangle is, and `future` as the cash flows.

    `shares` has each change's (rows) effect on an affected payment of each accident year.
    """

    payments: pd.DataFrame
    estimates: pd.DataFrame
    future: pd.DataFrame
    shares: pd.DataFrame

    def agrees_with(self, other: Levels) -> bool:
        """Whether history is on the same level under both."""
        pairs = ((self.payments, other.payments), (self.estimates, other.estimates))
        return all(np.allclose(a, b, rtol=1e-11, atol=0.0) for a, b in pairs)


def changes_to(portfolio: Portfolio, group: str) -> list[BenefitChange]:
    return [change for change in portfolio.basis.benefit_changes if change.change.get(group)]


def benefit_levels(
    portfolio: Portfolio,
    group: str,
    cash: pd.DataFrame | None = None,
    before: Levels | None = None,
    inflation: float = 0.0,
) -> Levels:
    """The levels, given the `cash` that was projected with history on the levels `before`.

    The projection says how a change in incurred cost is spread, and how much of a case estimate or
    of an open-ended column a change affects. So the valuation repeats this until it settles.
    `inflation` is what past payments hold and `cash` does not.
    """
    payments, changes = portfolio.current_values(f"payments_{group}"), changes_to(portfolio, group)
    ahead = years_ahead(len(portfolio.accident_years)) if cash is None else cash.columns
    grid = _Grid(portfolio, payments, ahead)
    shares = np.array([in_force(change, grid.years) * change.change[group] for change in changes])
    was = shares.copy() if before is None else before.shares.to_numpy()
    pattern = grid.pattern(cash, grid.levels(changes, was))
    for number, change in enumerate(changes):
        if change.share_of == "incurred_cost" and cash is not None:
            unseen = grid.unseen(cash, pattern, grid.levels(changes, was))
            seen = grid.seen / grid.levels(changes[number + 1 :], was[number + 1 :])
            unseen *= grid.levels(changes[:number], shares[:number])
            shares[number] = _spread(shares[number], seen, unseen, grid.affected(change))
    levels = grid.levels(changes, shares)
    past, estimates = grid.past(levels), grid.past(_ahead_of(levels, pattern))
    future = grid.future(levels)
    if grid.pooled and portfolio.basis.conventions.pooled_years == "own_payments":
        past[:, -1], future[0] = grid.pool_levels(levels, pattern * (1 + inflation) ** grid.ages)
        estimates[:, -1] = past[:, -1]
    cells = payments.cells
    return Levels(
        pd.DataFrame(past, cells.index, cells.columns),
        pd.DataFrame(estimates, cells.index, cells.columns),
        pd.DataFrame(future, portfolio.accident_years, ahead),
        pd.DataFrame(shares, [change.name for change in changes], grid.years),
    )


def in_force(change: BenefitChange, years: np.ndarray) -> np.ndarray:
    """The share of each accident year to which a change applies."""
    first = change.from_accident_year
    return np.where(years == first, change.first_year_share, 1.0) * (years >= first)


def share_of_payments(change: float, cost: float, made: float, to_come: float) -> float:
    """The change in each affected payment that changes the whole cost by `change`.

    Affected payments already `made` have borne it, so `cost` is partly after the change.
    Undoing that gives a quadratic. Here a tenth off 100 is a third off the last 30:

    >>> [round(share_of_payments(-0.1, *given), 4) for given in ((100, 0, 30), (95, 10, 15))]
    [-0.3333, -0.3333]
    """
    if not change or not (made or to_come):
        return 0.0
    made, to_come = made / (cost or 1.0), to_come / (cost or 1.0)
    linear = made * (1 + change) + to_come - change
    if not made:
        return change / to_come
    divisor = linear + max(linear**2 + 4 * to_come * change, 0.0) ** 0.5
    return 2 * change / divisor if divisor else 0.0


def _spread(
    changes: np.ndarray, seen: np.ndarray, unseen: np.ndarray, affected: np.ndarray
) -> np.ndarray:
    """A year with unknown payments takes the proportion of the next year that has them all."""
    sums = seen.sum(axis=1) + unseen.sum(axis=1), seen @ affected, unseen @ affected
    shares = np.array([share_of_payments(*row) for row in zip(changes, *sums, strict=True)])
    multiples = pd.Series(shares / np.where(changes == 0, np.nan, changes))
    return changes * multiples.bfill().ffill().fillna(0.0).to_numpy()


def _ahead_of(levels: np.ndarray, pattern: np.ndarray) -> np.ndarray:
    """The level of what is still to pay at each age, which a case estimate is taken to bear."""
    following = np.append(levels[:, 1:], levels[:, -1:], axis=1)
    weights = np.abs(np.append(pattern[1:], 0.0))
    left, borne = (a[..., ::-1].cumsum(axis=-1)[..., ::-1] for a in (weights, following * weights))
    return np.divide(borne, left, out=following, where=left > 0)


class _Grid:
    """Every accident year (rows) at every age (columns), past and future."""

    def __init__(self, portfolio: Portfolio, payments: Triangle, ahead: pd.Index) -> None:
        self.portfolio, self.payments, self.ahead = portfolio, payments, ahead.to_numpy()
        self.pooled = payments.open_ended and payments.last_age > 0
        self.last = payments.last_age - self.pooled  # The last column of single accident years.
        self.periods = payments.cells.index.to_numpy()
        oldest = min(portfolio.accident_years[0], self.periods[0] - payments.last_age)
        self.years = np.arange(oldest - OLDER_YEARS * self.pooled, portfolio.year + 1)
        self.ages = np.arange(len(self.years) + len(ahead) + 1)
        self.age_now = portfolio.year - self.years
        self.is_seen = self.ages <= np.minimum(self.age_now, self.last)[:, None]
        self.seen = np.where(self.is_seen, np.nan, 0.0)
        columns = np.arange(self.last + 1)
        rows = self.periods[:, None] - columns - self.years[0]
        self.seen[rows, columns] = payments.cells.to_numpy()[:, columns]

    def affected(self, change: BenefitChange) -> np.ndarray:
        return (self.ages + self.portfolio.first_development >= change.from_development) * 1.0

    def levels(self, changes: Sequence[BenefitChange], shares: np.ndarray) -> np.ndarray:
        levels = np.ones(self.seen.shape)
        for change, share in zip(changes, shares, strict=False):
            levels *= 1 + share[:, None] * self.affected(change)
        return levels

    def past(self, table: np.ndarray) -> np.ndarray:
        columns = np.arange(self.payments.last_age + 1)
        return table[self.periods[:, None] - columns - self.years[0], columns]

    def future(self, table: np.ndarray) -> np.ndarray:
        years = self.portfolio.accident_years.to_numpy()[:, None]
        return table[years - self.years[0], self.portfolio.year - years + self.ahead]

    def pattern(self, cash: pd.DataFrame | None, levels: np.ndarray) -> np.ndarray:
        """The newest accident year's payments by age, before any change."""
        pattern = np.zeros(len(self.ages))
        if cash is not None:
            pattern[0], pattern[self.ahead] = self.seen[-1, 0] / levels[-1, 0], cash.to_numpy()[-1]
        return np.nan_to_num(pattern)

    def unseen(self, cash: pd.DataFrame, pattern: np.ndarray, levels: np.ndarray) -> np.ndarray:
        """Payments before any change that the triangle does not show, in the past or the future."""
        table = np.where(self.is_seen, 0.0, self._running_on(pattern, levels))
        years = cash.index.to_numpy()[int(self.pooled) :, None]
        ages = self.portfolio.year - years + self.ahead
        table[years[:, 0] - self.years[0]] *= self.ages <= self.portfolio.year - years
        table[years - self.years[0], ages] = cash.to_numpy()[int(self.pooled) :]
        return table

    def pool_levels(self, levels: np.ndarray, pattern: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The open-ended column's level in each past year and each year ahead.

        Years that joined it within the data pay what their last separate column implies. The rest
        is on the level of the years before them.
        """
        joined = (
            np.nan_to_num(self._running_on(pattern, levels)) * (self.age_now > self.last)[:, None]
        )
        times = np.append(self.periods, self.portfolio.year + self.ahead)
        ages = times[:, None] - self.years
        cells = np.arange(len(self.years)), ages.clip(0)
        before = np.where(ages > self.last, joined[cells], 0.0)
        borne = (before * levels[cells]).sum(axis=1)
        older = self.periods[0] - self.last - 1
        old_level = levels[older - self.years[0], times - older]
        pool = np.nan_to_num(self.payments.cells.to_numpy()[:, -1])
        past = slice(len(pool))
        rest = np.where((pool - borne[past]) * pool > 0, pool - borne[past], 0.0) / old_level[past]
        fading = at_ages(pattern, times[len(pool) - 1 :] - older)
        rest = np.append(rest, rest[-1] * fading[1:] / (fading[0] or np.inf))
        whole = before.sum(axis=1) + rest
        level = np.divide(borne + rest * old_level, whole, out=old_level.copy(), where=whole != 0)
        return level[past], level[len(pool) :]

    def _running_on(self, pattern: np.ndarray, levels: np.ndarray) -> np.ndarray:
        """Each year's last separate payment, before any change, carried on by the pattern."""
        scale = self.seen[:, self.last] / levels[:, self.last] / (pattern[self.last] or np.inf)
        return scale[:, None] * pattern
