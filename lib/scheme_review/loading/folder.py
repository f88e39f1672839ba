"""A review folder to a `Review`, with every problem found listed at once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.sheets import (
    any_header,
)
from scheme_review.loading.cells.text import read_text
from scheme_review.loading.contents import review_files
from scheme_review.loading.economy import scheme_tables
from scheme_review.loading.names import LAST_YEAR, SCHEME_BASES
from scheme_review.loading.portfolios import read_portfolio
from scheme_review.loading.reader import Folder, migrated_file
from scheme_review.loading.settings.file import SettingsFile, open_settings, parsed
from scheme_review.loading.tables.extra_tables import read_extra_table
from scheme_review.review.description import FORMAT, Description
from scheme_review.review.layouts import SCHEME_TABLES
from scheme_review.review.prior import Prior
from scheme_review.review.problems import Findings, InputError, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.valuation.models import basis_class

__all__ = ["LAST_YEAR", "Folder", "open_folder", "read_review", "salvage_folder"]

# The settings of review.yml that reading can do without, if they are broken.
STAND_INS: dict[str, object] = {
    **dict.fromkeys(("scheme", "title", "currency"), "?"),
    **dict.fromkeys(("report_date", "prepared_for", "source", "sections")),
    **dict.fromkeys(("authors", "reliances", "without_sections"), ()),
    **{name: {} for name in ("extra_tables", "own_sections", "brand")},
    "format": FORMAT,
    "status": "draft",
    "made_up": False,
}


def open_folder(path: Path) -> Folder:
    """Read `review.yml`. If it is broken, the error also lists what is wrong in other files."""
    folder = salvage_folder(path)
    if folder.findings.errors:
        read_review(folder)
        folder.findings.stop_on_errors()
    return folder


def salvage_folder(path: Path, files: list[str] | None = None) -> Folder:
    """Read as much of `review.yml` as makes sense, and note the rest in `findings`."""
    files = review_files(path) if files is None else files
    findings = Findings()
    with findings.collecting():
        settings = open_settings(path / "review.yml", "review.yml")
    if not findings.errors:
        _refuse_newer(settings)
        description = None
        with findings.collecting():
            description = settings.parse(Description)
        if description := description or settings.salvage(Description, STAND_INS):
            faulty = {"review"} if findings.errors else set()
            return Folder(path, description, findings, {"review": settings}, files, faulty)
    # With no dates or portfolios the data cannot be read, but each basis file stands alone.
    for name in files:
        if match := re.fullmatch(r"basis/(\w+)\.yml", name):
            with findings.collecting():
                basis = migrated_file(match[1], open_settings(path / name, name), None)
                parsed(basis, SCHEME_BASES.get(match[1], basis_class()))
    raise InputError(*findings.errors)


def _refuse_newer(settings: SettingsFile) -> None:
    given = settings.document.get("format") if isinstance(settings.document, dict) else None
    if isinstance(given, int | float) and given > FORMAT:
        message = (
            f"Format {given} is newer than this version reads ({FORMAT}). Upgrade Scheme Review."
        )
        raise InputError(settings.problem(["format"], message))


def read_review(folder: Folder) -> Review:
    """Everything that can be read. What cannot is left out, and noted in `folder.findings`."""
    tables = scheme_tables(folder) | _extra_tables(folder)
    portfolios = {
        key: read_portfolio(folder, key, description, tables)
        for key, description in folder.description.portfolios.items()
    }
    bases = {name: folder.basis(name, kind) for name, kind in SCHEME_BASES.items()}
    last_year = _last_year(folder)
    for key, last in last_year.portfolios.items() if last_year else ():
        if key in portfolios and last.groups and last.year < portfolios[key].year:
            portfolios[key] = replace(portfolios[key], last=last)
    _read_commentary(folder)
    return Review(
        folder.description,
        portfolios,
        tables,
        {name: basis for name, basis in bases.items() if basis},
        _prior(tables.get("prior/results")),
        last_year,
        folder.commentary,
        unconfirmed=(*_unconfirmed(folder), *folder.unconfirmed),
        origins=folder.origins(last_year),
    )


def _unconfirmed(folder: Folder) -> Iterator[Problem]:
    for name, notes in folder.description.files.items():
        if not notes.confirmed:
            source = folder.shown(name if name in SCHEME_TABLES else f"data/{name}")
            message = f"The reading of {source} was inferred. Check it, and set confirmed: true."
            yield Problem("review.yml", f"files.{name}.confirmed", message)


def _extra_tables(folder: Folder) -> dict[str, pd.DataFrame]:
    tables, errors = {}, folder.findings.errors
    for name in folder.description.extra_tables:
        path, sound = f"data/extra/{name}", len(errors)
        if (table := folder.read(path, any_header, read_extra_table)) is not None:
            tables[path] = table
        elif len(errors) == sound:
            others = [Path(f).stem for f in folder.files if f.startswith("data/extra/")]
            hint = f" {suggestion(name, others)}" if others and name not in others else ""
            message = f"{folder.shown(path)} is missing or empty. Add it.{hint}"
            errors.append(folder.settings["review"].problem(["extra_tables", name], message))
            folder.faulty.add("review")
    return tables


def _prior(table: pd.DataFrame | None) -> Prior:
    if table is None:
        return Prior()
    notes = table["note"].to_dict() if "note" in table else {}
    figures = {str(key): float(value) for key, value in table["value"].items()}
    return Prior(figures, {str(key): note for key, note in notes.items() if note})


def _last_year(folder: Folder) -> Review | None:
    """Last year's review, without the one before it."""
    files = [name.removeprefix(LAST_YEAR) for name in folder.files if name.startswith(LAST_YEAR)]
    if "review.yml" not in files:
        return None
    with folder.reading("prior/review"):
        try:
            inner = salvage_folder(
                folder.path / LAST_YEAR, [f for f in files if not f.startswith(LAST_YEAR)]
            )
            review = read_review(inner)
            inner.findings.stop_on_errors()
        except InputError as error:
            raise InputError(*in_last_year(error.problems)) from None
        return review
    return None


def in_last_year(problems: Iterable[Problem]) -> list[Problem]:
    return [replace(problem, file=LAST_YEAR + problem.file) for problem in problems]


def _read_commentary(folder: Folder) -> None:
    for name in folder.files:
        if match := re.fullmatch(r"commentary/([^/]+)\.md", name):
            with folder.reading("commentary"):
                text = read_text(folder.path / name, name, limits.COMMENTARY_BYTES)
                folder.commentary[match[1]] = text
