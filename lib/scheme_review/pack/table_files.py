"""Tables that a notebook gives a `file` name, as CSV files in the pack."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable
from pathlib import Path

from scheme_review.exhibits.exhibit import Exhibit, TableCell
from scheme_review.running.failure import BuildError
from scheme_review.running.outputs import Notebook, exhibits


def write_table_files(pack: Path, notebooks: Iterable[Notebook]) -> None:
    for notebook in notebooks:
        for _, _, table in exhibits(notebook):
            if table["kind"] == "table" and table.get("file"):
                _write(pack, table)


def _write(pack: Path, table: Exhibit) -> None:
    name = f"{table['file'].removesuffix('.csv')}.csv"
    if not re.fullmatch(r"\w[\w -]*\.csv", name) or (pack / name).exists():
        raise BuildError(f"The table '{table['title']}' needs a plain file name of its own: {name}")
    rows = [[table["corner"], *(column["label"] for column in table["columns"])]]
    rows = [list(map(_text, rows[0]))]
    rows += [[_text(row["label"]), *map(_value, row["cells"])] for row in table["rows"]]
    # Excel needs the byte-order mark to read accents.
    with (pack / name).open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)


def _value(cell: TableCell) -> float | str:
    """Money in whole units and rates as fractions, as in `results.json`."""
    return _text(cell["text"]) if cell["value"] is None else cell["value"]


def _text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula.

    >>> _text("=1+1"), _text("0111")
    ("'=1+1", '0111')
    """
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
