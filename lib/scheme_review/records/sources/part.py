"""One table of records, in a form that either engine can read."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

INSTANT = "TIMESTAMP WITH TIME ZONE"


@dataclass(frozen=True)
class Part:
    """`path` is Parquet, or UTF-8 text with its header in the first row and nothing but records.

    `types` are DuckDB's names for the columns' types, and `examples` are their first values. The
    last columns are not in the file: they have `constants`, such as a partition's, on every row.
    `skipped` are the rows of the user's file that are not in this one, counted from 1.
    """

    path: Path
    shown: str
    delimiter: str | None
    header: tuple[str, ...]
    types: tuple[str, ...]
    examples: tuple[str, ...]
    constants: tuple[str | None, ...] = ()
    titles: tuple[str, ...] = ()
    skipped: tuple[int, ...] = ()
    is_sheet: bool = False
    spark_can_read: bool = True

    @property
    def width(self) -> int:
        """The number of columns in the file itself."""
        return len(self.header) - len(self.constants)

    @property
    def shape(self) -> tuple[object, ...]:
        return self.delimiter, self.header, self.types, self.width, self.is_sheet

    def with_constant(self, name: str, value: str | None) -> Part:
        return replace(
            self,
            header=(*self.header, name),
            types=(*self.types, "VARCHAR"),
            examples=(*self.examples, value or ""),
            constants=(*self.constants, value),
        )

    def row_of(self, record: int) -> int:
        """The row of the user's file that holds a record, each counted from 1."""
        row = record + bool(self.delimiter)
        for skipped in self.skipped:
            row += skipped <= row
        return row


def literal_path(path: Path) -> str:
    """A path as DuckDB's SQL takes it, with nothing in it read as a wildcard."""
    return literal("".join(f"[{c}]" if c in "[*?" else c for c in path.as_posix()))


def literal(text: str | None) -> str:
    """Text as DuckDB's SQL takes it."""
    return "CAST(NULL AS STRING)" if text is None else "'" + text.replace("'", "''") + "'"
