"""Signs that part of an extract is missing, from totals that the triangles need anyway.

A warning reaches the report, so it gives a month and never the day of anyone's record.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from math import sqrt

import pandas as pd

from scheme_review.loading.cells.periods import spans
from scheme_review.records.job import Job
from scheme_review.records.settings import SETTINGS
from scheme_review.records.totals.coverage import MANY, MONTH, Coverage, first_listed
from scheme_review.records.totals.exposure import WHOLE_YEAR, earned_wages
from scheme_review.records.totals.queries import Totals
from scheme_review.records.years import month_of, year_end, year_start
from scheme_review.review.problems import Problem

Counts = Mapping[int, float]  # By year.

# The square root of a count varies by about a half, whatever its size.
BEYOND_CHANCE = 4
ADD = "Check that the extract is whole."
CONFIRM = f"If the extract is whole, add last_year_is_complete: true to {SETTINGS}."


def gap_warnings(job: Job, totals: Totals, coverage: Coverage, years: range) -> Iterator[Problem]:
    """`years` are those with exposure. Each portfolio may have come in an extract of its own."""
    yield from _late_starts(job, totals, coverage)
    for number, key in enumerate(job.portfolios):
        claims, payments = (t[t["portfolio"] == number] for t in _essentials(totals))
        if len(claims) and len(payments):
            place = key if len(job.portfolios) > 1 else ""
            for file, message in _in_portfolio(job, claims, payments):
                yield job.problem(file, message, place)
    if "estimate_years" in totals:
        for message in _in_estimates(job, totals["estimate_years"]):
            yield job.problem("case_estimates", message)
    if "earned" in totals:
        for message in _in_policies(job, totals, years):
            yield job.problem("policies", message)


def _late_starts(job: Job, totals: Totals, coverage: Coverage) -> Iterator[Problem]:
    """Where the records begin later than their claims do."""
    end, from_runs = job.extract.valuation_date, job.extract.payments_file in job.extract.lists
    for file in job.extract.lists:
        first = first_listed(job, totals, file)
        if any(year < first for year in totals[f"{file}_days"]["list_year"].dropna()):
            message = (
                f"There is no list at {year_end(end, first - 1)}, so earlier ones are not used."
            )
            yield job.problem(file, f"{message} Add it.")
    if (year := coverage.payments_from) and from_runs:
        payments = totals["payments"]
        older = (payments["year"] < year) & (payments["accident_year"] < coverage.accidents_from)
        message = (
            f"The loss runs do not say in which years {payments.loc[older, 'amount'].sum():,.2f} "
            f"was paid before {year}, so those years are left blank. Add earlier loss runs."
        )
        yield job.problem("payments", message)
    elif year:
        message = (
            f"The records hold payments only from {year}, so earlier years are left blank. If "
            f"that is wrong, set first_payment_year in {SETTINGS}."
        )
        yield job.problem("payments", message)
    for name, file, table, by, count in (
        ("accident", "claims", totals["reported"], "accident_year", "amount"),
        ("payment", "payments", totals["payments"], "year", "records"),
    ):
        year, first = table[by].min(), table["first_day"].min()
        busy = table.loc[table[by] == year, count].sum() >= MANY
        late = (first - year_start(end, year)).days > 2 * MONTH
        if busy and late and (name == "accident" or (coverage.payments_from and not from_runs)):
            message = (
                f"The first {name} is in {month_of(first)}, so {year} is not a whole year. To "
                f"leave it out, set first_{name}_year in {SETTINGS}."
            )
            yield job.problem(file, message)


def is_short(found: float, expected: float) -> bool:
    """Under half of what was expected, and by more than chance allows.

    >>> is_short(0, 16), is_short(0, 15), is_short(36, 100), is_short(600, 1000)
    (True, False, True, False)
    """
    return found < expected / 2 and sqrt(expected) - sqrt(found) >= BEYOND_CHANCE


def usual_levels(counts: Counts) -> dict[int, float]:
    """For each year but the first and last, a level that was reached both before and after it.

    >>> usual_levels({2020: 5, 2021: 9, 2023: 8})
    {2021: 5, 2022: 8}
    """
    return {
        year: min(
            max(count for other, count in counts.items() if other < year),
            max(count for other, count in counts.items() if other > year),
        )
        for year in range(min(counts) + 1, max(counts))
    }


def _essentials(totals: Totals) -> tuple[pd.DataFrame, pd.DataFrame]:
    return totals["reported"].rename(columns={"amount": "records"}), totals["payments"]


def _in_portfolio(
    job: Job, claims: pd.DataFrame, payments: pd.DataFrame
) -> Iterator[tuple[str, str]]:
    # Payments come in runs, so it is the number of claims that says how much they can vary.
    each = max(payments["records"].sum() / claims["records"].sum(), 1)
    end = job.folder.description.valuation_date
    stopped = _early_stop(job, payments, "payment", end, each)
    # Where the whole extract stops early, one warning is enough.
    until = payments["last_day"].max() if stopped else end
    unreported = _early_stop(job, claims, "report of a claim", until)
    if not stopped:
        stopped = _thin_last_year(job, _counts(payments), "payments", each)
        unreported = unreported or _thin_last_year(job, _counts(claims), "claims reported")
    found = [
        ("claims", unreported),
        ("claims", _dips(_counts(claims), "claims reported")),
        ("claims", _dips(_counts(claims, "accident_year"), "accidents")),
        ("payments", stopped),
        ("payments", _dips(_counts(payments), "payments", each)),
    ]
    yield from ((file, message) for file, message in found if message)


def _in_estimates(job: Job, estimates: pd.DataFrame) -> Iterator[str]:
    if estimates.empty:
        yield "None can be used at the valuation date. Check their dates, and the claim ids."
        return
    stopped = _early_stop(job, estimates, "case estimate", job.folder.description.valuation_date)
    counts = _counts(estimates)
    latest = stopped or _thin_last_year(job, counts, "case estimates")
    yield from filter(None, (latest, _dips(counts, "case estimates")))


def _in_policies(job: Job, totals: Totals, years: range) -> Iterator[str]:
    claims = totals["reported"]
    if not years:
        yield f"No policy earns wages in {job.year}, so exposure and classes are not written."
        return
    if years[0] > claims["accident_year"].min():
        yield f"The policies fully cover only the years from {years[0]}, so exposure starts there."
    if len(years) > 1 and claims["amount"].sum() >= MANY:
        wages = {year: float(amount) for year, amount in earned_wages(totals)[years].items()}
        usual = usual_levels(wages)
        if not job.settings.last_year_is_complete:
            usual[job.year] = wages[job.year - 1]
        for year, level in usual.items():
            if (share := wages[year] / level) < WHOLE_YEAR:
                others, fix = (year - 1, CONFIRM) if year == job.year else ("other years", ADD)
                yield (
                    f"The wages earned in {year} are {share:.0%} of those in {others}, so policies "
                    f"may be missing and rates too high. {fix}"
                )


def _counts(table: pd.DataFrame, by: str = "year") -> Counts:
    return table.groupby(by)["records"].sum().to_dict()


def _early_stop(job: Job, table: pd.DataFrame, name: str, until: date, each: float = 1) -> str:
    """Records dated once a quarter or a year always stop early, so that much is allowed for."""
    counts, lasts = _counts(table), table.groupby("year")["last_day"].max()
    year, last = max(counts), lasts.max()
    end = job.folder.description.valuation_date
    allowed = (year_end(end, year - 1) - lasts[year - 1]).days if year - 1 in counts else 0
    quiet = (until - last).days - allowed
    yearly = max(counts[year], counts.get(year - 1, 0))
    expected = yearly * quiet / 365
    telling = is_short(0, expected / each) or min(yearly, expected) >= MANY
    if quiet > MONTH and telling and not job.settings.last_year_is_complete:
        return (
            f"The last {name} is in {month_of(last)}, so {job.year} may not be a whole year. "
            f"{CONFIRM}"
        )
    return ""


def _thin_last_year(job: Job, counts: Counts, name: str, each: float = 1) -> str:
    found, before = counts.get(job.year, 0), counts.get(job.year - 1, 0)
    if is_short(found / each, before / each) and not job.settings.last_year_is_complete:
        return (
            f"There are {found:,} {name} in {job.year}, after {before:,} a year before. {CONFIRM}"
        )
    return ""


def _dips(counts: Counts, name: str, each: float = 1) -> str:
    years = {
        year
        for year, usual in usual_levels(counts).items()
        if is_short(counts.get(year, 0) / each, usual / each)
        or (year not in counts and usual >= MANY)
    }
    few = "under half the usual number of" if years & set(counts) else "no"
    return f"There are {few} {name} in {spans(years)}. {ADD}" if years else ""
