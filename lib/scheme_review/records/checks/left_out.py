"""Odd records that are too many, or too odd, to be left to a line in the account."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.records.job import Job
from scheme_review.records.settings import ODD_RECORDS, SETTINGS
from scheme_review.records.totals.account import unclassed
from scheme_review.records.totals.coverage import MANY
from scheme_review.records.totals.odd_records import CODES, LONGEST_POLICY
from scheme_review.records.totals.queries import Totals
from scheme_review.review.problems import InputError, Problem

LISTED = f"They are listed in {ODD_RECORDS}."

# The share of a file from which each finding is material, and what to say of it.
MATERIAL = {
    "no_claim": (0.02, "are left out, as they match no claim. Check the ids for lost zeros."),
    "duplicate": (0.02, "are left out as duplicates. Check that ids are unique."),
    "blank": (0.02, "are left out, as a needed value is blank."),
    "early": (0.02, "are left out, as the accident is a century ago. Check for placeholders."),
    "claim_left_out": (0.02, "are left out with their claims."),
    "ends_first": (0.02, "are left out, as they end before they start."),
    "duplicate_kept": (0.05, "equal another row, and are counted again. Check for an overlap."),
    "no_premium": (0.05, "have no premium, which is taken as nil."),
    "no_class": (0.05, "have no class."),
    # These two are ordinary in small numbers.
    "replaced": (0.25, "are left out, as a later row has the same claim and day. Give one total."),
    "out_of_order": (0.25, "have dates out of order. Check the date columns and their formats."),
}


def refuse_open_policies(totals: Totals) -> None:
    """Wages are spread over a policy's term, so with a placeholder almost none would be earned."""
    if count := _count(totals.get("findings_policies"), "placeholder"):
        message = (
            f"In {_rows(count)} the term is over {LONGEST_POLICY} years, so a date looks like a "
            f"placeholder. Give the first and last days that the wages cover. {LISTED}"
        )
        raise InputError(Problem("records/policies", "", message))


def doubt_warnings(job: Job, totals: Totals, experience: pd.DataFrame | None) -> Iterator[Problem]:
    """`experience` is the table by class, if there is one."""
    for file in job.sources:
        found = totals[f"findings_{file}"]
        messages = [*_placeholders(file, found), *_material(job, file, found)]
        yield from (Problem(f"records/{file}", "", f"{message} {LISTED}") for message in messages)
    if experience is not None:
        yield from (Problem("records/claims", "", m) for m in _unclassed(totals, experience))


def _unclassed(totals: Totals, experience: pd.DataFrame) -> Iterator[str]:
    count, _ = unclassed(totals, experience)
    claims = count + experience["records"].sum()
    if claims >= MANY and count / claims >= MATERIAL["no_class"][0]:
        yield (
            f"{count:,} of {claims:,} claims ({count / claims:.0%}) are in no class that has "
            "wages, so class rates leave them out. Check the class codes for lost zeros."
        )


def _placeholders(file: str, found: pd.DataFrame) -> Iterator[str]:
    if count := _count(found, "placeholder"):
        closed = ", and a claim with such a finalised date counts as closed" * (file == "claims")
        yield (
            f"In {_rows(count)} a date looks like a placeholder, such as 1900-01-01. It is used as "
            f"given{closed}. Correct it, or leave it blank."
        )


def _material(job: Job, file: str, found: pd.DataFrame) -> Iterator[str]:
    intended = _intended(job, file)
    found = found[~found["finding"].isin([CODES[name] for name in intended if CODES[name] < 0])]
    records, sizes = found["records"].sum(), found["amount"].map(lambda total: abs(total or 0))
    for name, (material, words) in MATERIAL.items():
        count = _count(found, name)
        if records < MANY or not count or name in intended:
            continue
        amount = sizes[found["finding"] == CODES[name]].sum() / (sizes.sum() or 1)
        if max(count / records, amount) >= material:
            of_amount = f", with {amount:.0%} of the amount" if amount else ""
            settle = f" Set duplicate_payments in {SETTINGS} to say which they are."
            yield (
                f"{count:,} of {records:,} rows ({count / records:.0%}{of_amount}) {words}"
                + settle * ((file, name) == ("payments", "duplicate_kept"))
            )


def _intended(job: Job, file: str) -> set[str]:
    """Findings that the valuation date or a setting asks for."""
    settings, payments = job.settings, file == "payments"
    asked = {
        "late": True,
        "early": payments or settings.first_accident_year,
        "claim_left_out": settings.first_accident_year,
        "duplicate_kept": payments and settings.duplicate_payments,
    }
    return {name for name, is_asked in asked.items() if is_asked}


def _count(found: pd.DataFrame | None, name: str) -> int:
    return 0 if found is None else found.loc[found["finding"] == CODES[name], "records"].sum()


def _rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
