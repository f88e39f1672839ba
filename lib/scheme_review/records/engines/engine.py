"""What the shared SQL needs from the engine that runs it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from scheme_review.records.sources.files import Part


class Engine(Protocol):
    def scan(self, name: str, parts: Sequence[Part], numbered: bool = False) -> None:
        """Make a view of files of one shape, with columns c0, c1 and so on.

        If `numbered`, its column `row_order` rises down the file.
        """

    def date(self, text: str, format: str) -> str:
        """SQL that reads text as a date, giving null if it is not one in this format."""

    def view(self, name: str, sql: str) -> None:
        """Name a query, which is run each time that it is used."""

    def table(self, name: str, sql: str, values: Sequence[object] = ()) -> None:
        """Run a query and keep its rows in the engine. `values` fill its question marks."""

    def fetch(self, sql: str) -> pd.DataFrame:
        """Bring back a query's rows."""

    def export(self, sql: str, path: Path) -> None:
        """Write a query's rows to a CSV file, without holding them all in memory."""


def as_frame(rows: Sequence[Sequence[Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Rows as exact Python values, in an order that no engine or thread decides."""
    return pd.DataFrame(sorted(map(tuple, rows), key=repr), columns=list(columns), dtype=object)
