"""Payments per claim settled: one pattern sets the cost and a second sets its timing."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scheme_review.review.fields import Name, Settings
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.selection import Factors, Selections
from scheme_review.review.tails import AmountsTail
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.claim_numbers import ClaimNumbers
from scheme_review.valuation.faults import Fault, Weight, unknown
from scheme_review.valuation.models.model import Experience, Model, Selected
from scheme_review.valuation.models.per_claim import (
    claims_note,
    own_pool,
    pooled_years,
    uncounted_years,
)
from scheme_review.valuation.pool import adopt_pattern
from scheme_review.valuation.selections import Adopted, SelectionSet, adopt
from scheme_review.valuation.tails import along, at_ages, repeated


class Pattern(Settings):
    select: Factors
    tail: AmountsTail = None


class PerClaimSettled(Model):
    title = "payments per claim settled"
    short = "PPCS"
    method = "Claims to settle at their average sizes, less part-payments, spread by a pattern"
    notebook = "model_settlements"

    claims: Name
    select: Selections
    settled: Pattern
    paid: Pattern

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        sizes = SelectionSet(
            "", ("select",), self.select, "", "amount", repeats=True, is_money=True
        )
        patterns = (
            SelectionSet(
                f"_{name}",
                (name, "select"),
                pattern.select,
                f"share {name}",
                "percent",
                tail=pattern.tail,
                tail_path=(name, "tail"),
            )
            for name, pattern in (("settled", self.settled), ("paid", self.paid))
        )
        return sizes, *patterns

    def needs(self, portfolio: Portfolio, group: str) -> Iterator[tuple[str, str]]:
        yield f"claims_settled_{self.claims}", "the basis has payments per claim settled"

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        yield from unknown((), [self.claims], portfolio.basis.claims, "under claims:")

    def choose(self, experience: Experience) -> dict[str, Adopted]:
        sizes = self.adopt_sizes(experience, self.settled_cost(experience))
        settled = self.adopt_settled(experience)
        paid = self.adopt_paid(experience, average_size(sizes, settled))
        return dict(zip(self.parts, (sizes, settled, paid), strict=True))

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        sizes, settled, paid = (selected[experience.name + part] for part in self.parts)
        portfolio = experience.portfolio
        settlements = spread(portfolio, self.claims_to_settle(experience, settled), settled)
        unpaid = future_cost(portfolio, settlements, sizes) - self.part_payments(
            experience, settled
        )
        cash = spread(portfolio, unpaid, paid)
        return self.with_unseen_years(experience, cash, self.per_claim(experience, selected))

    def settled_cost(self, experience: Experience) -> Triangle:
        """Whole costs by the year settled, with each part at the value of when it was paid.

        Payments stand in if there is no file of them.
        """
        portfolio, group = experience.portfolio, experience.group
        name, paid = f"settled_cost_{group}", experience.payments
        if f"current_values/{name}" in portfolio.triangles:
            cost, as_paid = (
                portfolio.current_values(name),
                portfolio.current_values(f"payments_{group}"),
            )
            index = np.ones(len(paid.cells))
        elif name in portfolio.triangles:
            cost, as_paid = portfolio.triangle(name), portfolio.triangle(f"payments_{group}")
            index = portfolio.index("payment").reindex(paid.cells.index).to_numpy()
        else:
            return paid
        reported = portfolio.triangle(claims_file(self.claims))
        tables = (cost, as_paid, paid, self._settled(experience), reported)
        cells = [table.cells.reindex_like(paid.cells).to_numpy() for table in tables]
        factors = index[:, None] * experience.factors(paid)
        latest, earlier = cells[0] * factors, _paid_before(factors, *cells)
        if paid.open_ended:
            earlier[:, -1] = np.nan
        # Claims that were open before the first row gain as the next in their column did.
        gains = np.divide(earlier, latest, out=earlier * 0.0, where=latest != 0)
        filled = pd.DataFrame(gains, paid.cells.index, paid.cells.columns).bfill().fillna(0.0)
        return paid.with_cells((filled * latest).where(np.isnan(earlier), earlier) + latest)

    def adopt_sizes(self, experience: Experience, cost: Triangle) -> Adopted:
        ratio = experience.amount_per(cost.cells, self._settled(experience).cells)
        return repeated(adopt(ratio, self.select, self.superimposed))

    def adopt_settled(self, experience: Experience) -> Adopted:
        """Claims settled as a share of their accident year's ultimate claims."""
        settled, numbers = self._settled(experience), self._numbers(experience)
        ratio = experience.ratio(settled.cells, numbers.by_cell(settled))
        pool = own_pool(experience, settled, numbers)
        return adopt_pattern(ratio, self.settled.select, self.settled.tail, pool)

    def adopt_paid(self, experience: Experience, size: float) -> Adopted:
        """Payments as a share of their accident year's claims at the adopted average size."""
        numbers, payments = self._numbers(experience), experience.payments
        shares = payments.with_cells(payments.cells / (size or np.nan))
        ratio = experience.ratio(shares.cells, numbers.by_cell(payments))
        pool = own_pool(experience, shares, numbers)
        return adopt_pattern(ratio, self.paid.select, self.paid.tail, pool)

    def claims_to_settle(self, experience: Experience, pattern: Adopted) -> pd.Series:
        """Unknown for a year whose settlements are pooled, or are not all in the triangle."""
        portfolio = experience.portfolio
        left = self._numbers(experience).ultimate - self._settled(experience).to_date()
        left = left.reindex(portfolio.accident_years).clip(lower=0.0) * still_open(
            portfolio, pattern
        )
        return left.mask((left.index == left.index[0]) & portfolio.open_ended)

    def part_payments(self, experience: Experience, pattern: Adopted) -> pd.Series:
        """Paid on claims not yet settled; nil where every claim reported has settled."""
        portfolio = experience.portfolio
        part_paid = experience.payments.to_date() - self.settled_cost(experience).to_date()
        reported = portfolio.triangle(claims_file(self.claims)).to_date()
        unsettled = reported - self._settled(experience).to_date() > 1e-9
        part_paid = part_paid.where(unsettled).reindex(portfolio.accident_years).fillna(0.0)
        return part_paid * still_open(portfolio, pattern)

    def with_unseen_years(
        self, experience: Experience, cash: pd.DataFrame, curve: np.ndarray
    ) -> pd.DataFrame:
        """Years whose settlements are pooled or unknown follow the payment pattern."""
        portfolio, numbers = experience.portfolio, self._numbers(experience)
        claims = numbers.incurred(portfolio.accident_years.to_numpy())
        expected = along(curve, portfolio.accident_years, portfolio.year).mul(claims, axis=0)
        if portfolio.open_ended:
            expected.iloc[0] = pooled_years(experience, numbers, curve)
        return cash.fillna(expected)

    @property
    def claim_kind(self) -> str:
        return self.claims

    def per_claim(self, experience: Experience, selected: Selected) -> np.ndarray:
        sizes, settled, paid = (selected[experience.name + part] for part in self.parts)
        return average_size(sizes, settled) * paid.curve / (paid.curve.sum() or 1.0)

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        if not weights.any():
            return
        yield from uncounted_years(experience, self._numbers(experience))
        settled, columns = (
            selected[experience.name + self.parts[1]],
            experience.payments.last_age + 1,
        )
        runs_on = settled.curve[columns - experience.portfolio.open_ended :].any()
        unseen = runs_on or self.claims_to_settle(experience, settled).tail(columns).isna().any()
        windows = [rule.average for rule in self.select.values() if rule.average]
        first_row, rows = experience.payments.cells.iloc[0], len(experience.payments.cells)
        if first_row.iloc[1:].fillna(0).any():  # Those claims were part-paid before the data began.
            unseen |= any(years == "all" or years > rows - columns + 1 for years in windows)
        if unseen and windows and self.part_payments(experience, settled).abs().sum() >= 1:
            message = (
                "Claims are part-paid before they settle, and the triangle does not follow them "
                "all from start to end. So the cost of some is a guess. Check it against another "
                "model."
            )
            yield Fault((), message, Weight.WARNING)

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        return claims_note(portfolio, self.claims)

    def _settled(self, experience: Experience) -> Triangle:
        return experience.portfolio.triangle(f"claims_settled_{self.claims}")

    def _numbers(self, experience: Experience) -> ClaimNumbers:
        return experience.counts.claims[self.claims]


def average_size(sizes: Adopted, settled: Adopted) -> float:
    """The adopted sizes, weighted by the share of claims that settles at each age."""
    shares = settled.curve
    total = at_ages(sizes.curve, np.arange(len(shares))) @ shares
    return float(total / shares.sum()) if shares.sum() else 0.0


def still_open(portfolio: Portfolio, pattern: Adopted) -> np.ndarray:
    """Of the claims open when a year left the triangle, the share that its tail has yet to
    settle."""
    left, last = pattern.curve[::-1].cumsum()[::-1], portfolio.payments.last_age
    ages = np.maximum(portfolio.year - portfolio.accident_years.to_numpy(), last)
    return at_ages(left, ages + 1) / left[last + 1] if left[last + 1] else np.ones(len(ages))


def spread(portfolio: Portfolio, amounts: pd.Series, pattern: Adopted) -> pd.DataFrame:
    """Share each accident year's amount over the years ahead, by what is left of a pattern."""
    shares = along(pattern.curve, portfolio.accident_years, portfolio.year)
    shares.loc[shares.sum(axis=1) == 0, 1] = 1.0  # With no pattern left, it all falls next year.
    return shares.mul(amounts / shares.sum(axis=1), axis=0)


def future_cost(portfolio: Portfolio, settlements: pd.DataFrame, sizes: Adopted) -> pd.Series:
    averages = along(sizes.curve, portfolio.accident_years, portfolio.year)
    return (settlements * averages).sum(axis=1, skipna=False)


def _paid_before(
    factors: np.ndarray,
    cost: np.ndarray,
    as_paid: np.ndarray,
    footed: np.ndarray,
    settled: np.ndarray,
    reported: np.ndarray,
) -> np.ndarray:
    """What a settled cost gains once its earlier part-payments take their own years' factors.

    The claims that settle take their share, by number, of what has been paid on open claims.
    """
    gain = np.full(cost.shape, np.nan)
    held, held_footed, still_open = (np.full(cost.shape[1], np.nan) for _ in range(3))
    for row in range(len(cost)):
        held, held_footed, still_open = (
            np.append(0.0, a[:-1]) for a in (held, held_footed, still_open)
        )
        handled = still_open + np.nan_to_num(reported[row])
        share = np.divide(settled[row], handled, out=np.ones(len(held)), where=handled > 0).clip(
            0, 1
        )
        most = np.divide(cost[row], held, out=np.ones(len(held)), where=held > 0).clip(0, 1)
        share = np.minimum(share, most)
        gain[row] = share * (held_footed - held * factors[row])
        held_footed = held_footed + footed[row] - cost[row] * factors[row] - gain[row]
        held, still_open = held + as_paid[row] - cost[row], handled - settled[row]
    return gain
