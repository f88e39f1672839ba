"""A table that was found in a file, and the settings that read it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from scheme_review.loading.cells.cells import Grid
from scheme_review.loading.cells.sheets import HeaderFinder, Sheet, cut_out
from scheme_review.loading.tables.measures import Measure
from scheme_review.review.file_notes import FileNotes
from scheme_review.review.problems import Problem
from scheme_review.review.triangle import Triangle

Settings = dict[str, Any]  # An entry under `files`, as plain data.


@dataclass(eq=False)
class Found:
    """`labels` are the words that may name it, nearest first. `measures` are what they suggest.

    `triangle` has its figures as they were saved, and `numbered_from` its own first development
    number. `open_choices` gives the values of each column by which rows have yet to be chosen.
    Until they are, `settings` takes the first. `group` is the payment type that its rows have.
    """

    file: str
    settings: Settings
    labels: list[str] = field(default_factory=list)
    measures: set[Measure] = field(default_factory=set)
    group: str = ""
    triangle: Triangle | None = None
    per_year: int = 1
    stride: int = 1
    numbered_from: int | None = None
    says_cumulative: bool | None = None
    unit: str | None = None
    open_choices: dict[str, list[str]] = field(default_factory=dict)
    faults: list[Problem] = field(default_factory=list)

    @property
    def stem(self) -> str:
        return slug(PurePosixPath(self.file).stem)

    @property
    def place(self) -> str:
        """Where it is, in words."""
        given = self.settings
        chosen = {k: v for k, v in given.get("where", {}).items() if k not in self.open_choices}
        parts = [
            *(f"{name} '{given[name]}'" for name in ("sheet", "block") if name in given),
            *(
                f"column '{text}'"
                for ours, text in given.get("columns", {}).items()
                if ours == "amount"
            ),
            *(f"where {heading} is {value}" for heading, value in chosen.items()),
        ]
        return ", ".join([self.file, *parts])


def slug(text: str) -> str:
    """
    >>> slug("Self Insurers (2)")
    'self_insurers_2'
    """
    return re.sub("[^a-z0-9]+", "_", text.lower()).strip("_")


def sheet_of(grid: Grid, settings: Settings, header: HeaderFinder) -> Sheet:
    return cut_out(grid, "NAME", FileNotes.model_validate(settings), header)
