"""Do a portfolio's triangles agree with one another?"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scheme_review.loading.cells.periods import spans
from scheme_review.loading.checks.verdict import Verdict
from scheme_review.loading.tables.cumulative import looks_cumulative
from scheme_review.review.file_notes import notes_of
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.finalisation import past_flow

TOTALS_TOLERANCE = 0.001  # Of a year's payments: room for files rounded to thousands.
OTHER_SOURCE_TOLERANCE = 0.005  # A second source is expected to differ a little.
SETTLED_TOLERANCE = 1.25  # Some of what is settled was reported or paid before the records began.
MOST_LISTED = 10
INDEX_TOLERANCE = 0.02  # An annual index misses a quarterly one by about half of this.
# Payments over exposure. Outside these, one of the two is likely to be in thousands.
USUAL_COST = {"wages": (0.00005, 1.0), "premium": (0.003, 30.0)}


def off_scale(payments: Triangle, exposure: pd.DataFrame | None) -> Iterator[str]:
    """Words for each column of exposure that cannot be in the same unit as the payments."""
    paid = payments.annual().by_accident().sum(axis=1)
    for name, (low, high) in USUAL_COST.items():
        given = (exposure if exposure is not None else {}).get(name, pd.Series(dtype=float))
        given = given.reindex(paid.index).dropna()
        cost, total = paid[given.index].sum(), given.sum()
        if cost > 0 and total > 0 and not low < cost / total < high:
            yield f"Payments of {cost:,.0f} stand against {name} of {total:,.0f} for those years."


def check_triangles(verdict: Verdict, portfolio: Portfolio) -> None:
    review, data = verdict.review, f"data/{portfolio.key}"
    if verdict.sound(data):
        verdict.error(data, _mismatches(review, portfolio))
        verdict.refuse(data, _settled_twice(review, portfolio))
        own = f"{data}/wage_index"
        index = own if own in review.origins.tables else "data/wage_index"
        verdict.error(data if index == own else index, _unindexed(review.shown(index), portfolio))
    if verdict.sound(data, "data/wage_index"):
        verdict.warn(data, _disagreements(review, portfolio))


def _mismatches(review: Review, portfolio: Portfolio) -> Iterator[Problem]:
    """Errors: triangles that cannot be combined."""
    first = f"payments_{next(iter(portfolio.groups))}"
    like = portfolio.triangle(first)
    for name in portfolio.triangles:
        triangle, shown = portfolio.triangle(name), review.shown(f"data/{portfolio.key}/{name}")
        is_count = name.startswith("claims_")
        same_columns = not is_count or name == "claims_active" or name.startswith("claims_settled")
        shape = (triangle.last_age, triangle.open_ended)
        if (
            same_columns
            and name != "hindsight_payments"
            and shape != (like.last_age, like.open_ended)
        ):
            last = f"{like.cells.columns[-1]}{'+' * like.open_ended}"
            message = f"Give it the same development columns as {first}, with figures up to {last}."
            yield Problem(shown, "header", message)


def _settled_twice(review: Review, portfolio: Portfolio) -> Iterator[Problem]:
    """Running totals taken for increments settle far more than was ever reported or paid."""
    wholes = {f"settled_cost_{group}": f"payments_{group}" for group in portfolio.groups}
    wholes |= {f"claims_settled_{kind}": claims_file(kind) for kind in portfolio.kinds}
    for name, whole in wholes.items():
        entry = f"{portfolio.key}/{name}"
        declared = notes_of(review.description.files, entry).cumulative is not None
        if declared or not {name, whole} <= set(portfolio.triangles):
            continue
        settled, limit = (portfolio.triangle(each).cells.sum().sum() for each in (name, whole))
        if looks_cumulative(portfolio.triangles[name]) and settled > SETTLED_TOLERANCE * limit > 0:
            message = (
                f"The figures look cumulative: they add to {settled:,.0f}, and {whole} to only "
                f"{limit:,.0f}. If they are: in review.yml, under files:, put {entry}: "
                "{cumulative: true}. If not, put cumulative: false."
            )
            yield Problem(review.shown(f"data/{entry}"), "", message)


def _unindexed(file: str, portfolio: Portfolio) -> Iterator[Problem]:
    indexed, table = portfolio.index("payment").dropna().index, portfolio.wage_index
    what = "level" if table is not None and "index" in table else "payment_factor"
    for name in (name for name in portfolio.triangles if not name.startswith("claims_")):
        if years := list(
            portfolio.triangle(name).cells.dropna(how="all").index.difference(indexed)
        ):
            yield Problem(file, "", f"Add a {what} for {', '.join(map(str, years))}.")


def _disagreements(review: Review, portfolio: Portfolio) -> Iterator[Problem]:
    """Warnings: files that differ in their years or totals, and more reopened than finalised."""

    def shown(name: str) -> str:
        return review.shown(f"data/{portfolio.key}/{name}")

    starts = {g: portfolio.triangle(f"payments_{g}").cells.index[0] for g in portfolio.groups}
    for group, start in starts.items():
        if start > (first := min(starts.values())):
            message = (
                f"It starts in {start}, but another group in {first}. Earlier years are unknown."
            )
            yield Problem(shown(f"payments_{group}"), "", message)
    for year in portfolio.part_years:
        message = (
            f"Accident year {year} is a part-year. It is valued, but left out of averages wherever "
            "a whole year has experience."
        )
        if year == portfolio.year:
            message += " Whole years' patterns may not suit it, so check its estimate."
        yield Problem(shown(f"payments_{next(iter(portfolio.groups))}"), "", message)
    for group in portfolio.groups:
        payments = portfolio.triangle(f"payments_{group}")
        if "recover" not in group and (listed := _negatives(payments)):
            yield Problem(
                shown(f"payments_{group}"), "", f"Negative payments, used as given: {listed}."
            )
    for message in off_scale(portfolio.payments, portfolio.tables.get("exposure")):
        own = f"data/{portfolio.key}/exposure"
        file = review.shown(own if own in review.origins.tables else "data/exposure")
        yield Problem(file, "", f"{message} If either is in thousands, declare its unit.")
    for message in _uncounted(portfolio):
        yield Problem(shown("claims_reported"), "", message)
    on_older = portfolio.payments.cells.iloc[-2:, 1:].abs().sum(axis=1)
    if on_older.iloc[0] and not on_older.iloc[-1]:
        message = "Nothing was paid on earlier accident years. Check that they are up to date."
        yield Problem(f"data/{portfolio.key}/", f"financial year {portfolio.year}", message)
    if "payments_total" in portfolio.triangles:
        total, groups = portfolio.triangle("payments_total").cells, portfolio.payments.cells
        for year, gap in _gaps(total, groups, TOTALS_TOLERANCE):
            message = f"Differs from the sum of the payment groups by {gap}. The groups are used."
            yield Problem(shown("payments_total"), f"financial year {year}", message)
    for group in portfolio.groups:
        if f"current_values/payments_{group}" in portfolio.triangles:
            indexed = portfolio.triangle(f"payments_{group}").times(portfolio.index("payment"))
            given = portfolio.current_values(f"payments_{group}")
            for year, gap in _gaps(given.cells, indexed.cells, INDEX_TOLERANCE):
                message = f"Differs from the indexed payments by {gap}. This file is projected."
                yield Problem(
                    shown(f"current_values/payments_{group}"), f"financial year {year}", message
                )
    if "hindsight_payments" in portfolio.triangles:
        hindsight = portfolio.triangle("hindsight_payments")
        own = hindsight.cells.iloc[:, :-1] if hindsight.open_ended else hindsight.cells
        for year, gap in _gaps(own, portfolio.payments.cells, OTHER_SOURCE_TOLERANCE):
            message = f"Differs from the valuation's payments by {gap}. Hindsight uses this file."
            yield Problem(shown("hindsight_payments"), f"financial year {year}", message)
    if {"claims_active", "claims_reported"} <= set(portfolio.triangles):
        finalised = past_flow(portfolio).finalised
        for row, column in np.argwhere(finalised.to_numpy() < 0):
            place = (
                f"financial year {finalised.index[row]}, development {finalised.columns[column]}"
            )
            count = -finalised.to_numpy()[row, column]
            message = f"Claims reopened exceed claims finalised by {count:,.0f}. Used as given."
            yield Problem(shown("claims_active"), place, message)


def _negatives(payments: Triangle) -> str:
    """Recoveries are ordinary, but a sign may be a slip. The largest are listed."""
    table = payments.by_accident()
    cells = sorted(
        (table.to_numpy()[row, column], table.index[row], table.columns[column])
        for row, column in np.argwhere(table.to_numpy() < -0.005)
    )
    listed = ", ".join(
        f"{amount:,.2f}".removesuffix(".00") + f" (accident year {year}, development {development})"
        for amount, year, development in cells[:MOST_LISTED]
    )
    rest = [amount for amount, *_ in cells[MOST_LISTED:]]
    return f"{listed} and {len(rest)} more, of {sum(rest):,.0f} in all" if rest else listed


def _uncounted(portfolio: Portfolio) -> Iterator[str]:
    """Accident years with payments and no claims, which distort any payments per claim."""
    if "claims_reported" not in portfolio.triangles or "claims_to_date" in portfolio.tables:
        return
    claims = portfolio.triangle("claims_reported").to_date().loc[: portfolio.year].dropna()
    paid = portfolio.payments.to_date().loc[portfolio.payments.cells.index[0] :].dropna()
    paid = paid[paid != 0]
    if claims.empty:
        return
    if years := list(paid.index[paid.index < claims.index[0]]):
        yield (
            f"There are payments but no claim counts for accidents in {spans(years)}, so the "
            f"count for {claims.index[0]} is used. Add them if you can."
        )
    if years := list(paid.index.intersection(claims.index[claims == 0])):
        yield f"Payments were made on accidents in {spans(years)}, but no claim was reported."


def _gaps(
    given: pd.DataFrame, expected: pd.DataFrame, tolerance: float
) -> Iterator[tuple[int, str]]:
    """The financial years whose cells differ, with the differences added regardless of sign."""
    gaps = (given - expected).abs().sum(axis=1)
    for year in gaps.index[gaps > tolerance * given.abs().sum(axis=1).reindex(gaps.index)]:
        yield year, f"{gaps[year]:,.0f}"
