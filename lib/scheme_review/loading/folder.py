"""A review folder to a `Review`, with every problem found listed at once."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import TypeVar

import pandas as pd

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.headers import triangle_header
from scheme_review.loading.cells.sheets import (
    FIRST_ENDINGS,
    HeaderFinder,
    Sheet,
    any_header,
)
from scheme_review.loading.cells.text import read_text
from scheme_review.loading.contents import review_files
from scheme_review.loading.derived.balances import balance_of, derivations
from scheme_review.loading.derived.index_levels import read_index
from scheme_review.loading.derived.yield_curve import discount_factors, forward_rates, zero_rates
from scheme_review.loading.names import LAST_YEAR, SCHEME_BASES, basis_files, triangle_kinds
from scheme_review.loading.settings.file import SettingsFile, open_settings, parsed
from scheme_review.loading.settings.migration import migrated
from scheme_review.loading.tables.extra_tables import read_extra_table
from scheme_review.loading.tables.sources import Sources
from scheme_review.loading.tables.tables import read_table, table_header
from scheme_review.loading.tables.triangles import read_triangle
from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.description import FORMAT, Description, PortfolioDescription
from scheme_review.review.fields import BasisFile
from scheme_review.review.layout import Layout
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES, WAGE_INDEX
from scheme_review.review.origins import Origins, PlainSettings
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.prior import Prior
from scheme_review.review.problems import Findings, InputError, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle
from scheme_review.review.years import TOTAL
from scheme_review.valuation.models import basis_class

B = TypeVar("B", bound=BasisFile)
T = TypeVar("T")

NO_ECONOMY = pd.DataFrame({"discount": [0.0], "inflation": [0.0]}, index=[1])
PICTURE = re.compile(r"commentary/.+\.(png|jpe?g|svg)", re.IGNORECASE)
ECONOMIC, YIELDS = "basis/economic", "data/yields"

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


@dataclass
class Folder:
    """A review folder as it is being read. `settings` keeps each YAML file's lines.

    `files` has the path of every file in it, and `faulty` the parts that could not be read, named
    as a `Verdict` names them. Only `loading` sees a review that has any.
    """

    path: Path
    description: Description
    findings: Findings = field(default_factory=Findings)
    settings: dict[str, SettingsFile] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    faulty: set[str] = field(default_factory=set)
    commentary: dict[str, str] = field(default_factory=dict)
    unconfirmed: list[Problem] = field(default_factory=list)
    _bases: dict[str, PlainSettings] = field(default_factory=dict)
    saved: dict[str, list[str]] = field(default_factory=dict)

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
        """Whether format 1 reviews have been built with this file left unread."""
        unread = re.search(r"/(incurred\w*|yields)$|data/.+/exposure$", name) or (
            name.endswith("/claims_closed")
            and not any("closed" in p.claims for p in self.description.portfolios.values())
        )
        is_new = unread or not file.lower().endswith(FIRST_ENDINGS)
        return bool(is_new) and name.removeprefix("data/") not in self.description.files

    def tables(self, layouts: dict[str, Layout], under: str = "") -> dict[str, pd.DataFrame]:
        tables = {}
        for name, layout in layouts.items():
            header = table_header(layout, self.sources.notes(under + name))
            if (
                table := self.read(under + name, header, table_reader(layout, self.description))
            ) is not None:
                tables[name] = table
        return tables

    def basis(self, name: str, kind: type[B]) -> B | None:
        shown = f"basis/{name}.yml"
        if shown in self.files:
            with self.reading(f"basis/{name}"):
                settings = self.settings[name] = open_settings(self.path / shown, shown)
                if not (self.path / shown).stat().st_size:
                    self.findings.warn(shown, "", "The file is empty, so it sets nothing.")
                self._bases[name] = _migrated(name, settings, self.description)
                return parsed(self._bases[name], kind)
        return None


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
                basis = _migrated(match[1], open_settings(path / name, name), None)
                parsed(basis, SCHEME_BASES.get(match[1], basis_class()))
    raise InputError(*findings.errors)


def _migrated(name: str, file: SettingsFile, description: Description | None) -> PlainSettings:
    settings = file.plain
    if not isinstance(settings.values, dict):
        return settings
    return settings.with_values(migrated(name, settings.values, description))


def _refuse_newer(settings: SettingsFile) -> None:
    given = settings.document.get("format") if isinstance(settings.document, dict) else None
    if isinstance(given, int | float) and given > FORMAT:
        message = (
            f"Format {given} is newer than this version reads ({FORMAT}). Upgrade Scheme Review."
        )
        raise InputError(settings.problem(["format"], message))


def read_review(folder: Folder) -> Review:
    """Everything that can be read. What cannot is left out, and noted in `folder.findings`."""
    tables = _scheme_tables(folder) | _extra_tables(folder)
    portfolios = {
        key: _portfolio(folder, key, description, tables)
        for key, description in folder.description.portfolios.items()
    }
    bases = {name: folder.basis(name, kind) for name, kind in SCHEME_BASES.items()}
    for name, notes in folder.description.files.items():
        if not notes.confirmed:
            source = folder.shown(name if name in SCHEME_TABLES else f"data/{name}")
            message = f"The reading of {source} was inferred. Check it, and set confirmed: true."
            folder.unconfirmed.append(Problem("review.yml", f"files.{name}.confirmed", message))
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
        unconfirmed=tuple(folder.unconfirmed),
        origins=folder.origins(last_year),
    )


def table_reader(layout: Layout, description: Description) -> Callable[[Sheet], pd.DataFrame]:
    if layout is WAGE_INDEX:
        return partial(read_index, description=description)
    return partial(read_table, layout=layout, description=description)


def _scheme_tables(folder: Folder) -> dict[str, pd.DataFrame]:
    """Bond yields take the place of the discount rates in `basis/economic`."""
    layouts, curve = dict(SCHEME_TABLES), folder.description.yield_curve
    if curve:
        layouts[ECONOMIC] = replace(
            layouts[ECONOMIC], required=("inflation",), optional=("discount",)
        )
    tables = folder.tables(layouts)
    given, yields = tables.get(ECONOMIC, NO_ECONOMY[["inflation"]]), tables.pop(YIELDS, None)
    if curve is None:
        if yields is not None:
            message = (
                "To use these, say what they are in review.yml: yield_curve: {kind: zero}, or par."
            )
            folder.refuse([Problem(folder.shown(YIELDS), "", message)])
        return tables
    if ECONOMIC not in tables:
        message = (
            "No inflation is allowed for. Add a row with years_ahead and inflation, even if nil."
        )
        folder.unconfirmed.append(Problem(folder.shown(ECONOMIC), "", message))
    if curve.long_term_rate is None:
        message = "The last forward rate repeats for ever. Set the rate beyond the longest term."
        folder.unconfirmed.append(Problem("review.yml", "yield_curve.long_term_rate", message))
    with folder.reading(ECONOMIC):
        if yields is None:
            message = f"{folder.shown(YIELDS)} is missing or empty. Add it."
            lacking = [] if YIELDS in folder.faulty else [message]
            raise InputError(
                *(folder.settings["review"].problem(["yield_curve"], m) for m in lacking)
            )
        if "discount" in given and given["discount"].notna().any():
            message = "The discount rates come from the yields. Remove this column, or yield_curve."
            raise InputError(Problem(folder.shown(ECONOMIC), "discount", message))
        prices = discount_factors(yields["yield"], curve)
        if not (prices > 0).all():
            raise InputError(Problem(folder.shown(YIELDS), "", "No bonds could have these yields."))
        discount = forward_rates(prices, curve.long_term_rate)
        tables[YIELDS] = yields.assign(zero=zero_rates(prices, yields.index))
        # Rows past the last one given repeat it. A gap among those is left for the checks.
        inflation = given["inflation"]
        ahead = inflation.index.union(pd.RangeIndex(inflation.index[-1] + 1, len(discount) + 1))
        rates = {"discount": discount, "inflation": inflation}
        tables[ECONOMIC] = pd.DataFrame(
            {n: r.reindex(ahead, method="ffill") for n, r in rates.items()}
        )
    return tables


def _portfolio(
    folder: Folder, key: str, description: PortfolioDescription, scheme: dict[str, pd.DataFrame]
) -> Portfolio:
    tables = folder.tables(PORTFOLIO_TABLES, f"data/{key}/")
    if "held" in tables and TOTAL in tables["held"].index:
        _held_total(folder, key, tables)
    if key == next(iter(folder.description.portfolios)):  # The scheme's exposure is the first's.
        if "basis/exposure_development" in scheme:
            tables["exposure_development"] = scheme["basis/exposure_development"]
        if "exposure" in tables:
            scheme.setdefault("data/exposure", tables["exposure"])
        elif "data/exposure" in scheme:
            tables["exposure"] = scheme["data/exposure"]
    triangles = _triangles(folder, key, description)
    paid = [t.part_years for name, t in triangles.items() if name.startswith("payments_")]
    part_years = set.intersection(*map(set, paid or [()])) | set(description.part_years)
    return Portfolio(
        key,
        description,
        folder.description.year,
        triangles,
        tables,
        folder.basis(key, basis_class()) or PortfolioBasis(groups={}),
        _wage_index(folder, tables.get("wage_index", scheme.get("data/wage_index")), triangles),
        scheme.get("basis/economic", NO_ECONOMY),
        tuple(sorted(part_years)),
    )


def _held_total(folder: Folder, key: str, tables: dict[str, pd.DataFrame]) -> None:
    """A lone total in `held` is the valuation year's estimate in `held_totals`."""
    given = tables.pop("held")[["estimate"]].set_axis([folder.description.year])
    totals = tables["held_totals"] = tables.get("held_totals", given).combine_first(given)
    stated, total = totals["estimate"][given.index[0]], given["estimate"].iloc[0]
    if stated != total:
        message = f"Its total differs from the {stated:,.0f} in held_totals, which is used."
        folder.findings.warn(folder.shown(f"data/{key}/held"), "", message)


def _wage_index(
    folder: Folder, table: pd.DataFrame | None, triangles: dict[str, Triangle]
) -> pd.DataFrame | None:
    """Format 1 reviews were built with earnings for only some years, and nothing indexed."""
    if table is None or "payment_factor" not in table:
        return None
    money = (triangle for name, triangle in triangles.items() if not name.startswith("claims_"))
    if folder.description.format == 1 and "index" in table:
        first = min(
            (triangle.annual().cells.index[0] for triangle in money), default=table.index[0]
        )
        if table["payment_factor"].reindex(range(first, folder.description.year + 1)).isna().any():
            message = f"Its levels do not cover every year from {first}, so nothing is indexed."
            folder.findings.warn(folder.shown("data/wage_index"), "", message)
            return None
    return table


def _triangles(folder: Folder, key: str, description: PortfolioDescription) -> dict[str, Triangle]:
    triangles = {}
    for name, kind in triangle_kinds(description).items():
        reader = partial(read_triangle, name=name, kind=kind, description=folder.description)
        if triangle := folder.read(f"data/{key}/{name}", triangle_header, reader):
            triangles[name] = triangle
    for step in derivations(description):
        source, balance = (f"data/{key}/{name}" for name in (step.source, step.balance))
        if f"data/{key}" in folder.faulty and source in folder.saved:
            folder.faulty.add(balance)
        elif step.source in triangles:
            derived, warning = balance_of(step, triangles, folder.description.year)
            if warning:
                folder.findings.warn(folder.shown(source), "", warning)
            if derived:
                triangles[step.balance], folder.saved[balance] = derived, folder.saved[source]
        triangles.pop(step.source, None)
    return triangles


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
