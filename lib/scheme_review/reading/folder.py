"""A review folder to a `Review`, with every problem found listed at once."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import pandas as pd

from scheme_review.problems import Findings, InputError, Problem, suggestion
from scheme_review.reading.settings import SettingsFile, open_settings
from scheme_review.reading.sheets import ENDINGS, Sheet, read_sheet
from scheme_review.reading.tables import read_extra_table, read_table
from scheme_review.reading.text import read_text
from scheme_review.reading.triangles import read_triangle
from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.description import FORMAT, Description, FileNotes, PortfolioDescription
from scheme_review.review.fields import BasisFile
from scheme_review.review.layout import Layout
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.prior import Prior
from scheme_review.review.review import Review
from scheme_review.triangle import Kind, Triangle

B = TypeVar("B", bound=BasisFile)

SCHEME_BASES: dict[str, type[BasisFile]] = {"premium": PremiumBasis, "classes": ClassesBasis}
NO_ECONOMY = pd.DataFrame({"discount": [0.0], "inflation": [0.0]}, index=[1])


@dataclass
class Folder:
    """A review folder as it is being read. `settings` keeps each YAML file's lines."""

    path: Path
    description: Description
    findings: Findings = field(default_factory=Findings)
    settings: dict[str, SettingsFile] = field(default_factory=dict)

    def file(self, name: str) -> Path | None:
        """The saved table with this name, whatever its ending."""
        return next((p for e in ENDINGS if (p := self.path / f"{name}{e}").is_file()), None)

    def shown(self, name: str) -> str:
        return f"{name}{path.suffix if (path := self.file(name)) else '.csv'}"

    def sheet(self, name: str) -> Sheet | None:
        """A table that holds only its header is a template not yet filled in, so it is absent."""
        path = self.file(name)
        sheet = path and read_sheet(path, self.shown(name))
        return sheet if sheet and sheet.rows else None

    def notes(self, name: str) -> FileNotes:
        return self.description.files.get(name.removeprefix("data/"), FileNotes())

    def tables(self, layouts: dict[str, Layout], under: str = "") -> dict[str, pd.DataFrame]:
        tables = {}
        for name, layout in layouts.items():
            with self.findings.collecting():
                if sheet := self.sheet(under + name):
                    tables[name] = read_table(sheet, layout, self.description.year)
        return tables

    def basis(self, name: str, kind: type[B]) -> B | None:
        shown = f"basis/{name}.yml"
        if (self.path / shown).is_file():
            with self.findings.collecting():
                settings = self.settings[name] = open_settings(self.path / shown, shown)
                return settings.parse(kind)
        return None


def open_folder(path: Path) -> Folder:
    """Read `review.yml`, without which nothing else can be read."""
    if not (path / "review.yml").is_file():
        raise InputError(Problem(str(path / "review.yml"), "", "Not found. Start one with init."))
    settings = open_settings(path / "review.yml", "review.yml")
    given = settings.document.get("format") if isinstance(settings.document, dict) else None
    if isinstance(given, int) and given > FORMAT:
        message = (
            f"Format {given} is newer than this version reads ({FORMAT}). Upgrade Scheme Review."
        )
        raise InputError(settings.problem(["format"], message))
    return Folder(path, settings.parse(Description), settings={"review": settings})


def read_review(folder: Folder) -> Review:
    """Everything that can be read. What cannot is left out, and noted in `folder.findings`."""
    tables = folder.tables(SCHEME_TABLES) | _extra_tables(folder)
    portfolios = {
        key: _portfolio(folder, key, description, tables)
        for key, description in folder.description.portfolios.items()
    }
    bases = {name: folder.basis(name, kind) for name, kind in SCHEME_BASES.items()}
    return Review(
        folder.description,
        portfolios,
        tables,
        {name: basis for name, basis in bases.items() if basis},
        _prior(tables.get("prior/results")),
        _last_year(folder),
        _commentary(folder),
    )


def triangle_kinds(description: PortfolioDescription) -> dict[str, Kind]:
    """Every triangle that a portfolio's folder may hold."""
    kinds: dict[str, Kind] = {}
    for group in (*description.groups, "total"):
        for name in (f"payments_{group}", f"settled_cost_{group}"):
            kinds[name] = kinds[f"current_values/{name}"] = "incremental"
        kinds[f"case_estimates_{group}"] = "balance"
    for kind in ("all", *description.claims):
        kinds[claims_file(kind)] = kinds[f"claims_settled_{kind}"] = "incremental"
    kinds["hindsight_payments"] = "incremental"
    return kinds | dict.fromkeys(("claims_active", "case_estimates", "held_ibnr"), "balance")


def _portfolio(
    folder: Folder, key: str, description: PortfolioDescription, scheme: dict[str, pd.DataFrame]
) -> Portfolio:
    tables = folder.tables(PORTFOLIO_TABLES, f"data/{key}/")
    return Portfolio(
        key,
        description,
        folder.description.year,
        _triangles(folder, key, description),
        tables,
        folder.basis(key, PortfolioBasis) or PortfolioBasis(groups={}),
        _wage_index(tables.get("wage_index", scheme.get("data/wage_index"))),
        scheme.get("basis/economic", NO_ECONOMY),
    )


def _wage_index(table: pd.DataFrame | None) -> pd.DataFrame | None:
    return table if table is not None and "payment_factor" in table else None


def _triangles(folder: Folder, key: str, description: PortfolioDescription) -> dict[str, Triangle]:
    triangles = {}
    counts = {claims_file(kind) for kind in ("all", *description.claims)}
    for name, kind in triangle_kinds(description).items():
        with folder.findings.collecting():
            if sheet := folder.sheet(f"data/{key}/{name}"):
                cumulative = kind == "incremental" and folder.notes(f"{key}/{name}").cumulative
                kind = "cumulative" if cumulative else kind
                triangles[name] = read_triangle(sheet, kind, folder.description, name in counts)
    return triangles


def _extra_tables(folder: Folder) -> dict[str, pd.DataFrame]:
    tables = {}
    for name in folder.description.extra_tables:
        with folder.findings.collecting():
            if not (sheet := folder.sheet(f"data/extra/{name}")):
                others = [path.stem for path in (folder.path / "data/extra").glob("*")]
                message = f"Add data/extra/{name}.csv. {suggestion(name, others) if others else ''}"
                raise InputError(folder.settings["review"].problem(["extra_tables", name], message))
            tables[f"data/extra/{name}"] = read_extra_table(sheet)
    return tables


def _prior(table: pd.DataFrame | None) -> Prior:
    if table is None:
        return Prior()
    notes = table["note"].to_dict() if "note" in table else {}
    figures = {str(key): float(value) for key, value in table["value"].items()}
    return Prior(figures, {str(key): note for key, note in notes.items() if note})


def _last_year(folder: Folder) -> Review | None:
    path = folder.path / "prior" / "review"
    if not (path / "review.yml").is_file():
        return None
    try:
        inner = open_folder(path)
        review = read_review(inner)
        inner.findings.stop_on_errors()
    except InputError as error:
        for problem in error.problems:
            folder.findings.error(f"prior/review/{problem.file}", problem.place, problem.message)
        return None
    return review


def _commentary(folder: Folder) -> dict[str, str]:
    commentary = {}
    for path in sorted((folder.path / "commentary").glob("*.md")):
        with folder.findings.collecting():
            commentary[path.stem] = read_text(path, f"commentary/{path.name}")
    return commentary
