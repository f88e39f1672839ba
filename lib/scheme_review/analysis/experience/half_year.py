"""Experience in the months after the valuation date, against what the valuation expects."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.review.basis import HalfYear
from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import EARLIER, TOTAL, numbered, onto_rows
from scheme_review.valuation.valuation import Valuation

MEASURES = ("reported", "finalised", "paid")


def first_year_ppci(valuation: Valuation) -> float:
    """What a new accident year pays per claim in its first year, with superimposed
    inflation. A group with no such model repeats its latest year."""
    portfolio, claims = valuation.portfolio, valuation.counts.claims
    total = 0.0
    for group, estimate in valuation.groups.items():
        paid = portfolio.current_values(f"payments_{group}").diagonal().iloc[-1]
        for experience in estimate.experiences.values():
            model = experience.model
            if model.claim_kind and model.yearly_cost:
                first = model.per_claim(experience, estimate.selected)[0]
                # A trended average is already at the valuation date, half a year before the next.
                growth = (1 + model.superimposed) ** (0.5 if experience.trended else 1.0)
                level = (
                    estimate.levels.payments.iloc[-1, 0]
                    if experience.levelled and estimate.levels
                    else 1.0
                )
                paid = first * claims[model.claim_kind].ultimate.iloc[-1] * growth * level
        total += paid
    incurred = claims["all"].ultimate.iloc[-1]
    return float(total / incurred) if incurred else 0.0


def full_year(valuation: Valuation, basis: HalfYear) -> pd.DataFrame:
    """The whole of next year, by accident year. The new one repeats the latest's first year."""
    portfolio, flow = valuation.portfolio, valuation.counts.future
    if flow is None:
        raise ValueError("The comparison needs finalisation rates.")
    table = pd.DataFrame(
        {"reported": flow.reported[1], "finalised": flow.finalised[1], "paid": valuation.current[1]}
    )
    reports = portfolio.triangle("claims_reported").diagonal().iloc[-1]
    paid = valuation.counts.claims["all"].ultimate.iloc[-1] * first_year_ppci(valuation)
    table.loc[portfolio.year + 1] = [
        reports,
        reports * valuation.adopted["finalisation"].iloc[0],
        paid,
    ]
    return table.assign(paid=table["paid"] * (1 + basis.wage_inflation))


def compare_half_year(valuation: Valuation, basis: HalfYear) -> dict[str, pd.DataFrame]:
    """For each measure: the full year, the share of it expected so far, and the actual."""
    portfolio = valuation.portfolio
    actual = portfolio.tables["half_year"]
    year = onto_rows(full_year(valuation, basis), actual.index)
    years = [numbered(actual.index)[0] - 1 if row == EARLIER else row for row in actual.index]
    entries = [entry_at(basis.shares, portfolio.development_of(y)) for y in years]
    shares = [entry[1] if entry else basis.new_year for entry in entries]
    tables = {}
    for measure in MEASURES:
        share = pd.Series([getattr(each, measure) for each in shares], year.index)
        table = pd.DataFrame({"full_year": year[measure], "expected": year[measure] * share})
        table["actual"] = actual[measure].to_numpy()
        table.loc[TOTAL] = table.sum()
        tables[measure] = table.assign(share=share, ratio=over(table["actual"], table["expected"]))
    return tables


def since_valuation(valuation: Valuation) -> dict[str, pd.DataFrame]:
    """The comparisons, or none if the review has no data from after the valuation date."""
    basis = valuation.portfolio.basis.half_year
    return compare_half_year(valuation, basis) if basis else {}


def payments_since(portfolio: Portfolio) -> pd.DataFrame:
    """Payments since the valuation date by type and in total, beside those of a year before."""
    types, basis = portfolio.tables.get("half_year_payments"), portfolio.basis.half_year
    if types is None:
        return pd.DataFrame(columns=["paid", "paid_year_before", "share", "real_change"])
    types = pd.concat([types, types[["paid", "paid_year_before"]].sum().to_frame(TOTAL).T])
    before = types["paid_year_before"] * (1 + (basis.wage_inflation if basis else 0.0))
    paid = types["paid"]
    return types.assign(share=paid / paid[TOTAL], real_change=over(paid, before) - 1)
