"""The small tables that the SQL joins: what each type, insurer, status and date of a list means."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, timedelta

import pandas as pd

from scheme_review.records.columns import NO_TYPE, WHOLE
from scheme_review.records.engines.engine import Engine, add_lookup
from scheme_review.records.job import Job
from scheme_review.records.settings import RecordSettings
from scheme_review.records.sources.loss_runs import UNALLOCATED, paid_lines, reserve_lines
from scheme_review.records.sources.reading import BETWEEN
from scheme_review.records.sources.words import group_names, status_of
from scheme_review.records.totals.odd_records import CODES, WORDS
from scheme_review.records.years import as_year_end, year_end, year_of, year_start
from scheme_review.review.records import LUMP_SUMS

LUMP_SUM_NUMBERS = {kind: number for number, kind in enumerate(LUMP_SUMS)}


def add_scheme(engine: Engine, job: Job, insurers: Iterable[str]) -> None:
    end = job.extract.valuation_date
    places = [(name, job.portfolios.index(str(job.portfolio_of(name)))) for name in insurers]
    years = [(year, year_start(end, year), year_end(end, year)) for year in job.years]
    add_lookup(engine, "portfolios", "insurer, portfolio", places)
    add_lookup(engine, "years", "year, first_day, last_day", years)
    add_lookup(engine, "findings", "finding, words", list(WORDS.items()))


def add_types(engine: Engine, job: Job, found: set[str]) -> list[str]:
    """Returns the group of each line of reserve. A claim has a balance for each line."""
    settings, extract = job.settings, job.extract
    if "loss_runs" in extract.parts:
        untyped = "" if "payment_type" in extract.has["loss_runs"] else NO_TYPE
        for table, lines in (("paid_lines", paid_lines), ("reserve_lines", reserve_lines)):
            names = [line.payment_type or untyped for line in lines(extract)] or [""]
            add_lookup(engine, table, "type_place, type_name", list(enumerate(names)))
            found = found | set(filter(None, names))
    numbers, groups, rows = {"": 0}, [WHOLE], []
    for name in sorted(found | {*job.payment_types}):
        group = _reserve_group(name, settings)
        line = numbers.setdefault("" if group == WHOLE else name.split(BETWEEN)[-1], len(numbers))
        groups += [group] * (line == len(groups))
        rows.append(
            (
                name,
                job.payment_types.index(name) if name in settings.payment_types else -1,
                LUMP_SUM_NUMBERS.get(settings.lump_sums.get(name, ""), -1),
                name in settings.subtracted_types,
                _why_left_out(name, job),
                -1 if name in settings.left_out_types else line,
            )
        )
    columns = "payment_type, type_number, lump_sum, is_subtracted, left_out, line"
    add_lookup(engine, "payment_types", columns, rows)
    return groups


def _reserve_group(name: str, settings: RecordSettings) -> str:
    if name in (NO_TYPE, UNALLOCATED):
        return settings.reserve_types.get(name, WHOLE)
    listed = settings.reserve_types.get(name) or settings.payment_types.get(name)
    return listed or group_names([name])[name]


def _why_left_out(name: str, job: Job) -> int:
    """The finding of a row of this type among the payments."""
    if name in job.settings.payment_types:
        return 0
    if job.settings.is_reserve(name) and job.extract.estimates_file == "payments":
        return CODES["reserve"]
    return CODES["blank" if name == NO_TYPE else "type_left_out"]


def add_statuses(engine: Engine, job: Job, found: set[str]) -> None:
    meanings = {name: job.settings.statuses.get(name) or status_of(name) for name in sorted(found)}
    rows = [(name, int(meaning == "closed")) for name, meaning in meanings.items() if meaning]
    add_lookup(engine, "statuses", "status, closed", rows or [("", 0)])


def add_lists(engine: Engine, job: Job, file: str, found: set[date]) -> pd.DataFrame:
    """Each list's `day`, the days `since` and `until` its neighbours, and any year that it ends.

    Paid to date must be at the year end itself. Reserves may be from the last list before it.
    """
    end = job.extract.valuation_date
    stands_at = {day: day for day in found}
    for day in sorted(found):
        if (near := as_year_end(end, day)) and near not in stands_at.values():
            stands_at[day] = near
    days, rows = sorted(stands_at.values()), []
    for given, day in sorted(stands_at.items()):
        at, year = days.index(day), year_of(end, day)
        since = days[at - 1] + timedelta(1) if at else None
        until = days[at + 1] if at + 1 < len(days) else None
        ends_year = until is None or year_of(end, until) > year
        is_known = ends_year and day <= end and (file != "loss_runs" or day == year_end(end, year))
        rows.append((given, day, since, until, year if is_known else None))
    # A row that nothing matches tells the engine each column's type.
    typed = [*rows, (None, end, end, end, 0)]
    columns = "given_day, day, since, until, list_year"
    add_lookup(engine, f"{file}_days", columns, typed)
    return pd.DataFrame(rows, columns=columns.split(", "), dtype=object)
