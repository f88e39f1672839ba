"""Which years the records cover, so that what is unknown is never written as nil."""

from __future__ import annotations

from dataclasses import dataclass

from scheme_review.records.job import Job
from scheme_review.records.settings import SETTINGS
from scheme_review.records.totals.queries import Totals
from scheme_review.records.years import year_end
from scheme_review.review.problems import InputError

# With this many records on one side of a gap, the gap is not there by chance.
MANY = 50
MONTH = 31


@dataclass(frozen=True)
class Coverage:
    """The first financial year whose payments, and whose case estimates, are all on record.

    Each is 0 if the records reach back to the first accident. `accidents_from` is the first
    accident year with all of its payments, and `active_from` the first with its open claims.
    """

    payments_from: int
    estimates_from: int
    accidents_from: int
    active_from: int


def find_coverage(job: Job, totals: Totals) -> Coverage:
    """An extract often holds old claims and only their recent payments."""
    claims, payments = totals["reported"], totals["payments"]
    for name, found in (("claims", claims), ("payments", payments)):
        if found.empty:
            message = "None can be used at the valuation date. Check that date, and the claim ids."
            raise InputError(job.problem(name, message))
    extract, oldest = job.extract, claims["accident_year"].min()
    listed = {file: first_listed(job, totals, file) for file in extract.lists}
    if extract.payments_file in listed:
        # The first run gives what had been paid on older accidents, and not when.
        whole_from = listed["loss_runs"]
        paid_from = whole_from + 1
        if not (payments["accident_year"] < whole_from)[payments["year"] < paid_from].any():
            whole_from = paid_from = 0
    else:
        _check_last_year(job, totals)
        first_paid = payments["year"].min()
        unpaid = claims.loc[claims["accident_year"] < first_paid, "amount"].sum()
        whole_from = paid_from = first_paid if unpaid >= MANY else 0
    if stated := job.settings.first_payment_year:
        least = paid_from if extract.payments_file in listed else 0
        whole_from = paid_from = max(stated, least)
    if paid_from > job.year:
        message = (
            f"Paid to date gives a year's payments only beside the year end before. Add the loss "
            f"run at {year_end(extract.valuation_date, job.year - 1)}, and any earlier ones."
        )
        raise InputError(job.problem("payments", message))
    estimated = totals["estimate_years"]["year"] if "estimate_years" in totals else []
    return Coverage(
        paid_from if paid_from > oldest else 0,
        listed.get(str(extract.estimates_file), min(estimated, default=job.year + 1)),
        whole_from if whole_from > oldest else 0,
        listed.get(str(extract.closed_by), 0),
    )


def first_listed(job: Job, totals: Totals, file: str) -> int:
    """The first of the unbroken run of year ends, up to the valuation's, that have a list."""
    lists = totals[f"{file}_days"]
    years, first = set(lists["list_year"]), job.year
    if first not in years:
        days = ", ".join(map(str, sorted(set(lists["day"]))[-3:])) or "blank"
        message = (
            f"There is no list of claims at {job.extract.valuation_date}. The latest dates are "
            f"{days}. Add one, or value at a date that has one."
        )
        raise InputError(job.problem(file, message))
    while first - 1 in years:
        first -= 1
    return first


def _check_last_year(job: Job, totals: Totals) -> None:
    payments = totals["payments"]
    last = payments["year"].max()
    busy = payments.loc[payments["year"] == last, "records"].sum() >= MANY
    if last < job.year and busy and not job.settings.last_year_is_complete:
        end = year_end(job.folder.description.valuation_date, last)
        message = (
            f"There are none after {end}, so later years are unknown. Add them, or value at that "
            f"date. If none was made, add last_year_is_complete: true to {SETTINGS}."
        )
        raise InputError(job.problem("payments", message))
