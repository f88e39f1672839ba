"""The paid and incurred chain ladders, and what the models that build on them share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
import pandas as pd

from scheme_review.review.models import GroupBasis
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Factors, Selection
from scheme_review.review.tails import FactorsTail, TailFactor
from scheme_review.valuation.chain_ladder import (
    History,
    adopt_factors,
    completed,
    develop,
    sizes,
)
from scheme_review.valuation.faults import Fault, Weight, listed
from scheme_review.valuation.models.model import Experience, Model, Selected, estimates_file
from scheme_review.valuation.pool import pooled_into
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.tails import LEFT_OVER, at_ages, years_ahead

Kind = Literal["paid", "incurred"]

LADDERS: dict[Kind, str] = {"paid": "chain_ladder", "incurred": "incurred_chain_ladder"}
ALL_YEARS = {"0+": Selection(average="all")}

# For the report's appendix of methods.
SHARE_DEVELOPED = (
    "A chain ladder of cost averages each total to date, $C$, over the same total a year before. "
    "With those factors $f$ and any tail, an accident year's share developed and its ultimate "
    "cost are:",
    r"$$p_a = \frac{1}{\prod_{k > d} f_k}, \quad U_a = \frac{C_{a,d}}{p_a}$$",
    "What is unpaid of an ultimate cost is spread over the rest of the paid pattern.",
)


class OnDevelopment(Model):
    """A model that works on the group's own development. A group's all share one footing."""

    formulas: ClassVar[tuple[str, ...]] = SHARE_DEVELOPED
    holds_growth = True
    holds_benefits = True

    def draws_on(self) -> tuple[str, ...]:
        return (LADDERS["paid"],)


class ChainLadder(OnDevelopment):
    kind: ClassVar[Kind]

    select: Factors
    tail: FactorsTail = None

    def selection_sets(self) -> tuple[SelectionSet, ...]:
        return (SelectionSet("", ("select",), self.select, "", "factor", 1, self.tail, ("tail",)),)

    def choose(self, experience: Experience) -> dict[str, Adopted]:
        return {"": adopt_factors(history_of(experience, self.kind), self.select, self.tail)}

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        years = development(experience, selected, self.kind)[weights > 0]
        years = years[years["developed"] < 1 - LEFT_OVER]
        began = experience.portfolio.first_accident_year or 0
        if empty := listed(y for y in years.index[years["to_date"] == 0] if y >= began):
            message = (
                f"Nothing is {self.kind} yet for {empty}, so a chain ladder expects nothing more. "
                "Weight another model there."
            )
            yield Fault((), message, Weight.WARNING)


class PaidChainLadder(ChainLadder):
    title = "paid chain ladder"
    short = "Paid chain ladder"
    method = "Payments to date, grown by each year's factor"
    notebook = "model_chain_ladder"
    kind = "paid"

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        return developed(experience, history_of(experience, "paid"), selected[experience.name])


class IncurredChainLadder(ChainLadder):
    title = "incurred chain ladder"
    short = "Incurred chain ladder"
    method = "Payments plus case estimates, grown by each year's factor, less payments"
    notebook = "model_incurred_chain_ladder"
    kind = "incurred"

    def needs(self, portfolio: Portfolio, group: str) -> Iterator[tuple[str, str]]:
        yield estimates_file(portfolio, group), "the basis develops incurred cost"

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        years = development(experience, selected, "incurred")
        return timed(experience, selected, years["to_come"] + years["estimates"])


def development(experience: Experience, selected: Selected, kind: Kind) -> pd.DataFrame:
    """As the group's paid or incurred chain ladder has it."""
    history, factors = history_of(experience, kind), factors_of(experience, selected, kind)
    return experience.memo.recall(
        ("development", kind), factors, lambda: development_of(experience, history, factors)
    )


def development_of(experience: Experience, history: History, factors: Adopted) -> pd.DataFrame:
    """By accident year, as it stood when last seen: cost `to_date`, the case `estimates` in that,
    the share `developed`, and what is `to_come`. A pooled row has only the second and the last."""
    years, latest, curve = experience.portfolio.accident_years, history.latest, factors.curve
    paid, reached = (
        history_of(experience, "paid"),
        at_ages(curve.cumsum(), latest["age"].to_numpy()),
    )
    table = pd.DataFrame(
        {
            "to_date": latest["total"],
            "estimates": latest["total"] - paid.latest["total"],
            "developed": reached / (curve.sum() or np.nan),
            "to_come": sizes(history, curve) * (curve.sum() - reached),
        }
    ).reindex(years)
    gone = years < experience.portfolio.year - history.cumulative.last_age
    table.loc[gone & table["to_date"].isna(), ["estimates", "to_come"]] = 0.0
    if history.pooled:
        balance = 0.0 if history is paid else experience.estimates.cells.iloc[-1, -1]
        table.iloc[0] = (
            np.nan,
            balance,
            np.nan,
            developed(experience, history, factors).iloc[0].sum(),
        )
    return table


def on_one_footing(group: GroupBasis) -> GroupBasis:
    """Models that serve one another take the superimposed inflation that any of them is given."""
    family = {name: m for name, m in group.models.items() if isinstance(m, OnDevelopment)}
    rates = {m.superimposed for m in family.values() if "superimposed" in m.model_fields_set}
    if len(rates) > 1:
        raise ValueError(
            f"{listed(family)} share one rate of superimposed inflation. Give it once."
        )
    for name, model in family.items() if rates else ():
        vars(group)[name] = model.model_copy(update={"superimposed": min(rates)})
    return group


def history_of(experience: Experience, kind: Kind) -> History:
    """Running totals of payments, or of payments and case estimates, on the model's footing."""
    return experience.memo.recall(kind, (), lambda: _history(experience, kind))


def factors_of(experience: Experience, selected: Selected, kind: Kind) -> Adopted:
    """Those of the group's chain ladder. With none on payments, all years' averages stand in."""
    if LADDERS[kind] in selected:
        return selected[LADDERS[kind]]
    history = history_of(experience, kind)
    return experience.memo.recall(
        ("factors", kind), (), lambda: adopt_factors(history, ALL_YEARS, None)
    )


def with_paid_pattern(group: GroupBasis) -> GroupBasis:
    """With the averages that stand in for a paid chain ladder written out, at no weight."""
    name = LADDERS["paid"]
    if name in group.models or not any(name in each.draws_on() for each in group.models.values()):
        return group
    ladder = PaidChainLadder(select={"1+": Selection(average="all")}, tail="none")
    weights = group.weights or {"0+": dict.fromkeys(group.models, 1.0)}
    return on_one_footing(group.model_copy(update={name: ladder, "weights": weights}))


def timed(experience: Experience, selected: Selected, unpaid: pd.Series) -> pd.DataFrame:
    """Spread what each year had unpaid when last seen over the rest of the paid pattern.

    With no pattern left, it falls in the year after. What falls before the valuation date, on a
    year that has left the triangle, is taken as paid.
    """
    portfolio, ahead = experience.portfolio, years_ahead(len(unpaid))
    factors = factors_of(experience, selected, "paid")
    pattern = factors.curve.clip(min=0.0)
    left = pattern[::-1].cumsum()[::-1]
    now = portfolio.year - unpaid.index.to_numpy()
    seen = np.minimum(now, experience.payments.last_age)[:, None]
    ages = now[:, None] + ahead.to_numpy()
    shares = at_ages(pattern, ages)
    shares[:, -1] = at_ages(left, ages[:, -1])
    whole = at_ages(left, seen + 1)
    shares = np.divide(shares, whole, out=(ages == seen + 1) * 1.0, where=whole > 1e-12)
    if (history := history_of(experience, "paid")).pooled:  # Its years are at many ages.
        pool = np.abs(developed(experience, history, factors).to_numpy()[0])
        shares[0] = pool / pool.sum() if pool.sum() > 0 else shares[0]
    cash = np.where(shares == 0, 0.0, shares * unpaid.to_numpy()[:, None])
    return pd.DataFrame(cash, unpaid.index, ahead)


def _history(experience: Experience, kind: Kind) -> History:
    portfolio, payments = experience.portfolio, experience.payments
    if kind == "incurred":
        paid, estimates = history_of(experience, "paid"), experience.estimates
        closing, opening = (
            table.reindex_like(payments.cells) for table in (estimates.cells, estimates.opening())
        )
        totals = paid.cumulative.with_cells(paid.cumulative.cells + closing)
        flows = payments.with_cells(payments.cells + closing - opening)
        return replace(paid, cumulative=totals, flows=flows, pace=payments)
    totals, estimated = completed(payments)
    return History(
        totals,
        payments,
        own_pool=not _credits_pool(portfolio, experience.group),
        began=portfolio.first_accident_year,
        last_resort=(*estimated, *portfolio.part_years),
    )


def _credits_pool(portfolio: Portfolio, group: str) -> bool:
    """Whether the older years in an open-ended column are allowed for in another way."""
    basis = portfolio.basis
    ladder = basis.groups[group].models.get(LADDERS["paid"])
    tail = ladder.tail if isinstance(ladder, ChainLadder) else None
    on_top = isinstance(tail, TailFactor) and tail.factor is not None and tail.after is None
    return on_top or (bool(basis.older_years) and basis.conventions.pooled_years == "claim_counts")


def developed(experience: Experience, history: History, factors: Adopted) -> pd.DataFrame:
    """A year older than any cell of the triangle has nothing to develop."""
    years = experience.portfolio.accident_years
    cash = develop(history, factors.curve, len(years_ahead(len(years))))
    gone = cash.index < experience.portfolio.year - history.cumulative.last_age
    cash[gone] = cash[gone].fillna(0.0)
    return pooled_into(cash, years, history.pooled)
