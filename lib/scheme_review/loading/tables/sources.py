"""Which file each table comes from, and reading it with all its problems gathered."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import TypeVar

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Grid
from scheme_review.loading.cells.headers import triangle_header
from scheme_review.loading.cells.sheets import (
    ENDINGS,
    FIRST_ENDINGS,
    HeaderFinder,
    Sheet,
    read_grids,
    read_sheet,
)
from scheme_review.review.description import Description
from scheme_review.review.file_notes import FileNotes, notes_of
from scheme_review.review.problems import Findings, InputError, Problem

T = TypeVar("T")


@dataclass(frozen=True)
class Sources:
    """A folder's `files`, by path. One that holds several tables is opened once."""

    path: Path
    files: Sequence[str]
    description: Description
    opened: dict[tuple[object, ...], list[Grid]] = field(default_factory=dict)

    def notes(self, name: str) -> FileNotes:
        return notes_of(self.description.files, name.removeprefix("data/"))

    def copies(self, name: str) -> list[str]:
        """The file that `review.yml` gives for a table, or else those that have its name.

        Case is ignored, as Windows would ignore it.
        """
        entries, notes = self.description.files, self.notes(name)
        if notes.file:
            return self._named(notes.file)
        own = f"data/{notes.like}" if notes.like else name
        parent, wanted = own.rpartition("/")[0], own.lower()
        found = [
            f for f in self.files if f.startswith(parent) and f.lower().rpartition(".")[0] == wanted
        ]
        if name.removeprefix("data/") not in entries and found:
            # Prices that stand in for wages are still the price index.
            shared = "wage_index" if name == "data/price_index" else None
            files = (each.file for key, each in entries.items() if each.file and key != shared)
            taken = {f for file in files for f in self._named(file)}
            found = [file for file in found if file not in taken]
        usual = [file for file in found if file.lower().endswith(FIRST_ENDINGS)]
        return usual or [file for file in found if file.lower().endswith(ENDINGS)]

    def grids(self, file: str, sheet: str | None, header: HeaderFinder) -> list[Grid]:
        # The header decides only where text is split, and a workbook is slow to open.
        is_text = not file.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods"))
        key = (file, not is_text or header is triangle_header)
        if key not in self.opened or not key[1]:
            self.opened[key] = read_grids(self.path / file, file, None, header)
        grids = self.opened[key]
        if sheet is None or is_text:
            return grids
        named = [grid for grid in grids if grid.sheet.strip().lower() == sheet.strip().lower()]
        return named[:1] or read_grids(self.path / file, file, sheet, header)

    def read(
        self, name: str, header: HeaderFinder, reader: Callable[[Sheet], T]
    ) -> tuple[T | None, Findings]:
        """A table that holds only its header is a template not yet filled in, so it is absent."""
        copies, notes, found, result = self.copies(name), self.notes(name), Findings(), None
        with found.collecting():
            if len(copies) > 1:
                message = f"{' and '.join(copies[1:])} has the same name. Keep only one."
                raise InputError(Problem(copies[0], "", message))
            if copies:
                grids = self.grids(
                    copies[0], notes.sheet, triangle_header if notes.columns else header
                )
                sheet = read_sheet(grids, name.removeprefix("data/"), notes, header)
                with found.collecting():
                    result = reader(sheet) if sheet.rows else None
                found.errors[:0] = sheet.findings.errors
                found.warnings = sheet.findings.warnings
        found = Findings(_first_few(found.errors), _first_few(found.warnings))
        return None if found.errors else result, found

    def _named(self, file: str) -> list[str]:
        wanted = PurePosixPath("data", file.replace("\\", "/")).as_posix()
        same = [name for name in self.files if name.lower() == wanted.lower()]
        return [wanted] if wanted in same else same[:1]


def _first_few(problems: list[Problem]) -> list[Problem]:
    """One fault, such as the wrong year, can spoil every cell of a file."""
    problems = list(dict.fromkeys(problems))
    if (more := len(problems) - limits.PROBLEMS_SHOWN) < 2:
        return problems
    rest = Problem(problems[0].file, "", f"There are {more:,} more problems in this file.")
    return [*problems[: limits.PROBLEMS_SHOWN], rest]
