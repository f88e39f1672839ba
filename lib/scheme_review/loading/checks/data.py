"""Do a portfolio's data files agree with one another?"""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np
import pandas as pd

from scheme_review.loading.cells.periods import spans
from scheme_review.loading.checks.basis import needed_files
from scheme_review.loading.folder import Folder, triangle_kinds
from scheme_review.review.layouts import PORTFOLIO_TABLES
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Problem
from scheme_review.valuation.finalisation import past_flow

TOTALS_TOLERANCE = 0.001  # Of a year's payments: room for files rounded to thousands.
OTHER_SOURCE_TOLERANCE = 0.005  # A second source is expected to differ a little.
INDEX_TOLERANCE = 0.02  # An annual index misses a quarterly one by about half of this.


def missing_files(folder: Folder, portfolio: Portfolio) -> Iterator[Problem]:
    """Files that the review needs and does not have. One that failed to read is already listed."""
    failed = {problem.file for problem in folder.findings.errors}
    for name, why in needed_files(portfolio):
        shown = folder.shown(f"data/{portfolio.key}/{name}")
        if name not in {*portfolio.triangles, *portfolio.tables} and shown not in failed:
            hint = _misnamed(folder, portfolio, shown)
            yield Problem(shown, "", f"Missing or empty. Add it: {why}.{hint}")
    if portfolio.groups and not (folder.path / f"basis/{portfolio.key}.yml").is_file():
        yield Problem(f"basis/{portfolio.key}.yml", "", "Missing. Add the portfolio's basis.")


def _misnamed(folder: Folder, portfolio: Portfolio, shown: str) -> str:
    """Words that point to an unread file with nearly the name of a missing one."""
    names = (*PORTFOLIO_TABLES, *triangle_kinds(portfolio.description))
    read = {copy for name in names for copy in folder.copies(f"data/{portfolio.key}/{name}")}
    unread = [f for f in folder.files if f.startswith(f"data/{portfolio.key}/") and f not in read]
    near = get_close_matches(shown, unread, n=1, cutoff=0.88)
    return f" Or rename {near[0]}, which is not read." if near else ""


def mismatches(folder: Folder, portfolio: Portfolio) -> Iterator[Problem]:
    """Errors: triangles that cannot be combined, and years that the wage index lacks."""
    first = f"payments_{next(iter(portfolio.groups))}"
    like, index = portfolio.triangle(first), portfolio.index("payment").dropna().index
    for name in portfolio.triangles:
        triangle, shown = portfolio.triangle(name), folder.shown(f"data/{portfolio.key}/{name}")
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
        if not is_count and (
            years := list(triangle.cells.dropna(how="all").index.difference(index))
        ):
            own = f"data/{portfolio.key}/wage_index"
            file = folder.shown(own if folder.file(own) else "data/wage_index")
            yield Problem(file, "", f"Add a payment_factor for {', '.join(map(str, years))}.")


def disagreements(folder: Folder, portfolio: Portfolio) -> Iterator[Problem]:
    """Warnings: files that differ in their years or totals, and more reopened than finalised."""

    def shown(name: str) -> str:
        return folder.shown(f"data/{portfolio.key}/{name}")

    starts = {g: portfolio.triangle(f"payments_{g}").cells.index[0] for g in portfolio.groups}
    for group, start in starts.items():
        if start > (first := min(starts.values())):
            message = (
                f"It starts in {start}, but another group in {first}. Earlier years are unknown."
            )
            yield Problem(shown(f"payments_{group}"), "", message)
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
