"""The columns of every table that a review folder may hold, other than triangles."""

from __future__ import annotations

from scheme_review.review.classes import CLASS_TABLES
from scheme_review.review.layout import Layout
from scheme_review.review.records import RECORD_PORTFOLIO_TABLES, RECORD_SCHEME_TABLES

_INDEX_FACTORS = ("payment_factor", "case_estimate_factor", "wage_factor")
WAGE_INDEX = Layout(
    ("year",),
    optional=(*_INDEX_FACTORS, "average_weekly_earnings", "index", "average_index"),
    factors=_INDEX_FACTORS,
    yearly=True,
)

_EXPOSURE_MONEY = ("wages", "premium", "written_wages", "written_premium", "recommended_premium")
_EXPOSURE_FACTORS = ("wages", "premium", "wages_to_ultimate", "premium_to_ultimate")
_EXPENSE_MONEY = ("earned_premium", "written_premium", "commission", "administration", "levies")
_EXPENSE_RATES = ("commission_rate", "administration_rate", "levies_rate", "total_rate")

EXPOSURE = Layout(
    ("year",),
    optional=(*_EXPOSURE_MONEY, "workers", "investment_income"),
    one_of=("wages", "premium", "workers"),
    money=(*_EXPOSURE_MONEY, "investment_income"),
    yearly=True,
)

SCHEME_TABLES = {
    **CLASS_TABLES,
    **RECORD_SCHEME_TABLES,
    "basis/economic": Layout(
        ("years_ahead",), ("discount", "inflation"), rates=("discount", "inflation")
    ),
    "basis/exposure_development": Layout(
        ("development",), optional=_EXPOSURE_FACTORS, factors=_EXPOSURE_FACTORS
    ),
    "data/wage_index": WAGE_INDEX,
    "data/yields": Layout(("term",), ("yield",), rates=("yield",)),
    "data/exposure": EXPOSURE,
    "data/expenses": Layout(
        ("year",),
        optional=(*_EXPENSE_MONEY, *_EXPENSE_RATES),
        money=_EXPENSE_MONEY,
        rates=_EXPENSE_RATES,
        yearly=True,
    ),
    "data/interest_rates": Layout(("year",), ("rate",), rates=("rate",), yearly=True),
    "data/price_index": Layout(("year",), ("index",), yearly=True),
    "data/rate_history": Layout(
        ("year",),
        optional=("rate", "change", "claims", "average_size", "loading", "wages", "premium"),
        money=("wages", "premium"),
        rates=("rate", "change"),
    ),
    "data/labour_statistics": Layout(
        ("year",),
        ("wage_earners", "earnings"),
        ("share_not_surveyed", "share_not_insured"),
        money=("earnings",),
        rates=("share_not_surveyed", "share_not_insured"),
    ),
    "data/checks": Layout(
        ("check", "year"),
        ("database", "comparison"),
        text=("check",),
        pooled=True,
    ),
    "prior/results": Layout(("key",), ("value",), text=("key",)),
    "published": Layout(
        ("key",),
        ("expected", "tolerance", "status"),
        ("printed", "source"),
        text=("key", "status", "source"),
    ),
}

# A portfolio's tables in which every row stands at the valuation date, and so changes each year.
POSITIONS = ("held", "large_claims", "claims_to_date", "accident_year_summary")

_SUMMARY_MONEY = ("paid", "reported_cost", "incurred_cost")
_HELD_MONEY = (
    "estimate",
    "provision",
    "reinsurance",
    "actuarial_estimate",
    "assets",
    "unearned_premium",
)

PORTFOLIO_TABLES = {
    **RECORD_PORTFOLIO_TABLES,
    "wage_index": WAGE_INDEX,
    "exposure": EXPOSURE,
    "claims_reported_opening": Layout(("accident_year",), ("claims",)),
    "claims_to_date": Layout(("accident_year",), free=True, yearly=True),
    "large_claims": Layout(
        ("accident_year",), ("case_estimates",), money=("case_estimates",), yearly=True, pooled=True
    ),
    "held": Layout(
        ("accident_year",),
        ("estimate",),
        ("case_estimates", "ibnr"),
        money=("estimate", "case_estimates", "ibnr"),
        yearly=True,
        pooled=True,
    ),
    "held_totals": Layout(("year",), optional=_HELD_MONEY, money=_HELD_MONEY, yearly=True),
    "past_ultimates": Layout(("accident_year", "year"), ("ultimate",), money=("ultimate",)),
    "reinsurance_history": Layout(
        ("year",), ("gross_paid", "recoveries"), money=("gross_paid", "recoveries")
    ),
    "half_year": Layout(
        ("accident_year",), ("reported", "finalised", "paid"), money=("paid",), pooled=True
    ),
    "half_year_payments": Layout(
        ("payment_type",),
        ("paid", "paid_year_before"),
        text=("payment_type",),
        money=("paid", "paid_year_before"),
    ),
    "actuals": Layout(("measure", "row"), ("actual",), text=("measure", "row")),
    "accident_year_summary": Layout(
        ("accident_year",),
        ("claims", "average_size", *_SUMMARY_MONEY),
        ("loss_ratio",),
        money=_SUMMARY_MONEY,
        yearly=True,
    ),
    "financial_year_summary": Layout(
        ("financial_year",),
        optional=("case_estimates", "expense_rate", "market_discount", "implicit_margin"),
        money=("case_estimates",),
        rates=("expense_rate", "market_discount", "implicit_margin"),
        yearly=True,
    ),
}
