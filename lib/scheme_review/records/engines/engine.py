"""What the shared SQL needs from the engine that runs it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from scheme_review.records.sources.part import Part

ROWS_A_FILE = 2**48  # More than either engine numbers in one file.


class Engine(Protocol):
    def scan(self, name: str, parts: Sequence[Part], first: int | None = None) -> None:
        """Make a view of parts of one shape, with columns c0, c1 and so on.

        Given the number of the `first` part, its column `row_order` rises down all of them.
        """

    def date(self, text: str, format: str) -> str:
        """SQL that reads text in a format such as DD/MM/YYYY, giving null if it is not in it."""

    def view(self, name: str, sql: str) -> None:
        """Name a query, which is run each time that it is used."""

    def table(self, name: str, sql: str, values: Sequence[object] = ()) -> None:
        """Run a query and keep its rows in the engine. `values` fill its question marks."""

    def fetch(self, sql: str) -> pd.DataFrame:
        """Bring back a query's rows."""

    def export(self, sql: str, path: Path) -> None:
        """Write a query's rows to a CSV file, without holding them all in memory."""


def batches(parts: Sequence[Part], first: int | None) -> list[tuple[list[Part], int]]:
    """The parts that can be read together, and the number from which their rows are counted."""
    if first is not None:
        return [([part], number * ROWS_A_FILE) for number, part in enumerate(parts, first)]
    alike: dict[tuple[str | None, ...], list[Part]] = {}
    for part in parts:
        alike.setdefault(part.constants, []).append(part)
    return [(batch, 0) for batch in alike.values()]


def add_lookup(engine: Engine, name: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    """Users' words reach an engine as values in such tables, and never as SQL."""
    row = f"({', '.join('?' * len(rows[0]))})"
    sql = f"SELECT * FROM (VALUES {', '.join([row] * len(rows))}) AS given({columns})"
    engine.table(name, sql, [value for values in rows for value in values])


def as_frame(rows: Sequence[Sequence[Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Rows as exact Python values, in an order that no engine or thread decides."""
    return pd.DataFrame(sorted(map(tuple, rows), key=repr), columns=list(columns), dtype=object)
