"""Signs that the settings do not describe the extract: its columns, its ids or its reserves."""

from __future__ import annotations

from collections.abc import Iterator

from scheme_review.records.columns import WHOLE
from scheme_review.records.job import Job
from scheme_review.records.settings import SETTINGS
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.headers import likely_headers
from scheme_review.records.sources.words import status_of
from scheme_review.records.totals.queries import Totals
from scheme_review.records.years import is_month_end
from scheme_review.review.problems import InputError, Problem

ALL_OPEN = "every claim counts as open"
# Optional columns that change the figures, and what follows if one is not read.
EFFECTS = {
    "finalised_date": ALL_OPEN,
    "reopened_date": "no claim reopens",
    "estimate_date": "every estimate stands at the valuation date",
}
MOST_LISTS_A_YEAR = 4


def missed_columns(extract: Extract) -> Iterator[Problem]:
    """Columns that a file seems to have by another name."""
    for column, effect in EFFECTS.items():
        file = "case_estimates" if column == "estimate_date" else extract.claims_file
        is_known = column in (*extract.has[file], *extract.settings.columns.get(file, {}))
        if is_known or file not in extract.parts or (effect == ALL_OPEN and extract.closed_by):
            continue
        part = extract.parts[file][0]
        used = [part.header[at] for at in extract.positions(file, part).values()]
        if likely := [f"'{name}'" for name in likely_headers(part, file, column, used, True)]:
            message = (
                f"There is no column '{column}', so {effect}. If it is {' or '.join(likely)}, give "
                f'that name under columns: {file}: {column} in {SETTINGS}. If not, give "".'
            )
            yield Problem(extract.shown(file), "", message)


def misreadings(job: Job, totals: Totals) -> Iterator[Problem]:
    """Warnings. What would be read in one of two ways, with nothing to choose by, is an error."""
    yield from missed_columns(job.extract)
    yield from _absent_types(job.extract)
    yield from _of_ids(job, totals)
    yield from _of_statuses(job, totals)
    if "loss_runs" in job.extract.parts:
        yield from (job.problem("loss_runs", message) for message in _of_loss_runs(job, totals))
    if job.has["case_estimates"]:
        yield from (job.problem("case_estimates", message) for message in _of_reserves(job, totals))


def _absent_types(extract: Extract) -> Iterator[Problem]:
    """Paid to date that is absent from a later run would be read as all taken back."""
    parts = extract.parts.get("loss_runs", [])
    for column, name in extract.types_of("loss_runs", "paid").items():
        if absent := [part for part in parts if column not in extract.positions("loss_runs", part)]:
            message = f"There is no column of {name} paid, so that is taken as nil to date."
            yield Problem(absent[-1].shown, "", message)


def _of_ids(job: Job, totals: Totals) -> Iterator[Problem]:
    shared = totals["shared_ids"].iloc[0]
    if count := shared["of_two_insurers"]:
        message = (
            f"{_some(count, 'id')} two insurers and two accident dates, so two claims would be "
            f"read as one. Give the payments an insurer, and set claim_key: insurer_and_number in "
            f"{SETTINGS}."
        )
        yield from job.refuse([job.problem("claims", message)])
    elif count := shared["ids"]:
        message = (
            f"{_some(count, 'id')} more than one accident date, and the earliest is used. If they "
            "are different claims, give each its own id."
        )
        yield job.problem("claims", message)
    if "lookalike_ids" in totals and (count := totals["lookalike_ids"]["ids"][0]):
        message = (
            f"Some ids have lost zeros or changed case, and {_some(count, 'claim')} an id that "
            "differs from another's only in that way. Their records may be mixed. Export ids as "
            "text."
        )
        yield job.problem("claims", message)


def _of_statuses(job: Job, totals: Totals) -> list[Problem]:
    """Beside a finalised date, a status that we do not know can be done without."""
    has = job.extract.has
    files = [file for file in has if "status" in has[file] and "finalised_date" not in has[file]]
    found = {name for file in files for name in totals[f"saved_{file}"]["status"] if name}
    unknown = sorted(name for name in found - set(job.settings.statuses) if not status_of(name))
    message = 'The status "{}" could be open or closed. Say which, under statuses.'
    problems = [Problem(SETTINGS, "", message.format(name)) for name in unknown[:20]]
    if problems and "statuses" in (job.settings_file.document or {}):  # It has been asked.
        raise InputError(*problems)
    return job.refuse(problems)


def _of_loss_runs(job: Job, totals: Totals) -> Iterator[str]:
    doubts, rows = totals["loss_run_doubts"].iloc[0].fillna(0), totals["read_loss_runs"]
    if doubts["conflicts"] and "loss_runs" in job.extract.lists:
        message = (
            f"{_some(doubts['conflicts'], 'row')} the claim and date of a different row. Keep one "
            "run for each date. If a claim has a row for each type, name that column under "
            f"columns: loss_runs: payment_type in {SETTINGS}. If insurers share numbers, set "
            "claim_key: insurer_and_number."
        )
        raise InputError(job.problem("loss_runs", message))
    if blank := rows.loc[rows["is_blank"].astype(bool), "records"].sum():
        yield f"{_some(blank, 'row')} no claim id or no date, and so no part in the totals."
    if doubts["copies"]:
        yield f"{_some(doubts['copies'], 'row')} an exact copy, which is left out."
    if job.extract.payments_file != "loss_runs":
        return
    if doubts["lost"]:
        yield (
            f"{_some(doubts['lost'], 'open claim')} dropped off the next run, and so closed. "
            "What was paid later is missing. Ask for loss runs that keep closed claims."
        )
    if doubts["found"]:
        yield (
            f"{_some(doubts['found'], 'claim')} been left off a run made well after the report, so "
            "all that was paid before the first row counts in that row's year."
        )
    if doubts["falls"] >= 3 and 3 * doubts["falls"] > doubts["rises"]:
        yield (
            f"Paid to date falls {doubts['falls']:,} times and rises {doubts['rises']:,} times. If "
            f"the amounts are for each period, list the file under files: payments in {SETTINGS}."
        )


def _of_reserves(job: Job, totals: Totals) -> Iterator[str]:
    estimates, stated = totals["case_estimates"], job.settings.reserves
    latest = estimates[estimates["year"] == job.year]
    from_runs = job.extract.estimates_file == "loss_runs"
    if negative := max(estimates.groupby("year")["negative"].sum(), default=0):
        if stated == "movements":
            fix = "Check that the movements go back to each claim's first reserve."
        else:
            fix = f"If the rows are movements, set reserves: movements in {SETTINGS}."
        fix = "Check that incurred is not less than paid." if from_runs else fix
        yield f"At a year end, {_some(negative, 'reserve')} a negative balance. {fix}"
    years = totals["estimate_years"]
    few_days = all(years["days"] <= MOST_LISTS_A_YEAR) and all(map(is_month_end, years["last_day"]))
    if not (stated or from_runs) and few_days and (count := latest["not_restated"].sum()):
        yield (
            f"{_some(count, 'estimate')} not been restated in {job.year}, and so stands. If each "
            f"date lists every open claim, set reserves: lists in {SETTINGS}. If not, set balances."
        )


def ungrouped_reserves(job: Job, totals: Totals) -> Iterator[str]:
    """They count in the total, so this is no doubt about the figures."""
    if "case_estimates" in totals:
        held = totals["case_estimates"][totals["case_estimates"]["amount"] != 0]
        if names := sorted(set(held["group"]) - {WHOLE, *job.settings.payment_types.values()}):
            yield (
                f"The reserves for {', '.join(names[:10])} are in no payment group. For case "
                f"estimates by group, give each its group under reserve_types in {SETTINGS}."
            )


def _some(count: int, name: str) -> str:
    return f"1 {name} has" if count == 1 else f"{count:,} {name}s have"
