"""The tables that only claim records can give."""

from __future__ import annotations

from scheme_review.review.layout import Layout

SMALLEST_CELL = 5  # Fewer claimants than this might be recognised.
COMBINED = "Combined"  # The category that holds a year's small cells.

# The bands of each table in order, each with its upper limit.
WEEKS = {"Up to 13 weeks": 13, "14 to 26 weeks": 26, "27 to 52 weeks": 52, "Over 52 weeks": None}
AGES = {"Under 25": 24, "25 to 34": 34, "35 to 44": 44, "45 to 54": 54, "55 and over": None}
DELAYS = {"Within a week": 7, "8 to 30 days": 30, "31 to 90 days": 90, "Over 90 days": None}
SIZES = {
    "Up to 50,000": 50_000,
    "50,001 to 100,000": 100_000,
    "100,001 to 250,000": 250_000,
    "250,001 to 500,000": 500_000,
    "Over 500,000": None,
}
EXITS = ("Return to work", "Lump sum", "Retirement age", "Death")
SETTLEMENTS = ("Common law or negotiated only", "Commutation only", "Both")

# A claim with several kinds of lump sum is classed under the first that it has.
LUMP_SUMS = {
    "common_law": "Common law",
    "negotiated": "Negotiated settlement",
    "commutation": "Commutation",
    "impairment": "Impairment",
    "other": "Other lump sum",
    "death": "Death",
}


def _by_category(year: str, *money: str, others: tuple[str, ...] = ()) -> Layout:
    optional = (*money, *others)
    return Layout((year, "category"), ("claims",), optional, text=("category",), money=money)


RECORD_SCHEME_TABLES = {
    "data/record_checks": Layout(("check",), ("records",), ("amount",), text=("check",)),
    "data/record_warnings": Layout(
        (), ("file", "warning"), ("portfolio",), text=("file", "portfolio", "warning")
    ),
}

RECORD_PORTFOLIO_TABLES = {
    "claimants/report_delays": _by_category("accident_year"),
    "claimants/weeks_off_work": _by_category("accident_year"),
    "claimants/exits": _by_category("accident_year"),
    "claimants/injuries": _by_category("accident_year"),
    "claimants/ages": _by_category("accident_year"),
    "claimants/lump_sums": _by_category("financial_year", "lump_sums"),
    "claimants/settlements": _by_category("financial_year", "paid"),
    "claimants/sizes": _by_category("financial_year", "paid"),
    "claimants/insurers": _by_category(
        "accident_year", "paid", "case_estimates", others=("active", "days_to_report")
    ),
    "claimants/continuance": Layout(
        ("accident_year", "quarter", "development_quarter"),
        ("active", "paid"),
        ("quarters",),
        money=("paid",),
    ),
    "claimants/weekly_groups": Layout(("group",), ("paid",), text=("group",), money=("paid",)),
}
