"""Add to `records/settings.yml` the settings that it lacks, and say what was read and is asked."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from scheme_review.loading.cells.text import read_text
from scheme_review.records.columns import COLUMNS, DATE_IN_NAME, NO_TYPE, plain
from scheme_review.records.engines.duck import Duck, open_duck
from scheme_review.records.settings import SETTINGS, RecordSettings, open_record_settings
from scheme_review.records.sources import formats
from scheme_review.records.sources.dates import EXCEL, SAS
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.faults import naming_bad_rows
from scheme_review.records.sources.files import open_extract
from scheme_review.records.sources.forms import Opener
from scheme_review.records.sources.reading import load
from scheme_review.records.sources.words import status_of
from scheme_review.records.starting import structure
from scheme_review.records.starting.kinds import recognise
from scheme_review.records.starting.names import Names, find_names
from scheme_review.records.starting.settings_text import (
    RULES,
    Plain,
    blank,
    block,
    columns_of,
    one_or_list,
)
from scheme_review.records.starting.types import find_types
from scheme_review.review.problems import InputError

PORTFOLIO = "insurers"
FILES = {
    "claims": "claims",
    "payments": "payments",
    "case_estimates": "case estimates",
    "loss_runs": "loss runs, whose payments are the rises in paid to date",
    "policies": "policies",
}
RESERVES = {
    "balances": "balances, each of which stands until it is replaced",
    "movements": "movements, which add up to each claim's balance",
    "lists": "lists of every open claim at each date, so a claim that drops off has closed",
}
COUNTS = {EXCEL: "Excel serial numbers", SAS: "SAS day numbers"}
ANY_COUNT = "years since 1900-01-01"  # It keeps counts of any period apart and in order.
WHICH_RESERVES = "The reserves could be balances, movements or lists of the open claims."


def complete_settings(opener: Opener) -> tuple[Extract, list[str]]:
    """A file that exists keeps every line. Each setting is found with the help of those before."""
    is_new = not (opener.folder / SETTINGS).is_file()
    with open_duck(opener.work) as duck:
        writer = _Writer(opener, duck)
        messages = [*writer.files(), *writer.columns()]
        if problems := list(writer.extract.column_problems()):
            raise InputError(*problems)
        with naming_bad_rows(duck, writer.extract):
            messages += [*writer.dates(), *writer.decimal(), *writer.meanings()]
    writer.write("claims_reported", RULES)
    return writer.extract, [f"Wrote {SETTINGS}."] * is_new + messages


@dataclass
class _Writer:
    opener: Opener
    duck: Duck

    def __post_init__(self) -> None:
        self.file = open_record_settings(self.opener.folder)
        self.likeliest: dict[str, dict[str, tuple[str, ...]]] = {}  # Formats that were asked for.

    def lacks(self, setting: str) -> bool:
        return setting not in (self.file.document or {})

    def add(self, setting: str, value: object) -> bool:
        return self.write(setting, block(setting, value))

    def write(self, setting: str, text: str) -> bool:
        if not self.lacks(setting):
            return False
        path = self.opener.folder / SETTINGS
        before = (
            read_text(path, SETTINGS) if path.is_file() else "# How aggregate reads the records."
        )
        path.write_text(f"{before.rstrip()}\n\n{text}", encoding="utf-8", newline="\n")
        self.file = open_record_settings(self.opener.folder)
        vars(self).pop("extract", None)
        return True

    @cached_property
    def extract(self) -> Extract:
        return open_extract(self.opener, self.file.parse(RecordSettings))

    def files(self) -> Iterator[str]:
        if not (self.lacks("files") and self.lacks("columns")):
            return
        files, warnings = recognise(self.opener)
        if files:
            self.add("files", {Plain(file): names for file, names in files.items()})
        try:
            extract = self.extract
        except InputError:
            self.add("files", {Plain(file): blank("Such as: my file.csv") for file in COLUMNS})
            raise
        for file, names in files.items():
            if names:
                yield f"Reading {', '.join(names[:5])} as {FILES[file]}."
        if extract.claims_file == "payments":
            yield "There is no file of claims, so their dates are read from the transactions."
        yield from warnings

    def columns(self) -> Iterator[str]:
        if not self.lacks("columns"):
            return
        extract = self.extract
        with naming_bad_rows(self.duck, extract):
            found = {file: find_names(self.duck, extract, file) for file in extract.parts}
        self.add("columns", {Plain(file): columns_of(file, each) for file, each in found.items()})
        by_type = {
            Plain(file): {
                Plain(column): {name: one_or_list(headers) for name, headers in types.items()}
                for column, types in names.by_type.items()
            }
            for file, names in found.items()
            if names.by_type
        }
        if by_type:
            self.add("columns_by_type", by_type)
        for file, names in found.items():
            yield from _of_names(extract, file, names)

    def dates(self) -> Iterator[str]:
        extract = self.extract
        if self.lacks("date_formats"):
            entries = {}
            for file in extract.parts:
                entries[Plain(file)] = found = dict[str, object]()
                yield from self._dates_of(extract, file, found)
            self.add("date_formats", {file: found for file, found in entries.items() if found})
        if self.lacks("time_zone") and any(minutes := formats.times_in_utc(self.duck, extract)):
            zone = formats.zone_of_midnights(minutes)
            self.add("time_zone", zone or blank("Fill this in, or put UTC for the day as written."))
            yield (
                f"The times are in UTC, and are all midnight at {zone}, so that is the time zone."
                if zone
                else f"Some times are in UTC. Give the local time_zone in {SETTINGS}. Until then "
                "the day is as written, and one that could be in another quarter is refused."
            )

    def _dates_of(self, extract: Extract, file: str, entries: dict[str, object]) -> Iterator[str]:
        """A column that fits two formats takes the one that the file's other columns have."""
        columns = [name for name in extract.has[file] if extract.kind(file, name) == "date"]
        fits = {
            c: fit
            for c in columns
            if (fit := formats.formats_that_fit(self.duck, extract, file, c))
        }
        sure = {names[0] for fit in fits.values() for names in fit.choices if len(names) == 1}
        for column, fit in fits.items():
            choices = [[name for name in names if name in sure] or names for names in fit.choices]
            chosen = [Plain(names[0]) for names in choices]
            open_choice = next((names for names in choices if len(names) > 1), None)
            if open_choice or not choices:
                fits_what = " and ".join(open_choice or ["no date format"])
                entries[Plain(column)] = blank(f"Fill this in. It fits {fits_what}.")
                self.likeliest.setdefault(file, {})[column] = tuple(chosen) or (ANY_COUNT,)
                yield (
                    f"In {file}, {column} fits {fits_what}. Give its format under date_formats in "
                    f"{SETTINGS}."
                    + " For a count of periods, put one like: quarters since 2010-07-01."
                    * (not choices)
                )
            else:
                entries[Plain(column)] = one_or_list(chosen)
                yield from (f"In {file}, {column} has {COUNTS[n]}." for n in chosen if n in COUNTS)

    def decimal(self) -> Iterator[str]:
        if not self.lacks("decimal"):
            return
        extract = self.extract
        marks = formats.best_marks(self.duck, extract)
        self.add("decimal", "," if marks == [","] else ".")
        if marks == [","]:
            yield "Amounts are read with a decimal comma."
        elif len(marks) == 2 and extract.parts[extract.payments_file][0].delimiter == ";":
            yield f"Amounts are read with a decimal point. If not, set decimal in {SETTINGS}."

    def meanings(self) -> Iterator[str]:
        """What needs the rows themselves. They are read again once it is known how ids go."""
        lines = list(structure.other_lines(self.duck, self.extract)) if self.lacks("where") else []
        if lines:
            self.add("where", {header: ours for header, ours, _ in lines})
        for header, _, others in lines:
            yield (
                f"The column '{header}' also has {', '.join(others[:10])}, so those rows are left "
                f"out. If any are workers' compensation, add them under where in {SETTINGS}."
            )
        extract = self._loaded()
        if self.lacks("claim_key") and structure.has_shared_numbers(self.duck, extract):
            keyed = replace(
                extract,
                settings=extract.settings.model_copy(update={"claim_key": "insurer_and_number"}),
            )
            if "insurer" in keyed.has[keyed.payments_file]:
                self.add("claim_key", Plain("insurer_and_number"))
                yield "Insurers share claim numbers, so a claim is known by its insurer and number."
                extract = self._loaded()
        yield from self._statuses(extract)
        yield from self._types(extract)
        yield from self._reserves()
        if self.lacks("portfolios"):
            insurers = structure.distinct(self.duck, extract.claims_file, "insurer")
            self.add("portfolios", dict.fromkeys(insurers if any(insurers) else (), PORTFOLIO))

    def _loaded(self) -> Extract:
        extract = self.extract
        given = extract.settings.date_formats
        dates = {file: self.likeliest.get(file, {}) | given.get(file, {}) for file in extract.parts}
        zone = extract.settings.time_zone or "UTC"
        settings = extract.settings.model_copy(update={"date_formats": dates, "time_zone": zone})
        extract = replace(extract, settings=settings)
        for file in (file for file in extract.parts if file != "policies"):
            load(self.duck, extract, file)
        return extract

    def _statuses(self, extract: Extract) -> Iterator[str]:
        files = [file for file in extract.parts if "status" in extract.has[file]]
        names = sorted(
            {n for file in files for n in structure.distinct(self.duck, file, "status") if n}
        )
        header = " ".join(extract.names(file)["status"][0] for file in files)
        unknown = blank("Fill this in.")
        meanings = {name: Plain(status_of(name, header) or unknown) for name in names[:50]}
        if names and self.add("statuses", meanings):
            if doubts := [name for name, meaning in meanings.items() if meaning == unknown]:
                yield f"Say under statuses whether these are open or closed: {', '.join(doubts)}."
            if (
                extract.closed_by == "status"
                and "status_date" not in extract.has[extract.claims_file]
            ):
                yield "With a status and no finalised_date, a claim closes at its last record."

    def _types(self, extract: Extract) -> Iterator[str]:
        if not self.lacks("payment_types"):
            return
        types = find_types(self.duck, extract)
        if not types.payments:
            return
        asked = blank("Fill this in, or move it to reserve_types or left_out_types.")
        self.add("payment_types", types.payments | dict.fromkeys(types.in_doubt, asked))
        if list(types.payments) == [NO_TYPE]:
            yield "The payments have no type, so they make one group."
        if types.reserves and self.add("reserve_types", types.reserves):
            yield f"These types are reserves: {', '.join(types.reserves)}."
        if types.subtracted and self.add("subtracted_types", types.subtracted):
            yield f"These types are positive, and are taken off: {', '.join(types.subtracted)}."
        if types.left_out and self.add("left_out_types", types.left_out):
            yield f"These types are left out: {', '.join(types.left_out)}."
        if types.in_doubt:
            yield (
                f"These may not be payments: {', '.join(types.in_doubt)}. In {SETTINGS}, give "
                "each a group, with subtracted_types if need be, or move it to reserve_types or "
                "left_out_types."
            )
        self.add("weekly", types.weekly)
        self.add("lump_sums", types.lump_sums)
        yield (
            f"Going by their names, weekly benefits are: {', '.join(types.weekly) or 'none'}; and "
            f"lump sums are: {', '.join(types.lump_sums) or 'none'}. Correct weekly and "
            f"lump_sums in {SETTINGS}."
        )

    def _reserves(self) -> Iterator[str]:
        extract = self.extract
        if self.lacks("incurred_is_net") and structure.is_incurred_net(self.duck, extract):
            self.add("incurred_is_net", Plain("true"))
        if not self.lacks("reserves"):
            return
        kind, payments_reduce = structure.find_reserves(self.duck, extract)
        if kind == structure.ASK:
            self.add("reserves", blank("Fill this in."))
            yield f"{WHICH_RESERVES} Say which under reserves in {SETTINGS}."
        elif kind:
            self.add("reserves", Plain(kind))
            if extract.estimates_file and (extract.estimates_file, kind) != ("loss_runs", "lists"):
                yield f"The reserves are read as {RESERVES[kind]}."
        if payments_reduce and self.add("payments_reduce_reserves", Plain("true")):
            yield "They come to what closed claims were paid, so each payment is taken off them."


def _of_names(extract: Extract, file: str, names: Names) -> Iterator[str]:
    renamed = [
        f"{column} is {' or '.join(map(repr, headers))}"
        for column, headers in names.columns.items()
        if headers[0] and [plain(header) for header in headers] != [plain(column)]
    ]
    renamed += [
        f"{column} is by type ({', '.join(types)})" for column, types in names.by_type.items()
    ]
    if renamed:
        yield f"In {file}, {'; '.join(renamed)}."
    if any(DATE_IN_NAME in headers for headers in names.columns.values()):
        dated = [part for part in extract.parts[file] if DATE_IN_NAME in part.header]
        for part in dated[:1] + dated[1:][-1:]:
            yield f"{part.shown} is taken to stand at {part.constants[-1]}."
    is_money = re.compile(
        r"(?i)(?!.*(date|type|payee)).*(paid|reserve|incurred|outstanding|recover)"
    )
    is_shared = extract.parts[file] == extract.parts.get("case_estimates")
    unread = list(filter(is_money.match, names.unused))
    if unread and file in ("loss_runs", "payments") and not is_shared:
        yield f"In {file}, these are not read: {', '.join(unread)}. Add any to columns_by_type."
    for column, headers in names.doubts.items():
        yield (
            f"In {file}, {column} could be {' or '.join(map(repr, headers))}. Say which under "
            f"columns in {SETTINGS}."
        )
