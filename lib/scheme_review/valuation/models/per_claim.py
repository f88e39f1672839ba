"""Payments per active claim, per claim finalised and per claim incurred.

The three differ only in the count that payments are measured against, and in their tails.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Self

import numpy as np
import pandas as pd

from scheme_review.review.fields import Name, Number, Words
from scheme_review.review.paths import Path
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Dated, Selections
from scheme_review.review.tails import AmountsTail, RepeatingTail
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.claim_numbers import ClaimNumbers
from scheme_review.valuation.faults import Fault, Weight, listed, unknown
from scheme_review.valuation.finalisation import ClaimFlow
from scheme_review.valuation.models.model import Choice, Experience, Model, Selected
from scheme_review.valuation.pool import Pool, adopt_pattern
from scheme_review.valuation.selections import Adopted, Ratio, SelectionSet, adopt
from scheme_review.valuation.tails import (
    LEFT_OVER,
    OLDER_YEARS,
    RUN_OFF_YEARS,
    along,
    last_age,
    repeated,
)


class Override(Dated):
    accident_year: int
    development: int
    value: Number
    reason: Words


class PerClaim(Model):
    """The steps that the three share, which their notebook takes one by one."""

    notebook = "model_per_claim"

    select: Selections
    overrides: tuple[Override, ...] = ()

    def past_claims(self, experience: Experience) -> pd.DataFrame:
        """The claims behind each past payment, by financial and development year."""
        raise NotImplementedError

    def future_claims(self, experience: Experience) -> pd.DataFrame:
        """The claims behind each future payment, by accident year and year ahead."""
        raise NotImplementedError

    def adopt(self, experience: Experience, ratio: Ratio) -> Adopted:
        """The payment per claim at every age, tail included."""
        raise NotImplementedError

    def ratio(self, experience: Experience, claims: pd.DataFrame) -> Ratio:
        unused = bool(self.selection_sets()[0].unused_ages)
        return experience.amount_per(experience.payments.cells, claims, a_period_before=unused)

    def future_averages(self, portfolio: Portfolio, adopted: Adopted) -> pd.DataFrame:
        """The payment per claim by accident year and year ahead, with any overrides."""
        averages = along(adopted.curve, portfolio.accident_years, portfolio.year)
        for cell in self.overrides:
            if ahead := _years_ahead(portfolio, cell):
                averages.loc[cell.accident_year, ahead] = cell.value
        return averages

    def with_pooled_years(
        self, experience: Experience, adopted: Adopted, cash: pd.DataFrame
    ) -> pd.DataFrame:
        """Counts of active and finalised claims already have the years that a column pools."""
        return cash

    def choose(self, experience: Experience) -> dict[str, Adopted]:
        return {"": self.adopt(experience, self.ratio(experience, self.past_claims(experience)))}

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        adopted = selected[experience.name]
        cash = self.future_claims(experience) * self.future_averages(experience.portfolio, adopted)
        return self.with_pooled_years(experience, adopted, cash)

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        cells = [(cell.accident_year, cell.development) for cell in self.overrides]
        for number, cell in enumerate(self.overrides):
            path = ("overrides", number)
            if not _years_ahead(experience.portfolio, cell):
                yield Fault(path, "This is not a future cell. Correct or remove it.")
            elif cells[number] in cells[number + 1 :]:
                yield Fault(path, "This cell is given again below. Remove one.", Weight.REFUSAL)

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        for cell in self.overrides:
            yield Choice(
                f"{cell.accident_year} at development {cell.development}",
                cell.value,
                cell.reason,
                ("overrides",),
                tuple(other for other in self.overrides if other is not cell),
                "The selection",
                selected[experience.name].ratio.averages().get(cell.development, np.nan),
            )

    def without_hindsight(self, growth: float) -> Self:
        return super().without_hindsight(growth).model_copy(update={"overrides": ()})

    def amounts(self) -> Iterator[tuple[Path, Dated]]:
        yield from super().amounts()
        yield from ((("overrides", number), cell) for number, cell in enumerate(self.overrides))

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        for cell in self.overrides:
            yield (
                f"† Accident year {cell.accident_year} takes {cell.value:,g} at development "
                f"{cell.development}. {cell.reason}"
            )


class PerOpenClaim(PerClaim):
    """Measured against claims as they are handled and finalised."""

    yearly_cost = "pooled"

    tail: RepeatingTail = None

    def claims_in(self, flow: ClaimFlow) -> pd.DataFrame:
        raise NotImplementedError

    def past_claims(self, experience: Experience) -> pd.DataFrame:
        return self.claims_in(_known(experience.counts.past))

    def future_claims(self, experience: Experience) -> pd.DataFrame:
        return self.claims_in(_known(experience.counts.future))

    def adopt(self, experience: Experience, ratio: Ratio) -> Adopted:
        adopted = repeated(adopt(ratio, self.select, self.superimposed))
        if (last := last_age(adopted, self.tail)) is not None:
            adopted.curve[max(last + 1, 0) :] = 0.0
        return adopted

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        if not portfolio.basis.finalisation:
            yield Fault((), "This model needs finalisation rates. Add finalisation:.")

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        yield from super().check_projection(experience, selected, weights)
        portfolio, flow = experience.portfolio, _known(experience.counts.future)
        last, weighted = last_age(selected[experience.name], self.tail), weights.to_numpy() > 0
        active, ages = (
            flow.opening_active.to_numpy()[weighted],
            portfolio.year - weights.index[weighted],
        )
        handled = active[:, 0].sum() + flow.reported.to_numpy()[weighted].sum()
        if last is None and active[:, -1].sum() > LEFT_OVER * handled:
            message = (
                "Claims never all close. Adopt a higher last finalisation rate, or end the tail."
            )
            yield Fault(("tail",), message, endless_weight(portfolio, active[:, -1], ages, handled))
        elif last is None and np.diff(flow.opening_active.to_numpy()[:, -2:]).sum() > 0:
            message = "Open claims grow for ever, so what this shows is no estimate. End the tail."
            yield Fault(("tail",), message, Weight.WARNING)
        if self.tail == "none" and last is not None:
            left = active[np.arange(len(ages)), np.maximum(last - ages, 0)].sum()
            if left >= max(LEFT_OVER * handled, 1.0):
                message = (
                    f"About {left:,.0f} claims are still open when the triangle ends, and nothing "
                    "more is paid on them. If they will be paid, set tail: repeat."
                )
                yield Fault(("tail",), message, Weight.WARNING)

    def _selections(self, unused_ages: int) -> tuple[SelectionSet, ...]:
        select = SelectionSet(
            "", ("select",), self.select, "", "amount", unused_ages, self.tail, ("tail",)
        )
        return (replace(select, repeats=True, is_money=True),)


class PerActiveClaim(PerOpenClaim):
    title = "payments per active claim"
    short = "PPAC"
    method = "Claims active at the start of the year, times the average"

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        return self._selections(unused_ages=1)

    def claims_in(self, flow: ClaimFlow) -> pd.DataFrame:
        return flow.opening_active


class PerClaimFinalised(PerOpenClaim):
    title = "payments per claim finalised"
    short = "PPCF"
    method = "Claims finalised in the year, times the average"

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        return self._selections(unused_ages=0)

    def claims_in(self, flow: ClaimFlow) -> pd.DataFrame:
        return flow.finalised


class PerClaimIncurred(PerClaim):
    title = "payments per claim incurred"
    short = "PPCI"
    method = "Ultimate claims, times the average"
    yearly_cost = "summed"

    claims: Name = "all"
    tail: AmountsTail = None
    older_years: Literal["each", "as_one"] = "each"

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        return (
            SelectionSet(
                "", ("select",), self.select, "", "amount", 0, self.tail, ("tail",), is_money=True
            ),
        )

    def past_claims(self, experience: Experience) -> pd.DataFrame:
        return experience.counts.claims[self.claims].by_cell(experience.payments)

    def future_claims(self, experience: Experience) -> pd.DataFrame:
        numbers = experience.counts.claims[self.claims]
        years, ahead = numbers.future.index, numbers.future.columns
        incurred = numbers.incurred(years.to_numpy())
        return pd.DataFrame(np.repeat(incurred[:, None], len(ahead), axis=1), years, ahead)

    def adopt(self, experience: Experience, ratio: Ratio) -> Adopted:
        pool = own_pool(experience, experience.payments, experience.counts.claims[self.claims])
        return adopt_pattern(ratio, self.select, self.tail, pool, self.superimposed)

    def with_pooled_years(
        self, experience: Experience, adopted: Adopted, cash: pd.DataFrame
    ) -> pd.DataFrame:
        if not experience.portfolio.open_ended or self.older_years == "as_one":
            return cash
        cash = cash.copy()
        cash.iloc[0] = pooled_years(
            experience, experience.counts.claims[self.claims], adopted.curve
        )
        return cash

    @property
    def claim_kind(self) -> str:
        return self.claims

    def per_claim(self, experience: Experience, selected: Selected) -> np.ndarray:
        return selected[experience.name].curve

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        yield from unknown((), [self.claims], portfolio.basis.claims, "under claims:")

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        yield from super().check_projection(experience, selected, weights)
        if "older_years" in self.model_fields_set and not experience.portfolio.open_ended:
            message = "No column is open-ended, so this has no effect. Remove it."
            yield Fault(("older_years",), message, Weight.REFUSAL)
        pooled = experience.portfolio.open_ended and self.older_years == "each"
        for number, cell in enumerate(self.overrides):
            if pooled and cell.accident_year == weights.index[0]:
                message = "This year is in the open-ended column, so this has no effect. Remove it."
                yield Fault(("overrides", number), message, Weight.REFUSAL)
        if weights.any():
            yield from uncounted_years(experience, experience.counts.claims[self.claims])

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        yield from super().choices(experience, selected)
        if self.older_years == "as_one" and experience.portfolio.open_ended:
            reason = "The years in the open-ended column are valued as if they were one."
            yield Choice("pooled years", np.nan, reason, ("older_years",), "each", "Each year")

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        yield from claims_note(portfolio, self.claims)
        yield from super().notes(portfolio)


def own_pool(experience: Experience, flows: Triangle, numbers: ClaimNumbers) -> Pool | None:
    """The open-ended column, unless there is none or the basis measures it by claim counts."""
    by_counts = experience.portfolio.basis.conventions.pooled_years == "claim_counts"
    if by_counts or not flows.open_ended or not flows.last_age:
        return None
    return Pool(flows, numbers.ultimate, numbers.began)


def pooled_years(experience: Experience, numbers: ClaimNumbers, curve: np.ndarray) -> np.ndarray:
    """What all the years in the open-ended column pay in each year ahead."""
    portfolio, ahead = experience.portfolio, len(numbers.future.columns)
    if pool := own_pool(experience, experience.payments, numbers):
        return pool.run_off(curve, ahead).to_numpy().sum(axis=0)
    years = pd.RangeIndex(
        portfolio.accident_years[0] - OLDER_YEARS, portfolio.accident_years[0] + 1
    )
    averages = along(curve, years, portfolio.year).reindex(columns=numbers.future.columns)
    return numbers.incurred(years.to_numpy()) @ averages.fillna(0.0).to_numpy()


def uncounted_years(experience: Experience, numbers: ClaimNumbers) -> Iterator[Fault]:
    """Years before the first row, whose payments are averaged though their claims are unknown."""
    payments, first = experience.payments, numbers.ultimate.dropna().index[0]
    own = payments.cells.iloc[:, : -1 if payments.open_ended else None]
    rows, ages = np.nonzero(np.nan_to_num(own.to_numpy()))
    years = sorted({y for y in own.index[rows] - ages if y < min(first, own.index[0])})
    if years and experience.portfolio.basis.conventions.pooled_years == "own_payments":
        message = (
            f"The claims of {listed(years)} are not known, so each is taken to have had as many as "
            f"{first}. Add claims_reported_opening."
        )
        yield Fault((), message, Weight.WARNING)


def endless_weight(
    portfolio: Portfolio, left: np.ndarray, ages: pd.Index, opening: float
) -> Weight:
    """Format 1 did not follow years that have left the triangle, so they alone cannot stop it."""
    followed = left[ages <= portfolio.payments.last_age].sum()
    return Weight.ERROR if followed > LEFT_OVER * opening else Weight.REFUSAL


def claims_note(portfolio: Portfolio, kind: str) -> Iterator[str]:
    if kind != "all":
        name = portfolio.kinds[kind]
        yield f"Measured against {name if name[1:2].isupper() else name[:1].lower() + name[1:]}."


def _years_ahead(portfolio: Portfolio, cell: Override) -> int | None:
    ahead = cell.development - portfolio.development_of(cell.accident_year)
    projected = cell.accident_year in portfolio.accident_years and 0 < ahead <= RUN_OFF_YEARS
    return ahead if projected else None


def _known(flow: ClaimFlow | None) -> ClaimFlow:
    if flow is None:
        raise ValueError("This model needs active claims and finalisation rates.")
    return flow
