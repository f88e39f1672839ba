"""Why last year's estimate changed: experience, real rates and assumptions."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import pandas as pd

from scheme_review.analysis.movement.reconciliation import reconcile, reconciled_measure
from scheme_review.review.fields import span
from scheme_review.review.models import GroupBasis, Model, PerClaim, PerClaimIncurred, Tail
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import onto_rows
from scheme_review.valuation.economy import discount, inflate, superimposed_index
from scheme_review.valuation.valuation import Valuation, project, value

T = TypeVar("T")

IN_MONEY = ("ppac", "ppcf", "ppci", "ppcs")  # The models whose adopted values are amounts.


def split_change(valuation: Valuation, review: Review) -> pd.DataFrame | None:
    """The reconciliation's change by cause, found by moving from last year's basis in two steps.

    This year's data is valued on last year's basis and rates, then on this year's rates.
    """
    portfolio = valuation.portfolio
    last = review.last_year.portfolios.get(portfolio.key) if review.last_year else None
    rolled = reconcile(valuation, review.prior)
    if rolled is None or last is None or not last.groups:
        return None
    on_old_rates, on_new_rates = (
        onto_rows(on_last_basis(replace(portfolio, economic=rates), last), rolled.index).fillna(0.0)
        for rates in (rates_a_year_on(last.economic), portfolio.economic)
    )
    # To stop valuing an accident year is a choice, and not experience.
    dropped = onto_rows(dropped_estimates(portfolio, last), rolled.index).fillna(0.0)
    dropped *= 1 + (review.prior.get("economic.discount.1") or 0.0)
    return pd.DataFrame(
        {
            "experience": on_old_rates - rolled["expected"] + dropped,
            "real_rates": on_new_rates - on_old_rates,
            "assumptions": rolled["revised"] - on_new_rates - dropped,
        }
    )


def dropped_estimates(portfolio: Portfolio, last: Portfolio) -> pd.Series:
    """Last year's estimates of the accident years that nothing now values."""
    estimates = value(last).outstanding(reconciled_measure(portfolio)).loc[last.accident_years]
    covered = portfolio.open_ended or portfolio.basis.older_years
    gone = estimates.index < portfolio.accident_years[0]
    return estimates[gone & (estimates.abs() >= 0.5) & (not covered)]


def rates_a_year_on(economic: pd.DataFrame) -> pd.DataFrame:
    """Forward rates once their first year has passed. The last one given repeats."""
    later = economic.iloc[min(1, len(economic) - 1) :]
    return later.set_axis(pd.RangeIndex(1, len(later) + 1))


def wage_growth(portfolio: Portfolio, last: Portfolio) -> float:
    """From last year's current values to this year's: by the index, or else as was assumed."""
    if portfolio.wage_index is None or last.wage_index is None:
        return 1 + float(last.economic["inflation"].iloc[0])
    return float(portfolio.index("payment")[last.year] / last.index("payment")[last.year])


def on_last_basis(portfolio: Portfolio, last: Portfolio) -> pd.Series:
    """The reconciled measure by accident year, from this year's data on last year's basis.

    Where the data no longer suits that basis, last year's remaining cash flows stand in.
    """
    measure = reconciled_measure(portfolio)
    if suits_last_basis(portfolio, last):
        amounts = _project_last_basis(portfolio, last).outstanding(measure)
        if amounts.notna().all():
            return amounts
    remaining = value(last).current.iloc[:, 1:].rename(columns=lambda ahead: ahead - 1)
    cash = inflate(remaining * wage_growth(portfolio, last), portfolio)
    amounts = (
        discount(cash, portfolio)
        .sum(axis=1)
        .drop(dropped_estimates(portfolio, last).index, errors="ignore")
    )
    if older := portfolio.basis.older_years:
        amounts = pd.concat([pd.Series({amounts.index[0] - 1: older.amount}), amounts])
    return amounts if measure == "discounted" else amounts * (1 + last.basis.claims_handling)


def suits_last_basis(portfolio: Portfolio, last: Portfolio) -> bool:
    """Whether this year still has last year's payment groups and triangles, laid out alike."""

    def layouts(of: Portfolio) -> set[tuple[object, ...]]:
        return {
            (name, triangle.period, triangle.open_ended, triangle.cells.columns[0])
            for name, triangle in of.triangles.items()
            if name.startswith(("claims_", "case_estimates"))
            or name.removeprefix("payments_") in of.groups
        }

    return set(portfolio.groups) == set(last.groups) and layouts(last) <= layouts(portfolio)


def _project_last_basis(portfolio: Portfolio, last: Portfolio) -> Valuation:
    """Amounts per claim grow by a year's wage and superimposed inflation; ratios stay."""
    adopted, groups = dict(value(last).adopted), {}
    for group, basis in last.basis.groups.items():
        models = {}
        for name in basis.models.keys() & IN_MONEY:
            model = basis.models[name]
            half_year = superimposed_index(last, model.superimposed, pd.RangeIndex(1, 2)).iloc[0]
            growth = wage_growth(portfolio, last) * half_year**2
            adopted[f"{group}.{name}"] = adopted[f"{group}.{name}"] * growth
            models[name] = _grown(model, growth, portfolio)
        groups[group] = _with_models(basis, models)
    large = last.basis.large_claims if "large_claims" in portfolio.tables else None
    changes = {
        "groups": groups,
        "large_claims": large
        and large.model_copy(update={"factors": _with_open_end(large.factors)}),
        "older_years": portfolio.basis.older_years,  # An amount given afresh each year, like data.
    }
    return project(replace(portfolio, basis=last.basis.model_copy(update=changes)), adopted)


def _with_models(basis: GroupBasis, models: dict[str, Model]) -> GroupBasis:
    weights = basis.weights and _with_open_end(basis.weights)
    return basis.model_copy(update={**models, "weights": weights})


def _grown(model: Model, growth: float, portfolio: Portfolio) -> Model:
    """The amounts that a model holds outside its selections: overrides and a tail's total."""
    changes: dict[str, object] = {}
    if isinstance(model, PerClaim):
        changes["overrides"] = tuple(
            cell.model_copy(update={"value": cell.value * growth})
            for cell in model.overrides
            if cell.accident_year in portfolio.accident_years
            and cell.development > portfolio.development_of(cell.accident_year)
        )
    if isinstance(model, PerClaimIncurred) and isinstance(model.tail, Tail) and model.tail.total:
        changes["tail"] = model.tail.model_copy(update={"total": model.tail.total * growth})
    return model.model_copy(update=changes)


def _with_open_end(entries: dict[str, T]) -> dict[str, T]:
    """The oldest accident year is now older than any that last year's entries had to cover."""
    last = max(entries, key=lambda periods: span(periods).start)
    return {f"{span(p).start}+" if p == last else p: entry for p, entry in entries.items()}
