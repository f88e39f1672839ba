"""DuckDB, the embedded engine. It spills to disk what does not fit in its memory."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pandas as pd

from scheme_review.records.engines.engine import as_frame, batches
from scheme_review.records.sources.part import Part, literal, literal_path

MEMORY_VARIABLE = "SCHEME_REVIEW_MEMORY_MB"
MEMORY_MB = 500
MB_A_THREAD = 125

# Spark's names for the functions that the engines do not share.
MACROS = """
CREATE MACRO unix_date(day) AS day - DATE '1970-01-01';
CREATE SEQUENCE numbers;
CREATE MACRO monotonically_increasing_id() AS nextval('numbers');
CREATE MACRO regexp_like(text, pattern) AS regexp_matches(text, pattern);
CREATE MACRO xxhash64(text) AS CAST(hash(text) >> 1 AS BIGINT);
CREATE MACRO add_months(day, months) AS CAST(day + to_months(months) AS DATE);
CREATE MACRO unix_seconds(moment) AS CAST(floor(epoch(moment)) AS BIGINT);
CREATE MACRO timestamp_seconds(seconds) AS make_timestamp(seconds * 1000000);
CREATE MACRO from_utc_timestamp(moment, zone) AS timezone(zone, timezone('UTC', moment));
"""


class Duck:
    """Each query takes a cursor of its own, so that several can run at once."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def scan(self, name: str, parts: Sequence[Part], first: int | None = None) -> None:
        selects = []
        for batch, start in batches(parts, first):
            constants = enumerate(batch[0].constants, batch[0].width)
            columns = ["*", *(f"{literal(value)} AS c{at}" for at, value in constants)]
            columns += [] if first is None else [f"{start} + row_number() OVER () AS row_order"]
            selects.append(f"SELECT {', '.join(columns)} FROM {_source(batch)}")
        self.view(name, " UNION ALL ".join(selects))

    def date(self, text: str, format: str) -> str:
        pattern = format.replace("YYYY", "%Y").replace("MM", "%m").replace("DD", "%d")
        return f"CAST(try_strptime({text}, '{pattern}') AS DATE)"

    def view(self, name: str, sql: str) -> None:
        self.connection.cursor().execute(f"CREATE OR REPLACE VIEW {name} AS {sql}")

    def table(self, name: str, sql: str, values: Sequence[object] = ()) -> None:
        self.connection.cursor().execute(f"CREATE OR REPLACE TABLE {name} AS {sql}", list(values))

    def fetch(self, sql: str) -> pd.DataFrame:
        result = self.connection.cursor().execute(sql)
        return as_frame(result.fetchall(), [column[0] for column in result.description])

    def export(self, sql: str, path: Path) -> None:
        self.connection.sql(sql).write_csv(str(path), header=True)


def _source(parts: Sequence[Part]) -> str:
    paths = ", ".join(literal_path(part.path) for part in parts)
    names = [f"c{position}" for position in range(parts[0].width)]
    if not parts[0].delimiter:
        return f"read_parquet([{paths}], hive_partitioning=false) AS t({', '.join(names)})"
    # Nothing is left to DuckDB's guesses, which can change with a single row.
    columns = ", ".join(f"{name}: 'VARCHAR'" for name in names)
    return (
        f"read_csv([{paths}], columns={{{columns}}}, delim={literal(parts[0].delimiter)}, "
        "header=true, quote='\"', escape='\"', auto_detect=false, hive_partitioning=false)"
    )


@contextmanager
def open_duck(work: Path) -> Iterator[Duck]:
    given = os.environ.get(MEMORY_VARIABLE, "")
    memory = int(given) if given.isdecimal() else MEMORY_MB
    config: dict = {
        "autoinstall_known_extensions": False,
        "temp_directory": str(work / "spill"),
        "memory_limit": f"{memory}MB",
        "threads": max(1, min(os.cpu_count() or 1, memory // MB_A_THREAD)),
        "preserve_insertion_order": False,
    }
    with duckdb.connect(config=config) as connection:
        connection.execute(
            f"SET enable_progress_bar = false; SET GLOBAL TimeZone = 'UTC'; {MACROS}"
        )
        try:
            yield Duck(connection)
        except duckdb.OutOfMemoryException as error:
            raise MemoryError(
                f"Out of memory, or of disk space in records/. Set {MEMORY_VARIABLE} above "
                f"{memory}, or free some space."
            ) from error
