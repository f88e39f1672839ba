"""How each table is read: the entries under `files` in `review.yml`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator

from scheme_review.review.fields import Rate, Settings, Words

Several = Annotated[
    tuple[Words, ...], BeforeValidator(lambda one: one if isinstance(one, list | tuple) else [one])
]
Rows = Literal["accident_year", "financial_year", "development"]
Step = Literal["years", "half_years", "quarters", "months"]

# What an entry does not take from the one that it is `like`.
_OWN = {"like", "cumulative", "unit", "despite", "question", "confirmed", "inferred"}
SHARED_COLUMNS = ("origin", "development")


class FileNotes(Settings):
    """Where a table is, and what it cannot say about itself.

    `columns` gives the file's heading for each of our names. `where` keeps only the rows with
    one of these values under a heading. `despite` lists labels that contradict the table's use.
    `first_year` is the year of the lowest row, where the rows are only numbered.
    """

    file: Words | None = None
    like: Words | None = None
    sheet: str | None = None
    block: Words | None = None
    rows: Rows | None = None
    first_year: int | None = None
    development: Step | None = None
    quarters: Literal["calendar", "financial"] | None = None
    columns: dict[str, str] = {}
    ignore: Several = ()
    where: dict[str, Several] = {}
    missing: Literal["nil"] | None = None
    cumulative: bool | None = None
    unit: Literal["units", "thousands", "millions", "percent"] | None = None
    decimal: Literal[".", ","] | None = None
    despite: Several = ()
    question: Words | None = None
    confirmed: bool = True
    inferred: Words | None = None


class YieldCurve(Settings):
    """What the yields in `data/yields` are. `compounding` is the number of times a year."""

    kind: Literal["zero", "par"]
    compounding: Literal[1, 2] = 1
    long_term_rate: Rate | None = None


NO_NOTES = FileNotes()


def notes_of(files: Mapping[str, FileNotes], name: str) -> FileNotes:
    """A table's entry, with what it takes from the one that it is like."""
    own = files.get(name, NO_NOTES)
    if not (shared := files.get(own.like or "")):
        return own
    taken = {key: getattr(shared, key) for key in shared.model_fields_set - own.model_fields_set}
    columns = {ours: theirs for ours, theirs in shared.columns.items() if ours in SHARED_COLUMNS}
    return own.model_copy(
        update={key: value for key, value in taken.items() if key not in _OWN}
        | {"columns": columns | own.columns, "where": shared.where | own.where}
    )
