"""Do the tables of rates and factors make sense for this valuation?"""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.loading.cells.periods import spans
from scheme_review.loading.checks.verdict import Verdict
from scheme_review.review.problems import Problem, suggestion
from scheme_review.review.review import Review

# The valuation year's factor, in an index that is based on the valuation date. Payments fall
# half a year before that date on average; case estimates stand at it.
REBASED = {"payment_factor": (0.99, 1.08), "case_estimate_factor": (0.995, 1.005)}


def check_tables(verdict: Verdict) -> None:
    for part, problem in _errors(verdict.review):
        verdict.error(part, [problem])


def record_warnings(review: Review) -> list[Problem]:
    """What `aggregate` found wrong with the claim records, which a build never opens."""
    table = review.tables.get("data/record_warnings", pd.DataFrame())
    rows = table.reindex(columns=["file", "portfolio", "warning"], fill_value="")
    return [Problem(*row) for row in rows.itertuples(index=False)]


def _errors(review: Review) -> Iterator[tuple[str, Problem]]:
    starts = {
        "basis/economic": 1,
        "basis/exposure_development": review.description.development_from,
    }
    for name, start in starts.items():
        if name in review.tables:
            rows = review.tables[name].index
            counted = f"Its rows must run {start}, {start + 1}, {start + 2} and so on."
            if rows[0] < start:
                yield name, Problem(review.shown(name), "", f"{counted} Renumber them.")
            elif missing := set(range(start, rows[-1])) - set(rows):
                yield (
                    name,
                    Problem(review.shown(name), "", f"{counted} Add a row for {spans(missing)}."),
                )
    for key, portfolio in review.portfolios.items():
        for year, valued in portfolio.tables.get("past_ultimates", pd.DataFrame()).index:
            if not year <= valued < review.year:
                file, row = review.shown(f"data/{key}/past_ultimates"), f"accident year {year}"
                message = (
                    f"The valuation must be in {year} or later, and before {review.year}. Correct "
                    "or remove the row."
                )
                yield f"data/{key}", Problem(file, f"{row}, year {valued}", message)
        kinds = ["all", *portfolio.description.claims]
        for column in portfolio.tables.get("claims_to_date", ()):
            if column not in (*kinds, "note"):
                message = f"'{column}' is not a kind of claim. {suggestion(column, kinds)}"
                file = review.shown(f"data/{key}/claims_to_date")
                yield f"data/{key}", Problem(file, "header", message)


def index_warnings(review: Review) -> Iterator[Problem]:
    before = _indexes(review.last_year) if review.last_year else {}
    for name, index in _indexes(review).items():
        shown = review.shown(name)
        if "payment_factor" not in index:
            if review.valued:
                yield Problem(
                    shown, "header", "It has no payment_factor or levels, so nothing is indexed."
                )
            continue
        if "index" in index:
            continue  # The factors came from levels, so they are to the right date.
        fix = f"Restate every factor to the values of {review.description.valuation_date}."
        for column, (low, high) in REBASED.items():
            factor = index.get(column, pd.Series({review.year: 1.0}))[review.year]
            if factor < low or factor > high:
                message = f"A {column} of {factor:g} suggests another base date. {fix}"
                yield Problem(shown, f"year {review.year}", message)
                break
        else:
            if name in before and _unchanged(index, before[name]):
                yield Problem(shown, "", f"Past years' factors are the same as last year. {fix}")


def _indexes(review: Review) -> dict[str, pd.DataFrame]:
    found = {
        f"data/{k}/wage_index": p.tables.get("wage_index") for k, p in review.portfolios.items()
    }
    found["data/wage_index"] = review.tables.get("data/wage_index")
    return {name: index for name, index in found.items() if index is not None}


def _unchanged(index: pd.DataFrame, before: pd.DataFrame) -> bool:
    """An index that shows no growth at all has nothing to restate."""
    old = before.get("payment_factor", pd.Series(dtype=float)).dropna()
    return bool((old != 1).any() and (index["payment_factor"].reindex(old.index) == old).all())
