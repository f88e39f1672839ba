"""What the basis's rules would have projected in an earlier year, against what was then paid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork
from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.counts import count_claims, select_counts
from scheme_review.valuation.models import select_model
from scheme_review.valuation.selections import Adopted
from scheme_review.valuation.valuation import Valuation, project

YEARS_REMOVED = (1, 2, 3)


def cut_back(portfolio: Portfolio, year: int) -> Portfolio:
    """The portfolio with only the data that was known at the end of an earlier year.

    Money stays in today's values, so the test is of the claims projection and not of wages.
    """
    triangles = {
        name: _up_to(name, triangle, year)
        for name, triangle in portfolio.triangles.items()
        if _is_projected(name, portfolio)
    }
    tables = {name: table for name, table in portfolio.tables.items() if name != "claims_to_date"}
    basis = _without_given_amounts(portfolio.basis)
    return replace(portfolio, year=year, triangles=triangles, tables=tables, basis=basis)


def value_by_rules(portfolio: Portfolio) -> Valuation:
    """Adopted values were chosen knowing later years, so all-year averages take their place."""
    adopted = _by_rule(select_counts(portfolio))
    counts = count_claims(portfolio, adopted)
    for group, basis in portfolio.basis.groups.items():
        for name in basis.models:
            adopted |= _by_rule(select_model(portfolio, group, name, counts))
    return project(portfolio, adopted)


def back_test(portfolio: Portfolio, year: int) -> pd.DataFrame:
    """`projected` and `actual` payments by group since `year`, on the accident years up to it.

    Only developments that the data had reached by then are compared.
    """
    earlier = cut_back(portfolio, year)
    rows = {}
    for group, estimate in value_by_rules(earlier).groups.items():
        payments = portfolio.current_values(f"payments_{group}")
        projected = _by_financial_year(estimate.adopted, payments, year)
        reached = payments.cells.loc[:year].notna().any().to_numpy()
        old_accidents = np.arange(payments.last_age + 1) > np.arange(len(projected))[:, None]
        actual = payments.cells.loc[year + 1 :].to_numpy()
        compared = reached & old_accidents & ~np.isnan(actual)
        if not compared.any():
            raise CannotWork(f"the data up to {year} has too few development years")
        rows[group] = projected[compared].sum(), actual[compared].sum()
    table = pd.DataFrame(list(rows.values()), list(rows), ["projected", "actual"])
    if table.isna().any(axis=None):
        raise CannotWork(f"the data up to {year} is too incomplete for the basis's models")
    return table


def back_tests(portfolio: Portfolio, attempts: Attempts) -> dict[int, pd.DataFrame]:
    """Each back-test that works, by the year that it values at."""
    years = [portfolio.year - removed for removed in YEARS_REMOVED]
    tests = {y: attempts.run(f"Back-test from {y}", back_test, portfolio, y) for y in years}
    return {year: table for year, table in tests.items() if table is not None}


def totals(tests: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """All groups together, by the year valued at, with the `ratio` of actual to projected."""
    rows = [test.sum() for test in tests.values()]
    table = pd.DataFrame(rows, list(tests), ["projected", "actual"], dtype=float)
    return table.assign(ratio=over(table["actual"], table["projected"]))


def _is_projected(name: str, portfolio: Portfolio) -> bool:
    basis = portfolio.basis
    if name.startswith("case_estimates"):
        return any(group.pce for group in basis.groups.values())
    if name == "claims_active":
        return bool(basis.finalisation)
    if name.startswith("claims_"):
        return bool(basis.claims)
    return name not in ("held_ibnr", "hindsight_payments")


def _up_to(name: str, triangle: Triangle, year: int) -> Triangle:
    periods_a_year = 4 if triangle.period == "quarter" else 1
    first = triangle.cells.first_valid_index()
    if first is None or first > year * periods_a_year:
        raise CannotWork(f"{name} has no whole year of data up to {year}")
    return triangle.up_to((year + 1) * periods_a_year - 1)


def _without_given_amounts(basis: PortfolioBasis) -> PortfolioBasis:
    """Without the judgements that are about particular accident years as they stand today."""
    claims = {kind: c.model_copy(update={"utilisation": None}) for kind, c in basis.claims.items()}
    groups = {
        name: group.model_copy(
            update={
                key: model.model_copy(update={"overrides": ()})
                for key, model in group.models.items()
                if hasattr(model, "overrides")
            }
        )
        for name, group in basis.groups.items()
    }
    changes = {"claims": claims, "groups": groups, "large_claims": None, "older_years": None}
    return basis.model_copy(update=changes | {"last_cash_flow_year": None})


def _by_rule(selected: Mapping[str, Adopted]) -> dict[str, pd.Series]:
    """A value stays only where there was nothing to average."""
    values = {}
    for name, adopted in selected.items():
        ratio = adopted.ratio
        if (ratio.numerator + ratio.denominator).iloc[:, 1:].isna().all(axis=None):
            raise CannotWork(f"{name} would have had no development to average")
        if name.endswith(("ppcs_settled", "ppcs_paid")) and adopted.without_data:
            # The whole cost would be squeezed into the years that had been seen.
            raise CannotWork(f"{name} had not yet been seen to its end")
        judged = [d for d, selection in adopted.selections.items() if selection.is_judgement]
        values[name] = adopted.values.copy()
        if judged:
            values[name].update(ratio.averages()[judged])
    return values


def _by_financial_year(cash: pd.DataFrame, payments: Triangle, year: int) -> np.ndarray:
    """Cash flows projected at `year`, laid out as the triangle's later rows are."""
    cells = np.zeros(payments.cells.loc[year + 1 :].shape)
    for row, amounts in enumerate(cash.to_numpy().T[: len(cells)]):
        age = year + row + 1 - cash.index.to_numpy()
        inside = payments.open_ended | (age <= payments.last_age)
        np.add.at(cells[row], np.minimum(age, payments.last_age)[inside], amounts[inside])
    return cells
