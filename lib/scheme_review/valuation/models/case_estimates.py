"""Projected case estimates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Factors
from scheme_review.review.tails import RepeatingTail
from scheme_review.valuation.faults import Fault
from scheme_review.valuation.finalisation import latest_balances
from scheme_review.valuation.models.model import Experience, Model, Selected, estimates_file
from scheme_review.valuation.models.per_claim import endless_weight
from scheme_review.valuation.selections import Adopted, Ratio, SelectionSet, adopt
from scheme_review.valuation.tails import LEFT_OVER, along, last_age, repeated


class CaseEstimates(Model):
    title = "projected case estimates"
    short = "PCE"
    method = (
        "Opening case estimates times the payout factor. The estimates then grow by the "
        "development factor, less the payout"
    )
    notebook = "model_case_estimates"
    holds_growth = True

    development: Factors
    payout: Factors
    tail: RepeatingTail = None

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        development = SelectionSet(
            "_development", ("development",), self.development, "development", "factor", 1
        )
        payout = SelectionSet(
            "_payout", ("payout",), self.payout, "payout", "factor", 1, self.tail, ("tail",)
        )
        return replace(development, repeats=True), replace(payout, repeats=True)

    def needs(self, portfolio: Portfolio, group: str) -> Iterator[tuple[str, str]]:
        yield estimates_file(portfolio, group), "the basis projects these case estimates"

    def choose(self, experience: Experience) -> dict[str, Adopted]:
        development = adopt(development_ratios(experience), self.development)
        payout = adopt(payout_ratios(experience), self.payout)
        return dict(zip(self.parts, self.with_tail(development, payout), strict=True))

    def with_tail(self, development: Adopted, payout: Adopted) -> tuple[Adopted, Adopted]:
        """The last factors go on until the tail stops, and then whatever is left is paid.

        With no tail, that is in the year after the last selection, with no more development.
        """
        longer = max(development, payout, key=lambda adopted: len(adopted.values))
        grown, paid = (
            np.pad(
                curve := repeated(each).curve, (0, len(repeated(longer).curve) - len(curve)), "edge"
            )
            for each in (development, payout)
        )
        if (last := last_age(longer, self.tail)) is not None:
            grown[max(last + 1, 0) :] = 1.0
            end = max(last + (self.tail == "none"), 0)
            paid[end:] = grown[end:]
        return replace(development, curve=grown), replace(payout, curve=paid)

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        development, payout = (selected[experience.name + part] for part in self.parts)
        return payments_from(experience, opening_estimates(experience, development, payout), payout)

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        factors = (selected[experience.name + part] for part in self.parts)
        portfolio, left = (
            experience.portfolio,
            np.abs(opening_estimates(experience, *factors).to_numpy()),
        )
        if weights.any() and left[:, -1].sum() > LEFT_OVER * (opening := left[:, 0].sum()):
            message = "The estimates are never paid out. Adopt a higher last payout factor."
            weight = endless_weight(portfolio, left[:, -1], portfolio.year - weights.index, opening)
            yield Fault(("payout",), message, weight)

    def sensitive(self, portfolio: Portfolio) -> bool:
        return portfolio.basis.conventions.case_estimate_sensitivities == "included"


def development_ratios(experience: Experience) -> Ratio:
    """Payments plus closing estimates, over opening estimates."""
    payments, estimates = experience.payments.cells, experience.estimates
    top = payments + estimates.cells.reindex_like(payments)
    return experience.ratio(top, estimates.opening(), neutral=1.0, a_period_before=True)


def payout_ratios(experience: Experience) -> Ratio:
    """Payments over opening estimates."""
    payments, opening = experience.payments.cells, experience.estimates.opening()
    return experience.ratio(payments, opening, neutral=1.0, a_period_before=True)


def opening_estimates(
    experience: Experience, development: Adopted, payout: Adopted
) -> pd.DataFrame:
    """Case estimates at the start of each year ahead: developed, less what was paid."""
    portfolio, kept = experience.portfolio, development.curve - payout.curve
    latest = latest_balances(portfolio, experience.estimates, kept)
    ahead = along(kept, portfolio.accident_years, portfolio.year)
    growth = np.cumprod(ahead.shift(1, axis=1, fill_value=1.0).to_numpy(), axis=1)
    return pd.DataFrame(latest[:, None] * growth, ahead.index, ahead.columns)


def payments_from(experience: Experience, opening: pd.DataFrame, payout: Adopted) -> pd.DataFrame:
    portfolio = experience.portfolio
    return opening * along(payout.curve, portfolio.accident_years, portfolio.year)
