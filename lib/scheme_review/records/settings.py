"""How a scheme's records are to be read: `records/settings.yml`."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scheme_review.loading.settings.file import SettingsFile, open_settings
from scheme_review.records.columns import COLUMNS
from scheme_review.records.sources.dates import date_format
from scheme_review.records.sources.values import OFFSET
from scheme_review.review.fields import Count, Name, Number, Positive, Settings, Words
from scheme_review.review.problems import suggestion
from scheme_review.review.records import LUMP_SUMS

SETTINGS = "records/settings.yml"
ODD_RECORDS = "records/odd_records.csv"
KNOWN_FUTURE = "records/known_future.csv"
MADE_UP = "records/MADE_UP.txt"
WRITTEN = "records/written.json"  # The hash of each file as last written, which shows up edits.
REPLACED = "records/replaced"
OUR_FILES = {SETTINGS, ODD_RECORDS, KNOWN_FUTURE, MADE_UP, WRITTEN, REPLACED}


def _among(name: str, known: Collection[str], what: str) -> str:
    if name not in known:
        raise ValueError(f"'{name}' is not {what}. {suggestion(name, known)}")
    return name


def _known_columns(files: dict[str, dict]) -> dict[str, dict]:
    for file, columns in files.items():
        _among(file, COLUMNS, "a file of records")
        for column in columns:
            _among(column, COLUMNS[file], f"a column of {file}")
    return files


def _amounts(files: dict[str, dict]) -> dict[str, dict]:
    for file, columns in _known_columns(files).items():
        amounts = [name for name, kind in COLUMNS[file].items() if kind == "amount"]
        for column in columns:
            _among(column, amounts * (file != "policies"), f"an amount of {file} that has types")
    return files


def _date_format(name: str) -> str:
    date_format(name)
    return name


def _time_zone(name: str) -> str:
    return name if OFFSET.fullmatch(name) else _among(name, available_timezones(), "a time zone")


ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
Names = Annotated[tuple[str, ...], ONE_OR_MORE]
File = Annotated[str, AfterValidator(lambda text: _among(text, COLUMNS, "a file of records"))]
DateFormats = Annotated[
    tuple[Annotated[str, AfterValidator(_date_format)], ...], Field(min_length=1), ONE_OR_MORE
]
LumpSum = Annotated[str, AfterValidator(lambda text: _among(text, LUMP_SUMS, "a lump sum"))]
Year = Annotated[int, Field(ge=1900)]


class RecordSettings(Settings):
    files: dict[File, Names] = {}
    columns: Annotated[dict[str, dict[str, Names]], AfterValidator(_known_columns)] = {}
    columns_by_type: Annotated[
        dict[str, dict[str, dict[str, Names]]], AfterValidator(_amounts)
    ] = {}
    where: dict[str, Annotated[Names, Field(min_length=1)]] = {}
    date_formats: Annotated[dict[str, dict[str, DateFormats]], AfterValidator(_known_columns)] = {}
    time_zone: Annotated[str, AfterValidator(_time_zone)] | None = None
    decimal: Literal[".", ","] = "."
    claim_key: Literal["number", "insurer_and_number"] = "number"
    statuses: dict[str, Literal["open", "closed"]] = {}
    reserves: Literal["balances", "movements", "lists"] | None = None
    payments_reduce_reserves: bool = False
    incurred_is_net: bool = False
    payment_types: dict[str, Name] = {}
    reserve_types: dict[str, Name] = {}
    subtracted_types: tuple[str, ...] = ()
    left_out_types: tuple[str, ...] = ()
    weekly: tuple[str, ...] = ()
    lump_sums: dict[str, LumpSum] = {}
    portfolios: dict[str, Name] = {}
    injury_groups: dict[Words, tuple[str, ...]] = {}
    claims_reported: Literal["report_date", "non_nil"] = "report_date"
    duplicate_payments: Literal["keep", "drop"] | None = None
    first_accident_year: Year | None = None
    first_payment_year: Year | None = None
    last_year_is_complete: bool = False
    smallest_lump_sum: Annotated[Number, Field(gt=0, lt=1e12)] = 500
    large_claim: Annotated[Positive, Field(lt=1e12)] = 100_000
    retirement_age: Count = 65

    def is_reserve(self, payment_type: str) -> bool:
        """Whether rows of this type among the payments are reserves."""
        return payment_type in self.reserve_types and payment_type not in self.payment_types

    @model_validator(mode="after")
    def _types_are_known(self) -> Self:
        for name in (*self.weekly, *self.lump_sums):
            _among(name, self.payment_types, "listed under payment_types")
        if both := set(self.weekly) & set(self.lump_sums):
            raise ValueError(f"'{min(both)}' is both weekly and a lump sum. Remove it from one.")
        if both := set(self.left_out_types) & {*self.payment_types, *self.reserve_types}:
            raise ValueError(f"'{min(both)}' is left out and also has a group. Remove it from one.")
        for name in self.subtracted_types:
            _among(name, [*self.payment_types, *self.reserve_types], "a payment or reserve type")
        if self.payments_reduce_reserves and self.reserves != "movements":
            raise ValueError("payments_reduce_reserves needs reserves: movements.")
        return self


def open_record_settings(folder: Path) -> SettingsFile:
    """The settings file, or an empty one if there is none yet."""
    path = folder / SETTINGS
    return open_settings(path, SETTINGS) if path.is_file() else SettingsFile(SETTINGS, {})
