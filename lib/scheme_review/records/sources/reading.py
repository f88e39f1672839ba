"""Put the files of records before an engine, under our column names and with our types."""

from __future__ import annotations

from itertools import groupby

from scheme_review.records.columns import COLUMNS
from scheme_review.records.dates import ISO
from scheme_review.records.engines.engine import Engine
from scheme_review.records.settings import RecordSettings
from scheme_review.records.sources.files import Part, Sources
from scheme_review.records.sources.values import SQL_TYPES, WHOLE_NUMBERS, as_kind, is_given

ROWS_A_FILE = 2**48  # More than either engine numbers in one file.


def positions(part: Part, file: str, settings: RecordSettings) -> dict[str, int]:
    return part.positions(file, settings.columns.get(file, {}))


def present(sources: Sources, settings: RecordSettings) -> dict[str, list[str]]:
    """The columns that each of the four files has. One that is absent has none."""
    return {
        file: list(positions(sources[file][0], file, settings)) if file in sources else []
        for file in COLUMNS
    }


def has_classes(has: dict[str, list[str]]) -> bool:
    """Whether both wages and claims can be put in classes."""
    by_policy = "policy_id" in has["claims"] and "policy_id" in has["policies"]
    return "class_code" in has["policies"] and ("class_code" in has["claims"] or by_policy)


def style_of(file: str, column: str, settings: RecordSettings) -> str:
    """A date column's format, or else the decimal mark."""
    is_date = COLUMNS[file][column] == "date"
    return settings.date_formats.get(file, {}).get(column, ISO) if is_date else settings.decimal


def misfit(engine: Engine, part: Part, file: str, column: str, position: int, style: str) -> str:
    """SQL that is true where a date or amount is filled in and cannot be read."""
    saved, saved_as = f"c{position}", part.types[position]
    value = as_kind(engine, COLUMNS[file][column], saved, saved_as, style)
    return f"({value} IS NULL AND {is_given(saved, saved_as)})"


def load(engine: Engine, sources: Sources, file: str, settings: RecordSettings) -> None:
    """Make `<file>_read`: every column, null if the file lacks it, and the flag `unreadable`."""
    parts = sources[file]
    ordered = file == "case_estimates"  # Of two estimates on one day, the later row stands.
    runs = [list(run) for _, run in groupby(parts, lambda part: part if ordered else part.shape)]
    selects = []
    for number, run in enumerate(runs):
        engine.scan(f"{file}_{number}", run, ordered)
        columns = _columns(engine, run[0], file, settings, _has_numeric_ids(sources, settings))
        order = f", {number * ROWS_A_FILE} + row_order AS place" if ordered else ""
        selects.append(f"SELECT {columns}{order} FROM {file}_{number}")
    # Parquet is quicker to read again than to copy, and text is not.
    keep = engine.table if any(part.delimiter for part in parts) else engine.view
    keep(f"{file}_read", " UNION ALL ".join(selects))


def _columns(
    engine: Engine, part: Part, file: str, settings: RecordSettings, numeric_ids: bool
) -> str:
    found, columns, misfits = positions(part, file, settings), [], []
    for column, kind in COLUMNS[file].items():
        style, at = style_of(file, column, settings), found.get(column)
        if at is None:
            value = f"CAST(NULL AS {SQL_TYPES[kind]})"
        elif column == "claim_id" and numeric_ids:
            value = f"CAST(c{at} AS BIGINT)"
        else:
            value = as_kind(engine, kind, f"c{at}", part.types[at], style)
            misfits += [misfit(engine, part, file, column, at, style)] if kind != "text" else []
        columns.append(f"{value} AS {column}")
    return f"{', '.join(columns)}, {' OR '.join(misfits)} AS unreadable"


def _has_numeric_ids(sources: Sources, settings: RecordSettings) -> bool:
    """Whether every file saves its claim ids as whole numbers, which join faster than text."""
    return all(
        part.types[positions(part, file, settings)["claim_id"]] in WHOLE_NUMBERS
        for file, parts in sources.items()
        for part in parts
        if "claim_id" in COLUMNS[file]
    )
