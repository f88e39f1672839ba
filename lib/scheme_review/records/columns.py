"""The four files of records, and the columns that each may have."""

from __future__ import annotations

import re
from typing import Literal

Kind = Literal["text", "date", "amount"]

COLUMNS: dict[str, dict[str, Kind]] = {
    "claims": {
        "claim_id": "text",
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
    },
    "payments": {
        "claim_id": "text",
        "payment_date": "date",
        "payment_type": "text",
        "amount": "amount",
        "payment_id": "text",
        "period_start": "date",
        "period_end": "date",
    },
    "case_estimates": {"claim_id": "text", "case_estimate": "amount", "estimate_date": "date"},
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
    "payments": ("claim_id", "payment_date", "payment_type", "amount"),
    "case_estimates": ("claim_id", "case_estimate"),
    "policies": ("start_date", "end_date", "wages"),
}

ESSENTIAL_FILES = ("claims", "payments")


def plain(header: str) -> str:
    """A header without its letter case and spacing.

    >>> plain(" Claim ID"), plain("claim_id")
    ('claimid', 'claimid')
    """
    return re.sub(r"[\s_-]+", "", header).casefold()
