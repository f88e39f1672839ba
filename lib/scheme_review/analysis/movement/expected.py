"""Actual against expected: what a valuation expects of next year, and how last year's fared."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.half_year import first_year_ppci
from scheme_review.analysis.experience.statistics import over
from scheme_review.analysis.movement.reconciliation import payments_in_year
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.prior import Prior
from scheme_review.review.years import TOTAL, onto_rows, pool_before
from scheme_review.valuation.economy import inflate
from scheme_review.valuation.finalisation import past_flow
from scheme_review.valuation.valuation import Valuation


def claims_measure(kind: str) -> str:
    """The name of a kind of claim in the keys of these comparisons."""
    return "claims" if kind == "all" else kind


def next_year(valuation: Valuation) -> pd.DataFrame:
    """Reports, payments and the finalisation rate expected next year, by accident year."""
    portfolio, counts = valuation.portfolio, valuation.counts
    amounts = {claims_measure(kind): numbers.future[1] for kind, numbers in counts.claims.items()}
    # Next year, an open-ended column will pool one more accident year than it does now.
    first = max(
        portfolio.first_separate_year, portfolio.years_in_triangle[0] + 2 * portfolio.open_ended
    )
    table = pool_before(pd.DataFrame(amounts | {"payments": valuation.inflated[1]}), first)
    if flow := counts.future:
        finalised, handled = (pool_before(c[1], first) for c in (flow.finalised, flow.handled))
        table["finalisation"] = over(finalised, handled)
    return table


def after_triangle(valuation: Valuation) -> pd.Series:
    """Next year's payments on accident years that will be past this year's last column."""
    portfolio, paid = valuation.portfolio, valuation.inflated[1]
    beyond = paid.loc[: portfolio.year - portfolio.payments.last_age]
    return beyond[(beyond != 0) & (not portfolio.open_ended)]


def per_new_claim(valuation: Valuation) -> float | None:
    """What the next accident year should pay per claim in its first year, in next year's values."""
    if "all" not in valuation.counts.claims:
        return None
    return first_year_ppci(valuation) * (
        1 + float(valuation.portfolio.economic["inflation"].iloc[0])
    )


def next_year_by_group(valuation: Valuation) -> pd.Series:
    """Payments expected next year on past accident years, leaving out the large-claim allowance."""
    groups = valuation.groups.items()
    return pd.Series({g: inflate(e.adopted, valuation.portfolio)[1].sum() for g, e in groups})


def compare_claims(portfolio: Portfolio, prior: Prior, kind: str) -> pd.DataFrame | None:
    actual = portfolio.triangle(claims_file(kind)).diagonal()
    return _compare(portfolio, prior, claims_measure(kind), actual)


def compare_payments(portfolio: Portfolio, prior: Prior) -> pd.DataFrame | None:
    return _compare(portfolio, prior, "payments", payments_in_year(portfolio, prior))


def compare_groups(portfolio: Portfolio, prior: Prior) -> pd.DataFrame | None:
    """Payments by group on past accident years, unless `actuals` gives the amounts."""
    known = prior.by_name(f"{portfolio.key}.expected.payments")
    expected = pd.Series({g: known[g] for g in portfolio.groups if g in known}, dtype=float)
    if len(expected) < 2:
        return None
    paid = {
        g: portfolio.triangle(f"payments_{g}").diagonal().iloc[:-1].sum() for g in expected.index
    }
    return _with_ratio(_with_given(portfolio, "payments", pd.Series(paid)), expected)


def compare_finalisation(portfolio: Portfolio, prior: Prior) -> pd.DataFrame | None:
    """The total weights each accident year's rate by the claims handled in it."""
    expected = prior.by_year(f"{portfolio.key}.expected.finalisation")
    if expected.empty or not portfolio.basis.finalisation:
        return None
    flow, active = past_flow(portfolio), portfolio.triangle("claims_active")
    finalised, handled = (
        onto_rows(active.with_cells(cells).diagonal(), expected.index)
        for cells in (flow.finalised, flow.handled)
    )
    table = _with_ratio(finalised, expected * handled)
    handled[TOTAL] = handled.sum()
    return table.assign(
        actual=over(table["actual"], handled), expected=over(table["expected"], handled)
    )


def comparisons(portfolio: Portfolio, prior: Prior) -> dict[str, pd.DataFrame]:
    """Every comparison by accident year that last year's results allow, by its name in the keys."""
    found = {
        claims_measure(kind): compare_claims(portfolio, prior, kind) for kind in portfolio.kinds
    }
    found["finalisation"] = compare_finalisation(portfolio, prior)
    found["payments"] = compare_payments(portfolio, prior)
    return {measure: table for measure, table in found.items() if table is not None}


def measure_names(portfolio: Portfolio) -> dict[str, str]:
    reports = {claims_measure(kind): f"{name} reported" for kind, name in portfolio.kinds.items()}
    return reports | {"finalisation": "Finalisation rate", "payments": "Payments"}


def compare_new_year(portfolio: Portfolio, prior: Prior, claims: float) -> pd.DataFrame | None:
    """The newest accident year's active claims and payments per claim, on last year's basis."""
    key, first = portfolio.key, portfolio.first_development
    rate, paid = (
        prior.get(f"{key}.selected.finalisation.{first}"),
        prior.get(f"{key}.expected.first_year_ppci"),
    )
    rows = {}
    if rate is not None and portfolio.basis.finalisation:
        reported = portfolio.triangle("claims_reported").diagonal().iloc[-1]
        rows["active"] = (
            portfolio.triangle("claims_active").diagonal().iloc[-1],
            reported * (1 - rate),
        )
    if paid is not None and claims:
        rows["ppci"] = (portfolio.real_payments.diagonal().iloc[-1] / claims, paid)
    if not rows:
        return None
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["actual", "expected"])
    return table.assign(ratio=over(table["actual"], table["expected"]))


def _compare(
    portfolio: Portfolio, prior: Prior, measure: str, actual: pd.Series
) -> pd.DataFrame | None:
    expected = prior.by_year(f"{portfolio.key}.expected.{measure}")
    if expected.empty:
        return None
    actual = _with_given(portfolio, measure, onto_rows(actual, expected.index))
    return _with_ratio(
        actual.fillna(0.0), expected, prior.get(f"{portfolio.key}.expected.{measure}.total")
    )


def _with_given(portfolio: Portfolio, measure: str, actual: pd.Series) -> pd.Series:
    """Replace the rows that the `actuals` table gives, for years outside the triangles."""
    table = portfolio.tables.get("actuals")
    given = {} if table is None else table["actual"].to_dict()
    return pd.Series([given.get((measure, str(row)), a) for row, a in actual.items()], actual.index)


def _with_ratio(actual: pd.Series, expected: pd.Series, total: float | None = None) -> pd.DataFrame:
    table = pd.DataFrame({"actual": actual, "expected": expected})
    table.index = table.index.astype(object)
    table.loc[TOTAL] = [actual.sum(), expected.sum() if total is None else total]
    return table.assign(ratio=over(table["actual"], table["expected"]))
