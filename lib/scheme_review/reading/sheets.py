"""A saved table as a header and rows of cells, each of which knows its place."""

from __future__ import annotations

import csv
import io
import math
from dataclasses import dataclass
from pathlib import Path

from scheme_review.problems import InputError, Problem
from scheme_review.reading.text import read_text

ENDINGS = (".csv",)


@dataclass(frozen=True)
class Cell:
    file: str
    place: str
    text: str

    def refuse(self, message: str) -> InputError:
        return InputError(Problem(self.file, self.place, message))

    def number(self) -> float:
        """The cell as a number; a blank is unknown."""
        if not self.text:
            return math.nan
        try:
            if math.isfinite(number := float(self.text)):
                return number
        except ValueError:
            pass
        raise self.refuse(f"'{self.text}' is not a number. Enter a number, or 0 for nil.")

    def whole(self, what: str) -> int:
        if not self.text.isdecimal():
            raise self.refuse(f"'{self.text}' is not {what}.")
        return int(self.text)


@dataclass(frozen=True)
class Sheet:
    file: str
    header: list[Cell]
    rows: list[list[Cell]]


def read_sheet(path: Path, shown: str) -> Sheet:
    lines = list(csv.reader(io.StringIO(read_text(path, shown), newline="")))
    width = max(map(len, lines), default=0)
    rows = [
        [
            Cell(shown, f"row {row}, column {column}", text.strip())
            for column, text in enumerate([*line, *[""] * (width - len(line))], 1)
        ]
        for row, line in enumerate(lines, 1)
        if any(line)
    ]
    if not rows:
        raise InputError(Problem(shown, "", "The file is empty. Add a header row, or remove it."))
    return Sheet(shown, rows[0], rows[1:])
