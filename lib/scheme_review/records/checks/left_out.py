"""Money that is left out, and odd records too many or too odd for a line in the account."""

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
# One that leaves out any money is always material.
MATERIAL = {
    "no_claim": (0.02, "are left out, as they match no claim. Check the ids."),
    "duplicate": (0.02, "are left out as duplicates. Check that ids are unique."),
    "blank": (0.02, "are left out, as a needed value is blank."),
    "early": (0.02, "are left out, as the accident is a century ago. Check for placeholders."),
    "claim_left_out": (0.02, "are left out with their claims."),
    "type_left_out": (0.02, "are left out, as left_out_types asks."),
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
    for file in job.files:
        found = totals[f"findings_{file}"]
        messages = [*_placeholders(file, found), *_material(job, file, found)]
        yield from (job.problem(file, f"{message} {LISTED}") for message in messages)
    if "case_estimates" in totals:
        yield from (job.problem("case_estimates", m) for m in _on_closed_claims(job, totals))
    if experience is not None:
        yield from (job.problem("claims", m) for m in _unclassed(totals, experience))


def _on_closed_claims(job: Job, totals: Totals) -> Iterator[str]:
    """A claim's closing date ends its estimate, so a few of these are no fault."""
    found, estimates = totals["findings_case_estimates"], totals["case_estimates"]
    amount = found.loc[found["finding"] == CODES["closed"], "size"].sum()
    if 100 * amount > abs(estimates.loc[estimates["year"] == job.year, "amount"].sum()):
        rows = _rows(_count(found, "closed"))
        yield (
            f"In {rows} a closed claim has an estimate. That {amount:,.2f} is taken as nil. "
            f"{LISTED}"
        )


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
    records, size = found["records"].sum(), found["size"].dropna().sum()
    for name, (material, words) in MATERIAL.items():
        if name in intended or not (count := _count(found, name)):
            continue
        rows = found[found["finding"] == CODES[name]]
        amount = rows["size"].dropna().sum() / (size or 1)
        is_lost = amount and CODES[name] < 0
        if is_lost or (records >= MANY and max(count / records, amount) >= material):
            total = rows["amount"].dropna().sum()
            of_amount = f", {total:,.2f} in all" if amount else ""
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
        "reserve": True,
        "early": settings.first_accident_year or (payments and settings.first_payment_year),
        "duplicate_kept": payments and settings.duplicate_payments,
    }
    return {name for name, is_asked in asked.items() if is_asked}


def _count(found: pd.DataFrame | None, name: str) -> int:
    counts = {} if found is None else dict(zip(found["finding"], found["records"], strict=True))
    return counts.get(CODES[name], 0)


def _rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
