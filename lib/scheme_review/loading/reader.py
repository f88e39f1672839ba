"""A review folder as it is being read: its files, and what has been found wrong with them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import TypeVar

import pandas as pd

from scheme_review.loading.cells.sheets import (
    FIRST_ENDINGS,
    HeaderFinder,
    Sheet,
)
from scheme_review.loading.derived.index_levels import read_index
from scheme_review.loading.names import LAST_YEAR, basis_files
from scheme_review.loading.settings.file import SettingsFile, open_settings, parsed
from scheme_review.loading.settings.migration import migrated
from scheme_review.loading.tables.sources import Sources
from scheme_review.loading.tables.tables import read_table, table_header
from scheme_review.review.description import Description
from scheme_review.review.fields import BasisFile
from scheme_review.review.layout import Layout
from scheme_review.review.layouts import WAGE_INDEX
from scheme_review.review.origins import Origins, PlainSettings
from scheme_review.review.problems import Findings, InputError, Problem
from scheme_review.review.review import Review

B = TypeVar("B", bound=BasisFile)
T = TypeVar("T")

PICTURE = re.compile(r"commentary/.+\.(png|jpe?g|svg)", re.IGNORECASE)
# Format 1 reviews were built with these left unread, so their faults cannot stop one.
NEWLY_READ = re.compile(r"data/(yields|\w+/(incurred\w*|claims_closed|exposure))")


@dataclass
class Folder:
    """A review folder as it is being read. `settings` keeps each YAML file's lines.

    `files` has the path of every file in it, and `faulty` the parts that could not be read, named
    as a `Verdict` names them. Only `loading` sees a review that has any. `saved` gives the
    files that were found for each table.
    """

    path: Path
    description: Description
    findings: Findings = field(default_factory=Findings)
    settings: dict[str, SettingsFile] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    faulty: set[str] = field(default_factory=set)
    commentary: dict[str, str] = field(default_factory=dict)
    unconfirmed: list[Problem] = field(default_factory=list)
    saved: dict[str, list[str]] = field(default_factory=dict)
    _bases: dict[str, PlainSettings] = field(default_factory=dict)

    @contextmanager
    def reading(self, *parts: str) -> Iterator[None]:
        """An `InputError` in the block is noted, and makes these parts faulty."""
        try:
            yield
        except InputError as error:
            self.findings.errors += error.problems
            self.faulty.update(parts)

    def origins(self, last_year: Review | None) -> Origins:
        description = self.description
        read = {"review.yml", description.brand.logo or "", *basis_files(description)}
        read |= {section.notebook for section in description.own_sections.values()}
        read |= {f"commentary/{name}.md" for name in self.commentary}
        read |= {*description.brand.fonts, *filter(PICTURE.fullmatch, self.files)}
        read |= {copy for copies in self.saved.values() for copy in copies}
        read |= {LAST_YEAR + name for name in (last_year.origins.read if last_year else ())}
        read = {PurePosixPath(name).as_posix() for name in read}
        return Origins(
            tuple(self.files),
            frozenset(name for name in self.files if name in read),
            {name: copies[0] for name, copies in self.saved.items()},
            {"review": self.settings["review"].plain, **self._bases},
        )

    def refuse(self, problems: Iterable[Problem]) -> None:
        """Errors that format 1 did not have. A format 1 review still builds, with a warning."""
        found = self.findings
        (found.warnings if self.description.format == 1 else found.errors).extend(problems)

    @cached_property
    def sources(self) -> Sources:
        return Sources(self.path, self.files, self.description)

    def file(self, name: str) -> Path | None:
        """The saved table with this name, whatever its ending."""
        return next((self.path / copy for copy in self.sources.copies(name)), None)

    def shown(self, name: str) -> str:
        return next(iter(self.sources.copies(name)), f"{name}.csv")

    def read(self, name: str, header: HeaderFinder, reader: Callable[[Sheet], T]) -> T | None:
        result, found = self.sources.read(name, header, reader)
        if copies := self.sources.copies(name):
            self.saved[name] = copies
        self.findings.warnings += found.warnings
        if found.errors and self.description.format == 1 and self._is_new(name, copies[0]):
            self.refuse(found.errors)
        elif found.errors or (self.sources.notes(name).file and not copies):
            self.findings.errors += found.errors
            self.faulty |= {name, "/".join(name.split("/")[:2])}  # With its portfolio's data.
        return result

    def _is_new(self, name: str, file: str) -> bool:
        is_kind = any("closed" in each.claims for each in self.description.portfolios.values())
        new_name = NEWLY_READ.fullmatch(name) and not (is_kind and name.endswith("claims_closed"))
        is_new = new_name or not file.lower().endswith(FIRST_ENDINGS)
        return bool(is_new) and name.removeprefix("data/") not in self.description.files

    def tables(self, layouts: dict[str, Layout], under: str = "") -> dict[str, pd.DataFrame]:
        tables = {}
        for name, layout in layouts.items():
            header = table_header(layout, self.sources.notes(under + name))
            reader = table_reader(layout, self.description)
            if (table := self.read(under + name, header, reader)) is not None:
                tables[name] = table
        return tables

    def basis(self, name: str, kind: type[B]) -> B | None:
        shown = f"basis/{name}.yml"
        if shown in self.files:
            with self.reading(f"basis/{name}"):
                settings = self.settings[name] = open_settings(self.path / shown, shown)
                if not (self.path / shown).stat().st_size:
                    self.findings.warn(shown, "", "The file is empty, so it sets nothing.")
                self._bases[name] = migrated_file(name, settings, self.description)
                return parsed(self._bases[name], kind)
        return None


def migrated_file(name: str, file: SettingsFile, description: Description | None) -> PlainSettings:
    settings = file.plain
    if not isinstance(settings.values, dict):
        return settings
    return settings.with_values(migrated(name, settings.values, description))


def table_reader(layout: Layout, description: Description) -> Callable[[Sheet], pd.DataFrame]:
    if layout is WAGE_INDEX:
        return partial(read_index, description=description)
    return partial(read_table, layout=layout, description=description)
