"""Which years the records cover, so that what is unknown is never written as nil."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from scheme_review.records.dates import month_of, year_end, year_start
from scheme_review.records.job import Job
from scheme_review.records.settings import SETTINGS
from scheme_review.records.totals.queries import Totals
from scheme_review.review.problems import InputError, Problem

# With this many records on one side of a gap, the gap is not there by chance.
MANY = 50
MONTH = 31


@dataclass(frozen=True)
class Coverage:
    """The first financial year whose payments, and whose case estimates, are all on record.

    Each is 0 if the records reach back to the first accident.
    """

    payments_from: int
    estimates_from: int


def find_coverage(job: Job, totals: Totals) -> Coverage:
    """An extract often holds old claims and only their recent payments."""
    claims, payments = totals["reported"], totals["payments"]
    for name, found in (("claims", claims), ("payments", payments)):
        if found.empty:
            message = "None can be used at the valuation date. Check that date, and the claim ids."
            raise InputError(Problem(f"records/{name}", "", message))
    _check_last_year(job, totals)
    first_paid = payments["year"].min()
    unpaid = claims.loc[claims["accident_year"] < first_paid, "amount"].sum()
    payments_from = job.settings.first_payment_year or (first_paid if unpaid >= MANY else 0)
    estimated = totals["estimate_years"]["year"] if "estimate_years" in totals else []
    return Coverage(
        payments_from if payments_from > claims["accident_year"].min() else 0,
        min(estimated, default=job.year + 1),
    )


def coverage_warnings(job: Job, totals: Totals, coverage: Coverage) -> Iterator[Problem]:
    """Where the records begin later than their claims do."""
    end = job.folder.description.valuation_date
    if year := coverage.payments_from:
        message = (
            f"The records hold payments only from {year}, so earlier years are left blank. If "
            f"that is wrong, set first_payment_year in {SETTINGS}."
        )
        yield Problem("records/payments", "", message)
    for name, file, table, by, count in (
        ("accident", "claims", totals["reported"], "accident_year", "amount"),
        ("payment", "payments", totals["payments"], "year", "records"),
    ):
        year, first = table[by].min(), table["first_day"].min()
        busy = table.loc[table[by] == year, count].sum() >= MANY
        late = (first - year_start(end, year)).days > 2 * MONTH
        if busy and late and (name == "accident" or coverage.payments_from):
            message = (
                f"The first {name} is in {month_of(first)}, so {year} is not a whole year. To "
                f"leave it out, set first_{name}_year in {SETTINGS}."
            )
            yield Problem(f"records/{file}", "", message)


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
        raise InputError(Problem("records/payments", "", message))
