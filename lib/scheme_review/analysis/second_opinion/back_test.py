"""What the basis's rules would have projected in an earlier year, against what was then paid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.analysis.judgements import ALL_YEARS
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork
from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.paths import with_setting
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Selection
from scheme_review.review.sharing import remembered
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.checks import needed_files
from scheme_review.valuation.models.development import with_paid_pattern
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.valuation import Valuation, select, selection_sets, value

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
    return replace(
        portfolio,
        year=year,
        triangles=triangles,
        tables=tables,
        basis=_without_given_amounts(portfolio, year),
        economic=_wages_since(portfolio, year),
        last=None,
    )


def value_by_rules(earlier: Portfolio, today: Portfolio) -> Valuation:
    """Adopted values were chosen knowing later years, so all-year averages take their place."""
    basis = earlier.basis
    for in_groups in (False, True):  # The averages per claim rest on the claims.
        selected = select(replace(earlier, basis=basis))
        for name, each in selection_sets(earlier).items():
            if (each.path[0] == "groups") == in_groups:
                rules = _by_rule(each, selected[name], select(today)[name])
                basis = with_setting(basis, each.path, rules)
    return value(replace(earlier, basis=basis))


@remembered
def back_test(portfolio: Portfolio, year: int) -> pd.DataFrame:
    """`projected` and `actual` payments by group since `year`, on the accident years up to it.

    Only developments that the data had reached by then are compared.
    """
    groups = {name: with_paid_pattern(each) for name, each in portfolio.basis.groups.items()}
    portfolio = replace(portfolio, basis=with_setting(portfolio.basis, ("groups",), groups))
    earlier = cut_back(portfolio, year)
    rows = {}
    for group, estimate in value_by_rules(earlier, portfolio).groups.items():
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
    needed = {file for file, _ in needed_files(portfolio)}
    return name in needed or name.startswith(("payments_", "settled_cost_", "current_values/"))


def _up_to(name: str, triangle: Triangle, year: int) -> Triangle:
    periods_a_year = 4 if triangle.period == "quarter" else 1
    first = triangle.cells.first_valid_index()
    if first is None or first > year * periods_a_year:
        raise CannotWork(f"{name} has no whole year of data up to {year}")
    return triangle.up_to((year + 1) * periods_a_year - 1)


def _without_given_amounts(portfolio: Portfolio, year: int) -> PortfolioBasis:
    """Without the judgements that are about particular accident years as they stand today."""
    basis = portfolio.basis
    for kind in basis.claims:
        basis = with_setting(basis, ("claims", kind, "utilisation"), None)
    for group, estimate in value(portfolio).groups.items():
        for name, experience in estimate.experiences.items():
            model = experience.model.without_hindsight(
                (1 + experience.model.superimposed) ** (year - portfolio.year)
            )
            basis = with_setting(basis, ("groups", group, name), model)
        basis = with_setting(basis, ("groups", group, "ultimates"), {})
    unset = dict.fromkeys(("large_claims", "older_years", "last_cash_flow_year"))
    return basis.model_copy(update=unset)


def _wages_since(portfolio: Portfolio, year: int) -> pd.DataFrame:
    """Wage inflation as it turned out. With no index, payments are compared as they were paid."""
    index = portfolio.index("case_estimate").reindex(range(year, portfolio.year + 1))
    growth = (index / index.shift(-1) - 1).iloc[:-1].fillna(0.0).to_numpy()
    return pd.DataFrame({"discount": 0.0, "inflation": growth}, pd.RangeIndex(1, len(growth) + 1))


def _by_rule(each: SelectionSet, adopted: Adopted, today: Adopted) -> dict[str, Selection]:
    """Today's value stays only where there was nothing to average, and no rule or no amount."""
    ratio = adopted.ratio.with_trend(True)
    if (ratio.numerator + ratio.denominator).iloc[:, 1:].isna().all(axis=None):
        raise CannotWork(f"{each.name} would have had no development to average")
    if not each.is_money and not each.unused_ages and not each.repeats and adopted.without_data:
        # The whole cost would be squeezed into the years that had been seen.
        raise CannotWork(f"{each.name} had not yet been seen to its end")
    values = {}
    for development, selection in adopted.selections.items():
        average = ratio.average(ALL_YEARS, range(development, development + 1))
        if selection.is_judgement:
            values[development] = adopted.values[development] if np.isnan(average) else average
        elif (
            each.path[0] == "groups"
            and each.unused_ages
            and not each.is_money
            and np.isnan(average)
        ):
            values[development] = today.values.get(development, ratio.neutral)
    given = {str(d): Selection(value=amount, reason="Back-test") for d, amount in values.items()}
    rules = {text: rule for text, rule in each.select.items() if not rule.is_judgement}
    return rules | given  # Later entries win.


def _by_financial_year(cash: pd.DataFrame, payments: Triangle, year: int) -> np.ndarray:
    """Cash flows projected at `year`, laid out as the triangle's later rows are."""
    cells = np.zeros(payments.cells.loc[year + 1 :].shape)
    for row, amounts in enumerate(cash.to_numpy().T[: len(cells)]):
        age = year + row + 1 - cash.index.to_numpy()
        inside = payments.open_ended | (age <= payments.last_age)
        np.add.at(cells[row], np.minimum(age, payments.last_age)[inside], amounts[inside])
    return cells
