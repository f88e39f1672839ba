"""The kinds of file that records come in, and the columns that each may have."""

from __future__ import annotations

import re
from typing import Literal

Kind = Literal["text", "date", "amount"]

# With no file of claims, these are read from the loss runs or from each payment's row.
CLAIM: dict[str, Kind] = {
    "accident_date": "date",
    "report_date": "date",
    "finalised_date": "date",
    "reopened_date": "date",
    "first_finalised_date": "date",
    "insurer": "text",
    "policy_id": "text",
    "class_code": "text",
    "injury": "text",
    "birth_date": "date",
    "status": "text",
    "status_date": "date",
}

COLUMNS: dict[str, dict[str, Kind]] = {
    "claims": {"claim_id": "text", **CLAIM},
    "payments": {
        "claim_id": "text",
        "payment_date": "date",
        "payment_type": "text",
        "amount": "amount",
        "payment_id": "text",
        "period_start": "date",
        "period_end": "date",
        "transaction_type": "text",
        **CLAIM,
    },
    "case_estimates": {
        "claim_id": "text",
        "case_estimate": "amount",
        "estimate_date": "date",
        "payment_type": "text",
        "insurer": "text",
    },
    "loss_runs": {
        "claim_id": "text",
        "valuation_date": "date",
        "paid": "amount",
        "reserve": "amount",
        "incurred": "amount",
        "recovered": "amount",
        "payment_type": "text",
        **CLAIM,
    },
    "policies": {
        "start_date": "date",
        "end_date": "date",
        "wages": "amount",
        "premium": "amount",
        "policy_id": "text",
        "insurer": "text",
        "class_code": "text",
        "class_name": "text",
        "division": "text",
    },
}

REQUIRED = {
    "claims": ("claim_id", "accident_date", "report_date"),
    "payments": ("claim_id", "payment_date", "amount"),
    "case_estimates": ("claim_id", "case_estimate"),
    "loss_runs": ("claim_id", "valuation_date", "paid"),
    "policies": ("start_date", "end_date", "wages"),
}

# A claim that is still open has none of these, and systems have many ways to say so.
CLOSING_DATES = ("finalised_date", "reopened_date", "first_finalised_date")

# Balances stand at a date.
DATED_BY = {"case_estimates": "estimate_date", "loss_runs": "valuation_date"}
# The column that each file gains if its name, its sheet's name or its title has a date.
DATE_IN_NAME = "date in name or title"

NO_TYPE = "No type"  # The type of an amount that has none.
WHOLE = "total"  # The group of a reserve that is for the whole claim.


def plain(header: str) -> str:
    """A header without its letter case and spacing.

    >>> plain(" Claim ID"), plain("claim_id")
    ('claimid', 'claimid')
    """
    return re.sub(r"[\s_-]+", "", header).casefold()
