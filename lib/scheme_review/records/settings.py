"""How a scheme's records are to be read: `records/settings.yml`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from scheme_review.loading.settings.file import SettingsFile, open_settings
from scheme_review.records.columns import COLUMNS
from scheme_review.records.dates import FORMATS
from scheme_review.review.fields import Count, Name, Number, Positive, Settings, Words
from scheme_review.review.problems import suggestion
from scheme_review.review.records import LUMP_SUMS

SETTINGS = "records/settings.yml"
ODD_RECORDS = "records/odd_records.csv"
KNOWN_FUTURE = "records/known_future.csv"
MADE_UP = "records/MADE_UP.txt"


def _among(name: str, known: dict, what: str) -> str:
    if name not in known:
        raise ValueError(f"'{name}' is not {what}. {suggestion(name, known)}")
    return name


def _known_columns(files: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    for file, columns in files.items():
        _among(file, COLUMNS, "a file of records")
        for column in columns:
            _among(column, COLUMNS[file], f"a column of {file}")
    return files


DateFormat = Annotated[str, AfterValidator(lambda text: _among(text, FORMATS, "a date format"))]
LumpSum = Annotated[str, AfterValidator(lambda text: _among(text, LUMP_SUMS, "a lump sum"))]
Year = Annotated[int, Field(ge=1900)]


class RecordSettings(Settings):
    columns: Annotated[dict[str, dict[str, str]], AfterValidator(_known_columns)] = {}
    date_formats: Annotated[dict[str, dict[str, DateFormat]], AfterValidator(_known_columns)] = {}
    decimal: Literal[".", ","] = "."
    payment_types: dict[str, Name] = {}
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

    @model_validator(mode="after")
    def _types_are_known(self) -> Self:
        for name in (*self.weekly, *self.lump_sums):
            _among(name, self.payment_types, "listed under payment_types")
        if both := set(self.weekly) & set(self.lump_sums):
            raise ValueError(f"'{min(both)}' is both weekly and a lump sum. Remove it from one.")
        return self


def open_record_settings(folder: Path) -> SettingsFile:
    """The settings file, or an empty one if there is none yet."""
    path = folder / SETTINGS
    return open_settings(path, SETTINGS) if path.is_file() else SettingsFile(SETTINGS, {})
