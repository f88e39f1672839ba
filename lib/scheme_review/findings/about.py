"""What the report says of itself: its scope, its data and the checks on that data."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import pandas as pd

from scheme_review.findings.failures import is_reconciled, reconciliation_gap
from scheme_review.findings.finding import Sentence
from scheme_review.findings.inferred import inferred_files, inferred_settings
from scheme_review.findings.words import cited, listed, long_date, party, plural, upper
from scheme_review.review.review import Review

MOST_WARNINGS = 40


def scope(review: Review, sections: Collection[str]) -> Sentence:
    """It promises only what the report's `sections` hold."""
    about, shown = review.description, set(sections)
    status = "the final" if about.status == "final" else "a draft"
    covering = f", covering {listed(map(party, review.portfolios.values()))}"
    aims = {
        "outstanding claims": shown & {"key_findings", "liabilities"},
        "the premium for the coming year": "premium" in review.bases and shown & {"key_findings", "premium", "summary"},
        "rates by industry class": shown & {"class_rates", "class_schedule"},
    }
    return [
        f"This is {status} report at {long_date(about.valuation_date)}{covering * (len(review.portfolios) > 1)}.",
        any(aims.values()) and f"It estimates {listed(aim for aim, wanted in aims.items() if wanted)}.",
    ]


def dates(review: Review) -> Sentence:
    about, valued = review.description, long_date(review.description.valuation_date)
    later = any(portfolio.basis.half_year for portfolio in review.valued)
    if about.data_to and about.data_to > about.valuation_date:
        runs = (
            f"The data runs to {long_date(about.data_to)}, so it includes some "
            "experience from after the valuation date."
        )
    else:
        runs = f"The data runs to {valued}{', with some experience from the months after it' * later}."
    return [
        about.made_up and "All of the data is made up.",
        f"Years end on {valued.rsplit(' ', 1)[0]}, and are named by the calendar year in which they end.",
        runs,
        "It has been checked for consistency, not audited.",
        "Estimates of future claims are uncertain, and the outcome will differ from them.",
    ]


def inferred(review: Review, sections: Collection[str]) -> Sentence:
    settings, files = inferred_settings(review), inferred_files(review)
    found = [plural(len(names), noun) for names, noun in ((settings, "assumption"), (files, "table")) if names]
    opening = f"The review uses {listed(found)} whose values were inferred and not observed."
    return bool(found) and (cited(opening, "data.inferred") if "data" in sections else opening)


def provisional(placeholders: int) -> Sentence:
    return (
        bool(placeholders)
        and f"This draft still has {plural(placeholders, 'placeholder')}, so its figures are provisional."
    )


def checks(review: Review, reconciled: Mapping[str, pd.DataFrame]) -> Sentence:
    """It never says that there is no warning over a reconciliation that fails."""
    failed, warnings = (sum(not is_reconciled(rows) for rows in reconciled.values()), len(review.warnings))
    return [
        bool(reconciled)
        and f"Of {plural(len(reconciled), 'reconciliation')} with other sources, {failed or 'none'} "
        f"{'are' if failed > 1 else 'is'} out of tolerance.",
        bool(warnings or not failed)
        and f"The checks of the inputs gave {plural(warnings, 'warning') if warnings else 'no warnings'}.",
    ]


def warnings(review: Review) -> Sentence:
    rest = len(review.warnings) - MOST_WARNINGS
    return [map(str, review.warnings[:MOST_WARNINGS]), rest > 0 and f"The check command lists the other {rest}."]


def reconciliation(rows: pd.DataFrame) -> Sentence:
    return (
        f"The database is {reconciliation_gap(rows)}, which is "
        f"{'within' if is_reconciled(rows) else 'out of'} tolerance."
    )


def how_inferred(review: Review) -> Sentence:
    """For a report with no appendix on data: each input in words, and how it was inferred."""
    found = inferred_files(review) | inferred_settings(review)
    return [f"{upper(re.sub(r'[_./]', ' ', name.removeprefix('data/')))}. {how}" for name, how in found.items()]


def reconciliation_format(rows: pd.DataFrame) -> str:
    """A check does not say whether it is of money or of claims, so only millions are taken for money."""
    return "thousands" if rows[["database", "comparison"]].abs().max().max() >= 1e6 else "count"


def indices(review: Review) -> dict[str, tuple[str, pd.DataFrame]]:
    """The title and the factors of each index that the review gives, by its file."""
    found = {"wage_index": ("Factors to current values", review.tables.get("data/wage_index"))}
    for portfolio in review.valued:
        title = f"Factors to current values for {party(portfolio)}"
        found[f"{portfolio.key}/wage_index"] = (title, portfolio.tables.get("wage_index"))
    columns = ["payment_factor", "case_estimate_factor", "wage_factor", "average_weekly_earnings"]
    return {
        file: (title, index.reindex(columns=columns)) for file, (title, index) in found.items() if index is not None
    }
