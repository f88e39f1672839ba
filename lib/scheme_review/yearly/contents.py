"""What a folder's data holds, as far as its starting review needs to know."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from scheme_review.loading.cells.sheets import ENDINGS, any_header, cut_out, read_grids
from scheme_review.loading.derived.part_years import last_factor
from scheme_review.loading.survey.choosing import increments
from scheme_review.loading.survey.flat import curve_kind
from scheme_review.loading.survey.folder import survey
from scheme_review.loading.survey.readings import Reading, Readings, readings_of
from scheme_review.records.starter import start_records
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.file_notes import NO_NOTES
from scheme_review.review.layouts import EXPOSURE
from scheme_review.review.problems import InputError
from scheme_review.yearly.entries import described, entry_lines


@dataclass(frozen=True)
class StartingPortfolio:
    """`part_year_factors` gives, by group, a development year that only a part-year has reached,
    and the factor for it.
    """

    description: PortfolioDescription
    has_claims: bool = False
    has_active: bool = False
    open_ended: bool = False
    has_case_estimates: bool = False  # By group, or the total for a lone group.
    exposure: tuple[str, ...] = ()  # Any of wages, premium and workers.
    part_year_factors: dict[str, tuple[int, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Contents:
    """`entries` are the lines under `files`. `messages` are for the analyst."""

    portfolios: dict[str, StartingPortfolio]
    development_from: int = 0
    has_wages: bool = False
    has_classes: bool = False
    made_up: bool = False
    has_economic: bool = False
    yield_curve: str | None = None
    extra_tables: dict[str, str] = field(default_factory=dict)
    entries: tuple[str, ...] = ()
    messages: tuple[str, ...] = ()
    next_step: str = "Next, run check and then build."


def data_contents(folder: Path, valuation_date: date) -> Contents:
    """Look through `data/`. With nothing there but empty templates, there are no portfolios."""
    data, readings = folder / "data", readings_of(survey(folder, valuation_date))
    portfolios = {key: _portfolio(key, readings, valuation_date.year) for key in readings.groups}
    yields = readings.tables.get("yields")
    return Contents(
        portfolios,
        readings.development_from,
        has_wages="wages" in _exposure(readings, next(iter(portfolios), "")),
        has_classes=all(_is_filled(data, name) for name in ("classes", "class_experience")),
        has_economic="basis/economic" in readings.tables,
        yield_curve=(curve_kind(yields.found) or "zero") if yields else None,
        extra_tables={name: _title(name) for name in _tables(data / "extra") if _is_name(name)},
        entries=tuple(entry_lines(readings)),
        messages=(*["Read as:"] * bool(readings.tables), *described(readings)),
    )


def records_contents(folder: Path, valuation_date: date) -> Contents:
    """What `aggregate` will put in `data/`. This writes the records' own settings file."""
    start = start_records(folder, valuation_date)
    has_wages = start.has_policies or _is_filled(folder / "data", "exposure")
    return Contents(
        {
            key: StartingPortfolio(
                description,
                has_claims=True,
                has_active=start.has_active,
                has_case_estimates=start.has_case_estimates,
                exposure=("wages",) if has_wages and not number else (),
            )
            for number, (key, description) in enumerate(start.portfolios.items())
        },
        has_wages=has_wages,
        has_classes=start.has_classes,
        made_up=start.made_up,
        messages=tuple(start.messages),
        next_step="Next, run aggregate and then build.",
    )


def _portfolio(key: str, readings: Readings, year: int) -> StartingPortfolio:
    groups, triangles = readings.groups[key], readings.triangles(key)
    names = {name.partition("/")[2] for name in readings.tables if name.startswith(f"{key}/")}
    kinds = sorted(
        name.removeprefix("claims_")
        for name in names
        if re.match(
            "claims_(?!(reported|active|closed|all|to_date|reported_opening)$|settled_)", name
        )
    )
    description = PortfolioDescription(
        name=_title(key),
        groups={group: "All payments" if group == "total" else _title(group) for group in groups},
        claims={kind: f"{_title(kind)} claims" for kind in kinds},
    )
    paid, has_claims = triangles.get(f"payments_{groups[0]}"), _has_claims(key, readings)
    estimates = {name.replace("incurred", "case_estimates") for name in names}
    first, tables = readings.development_from, readings.tables
    factors = {
        group: _part_year_factor(tables[name], first, year)
        for group in groups
        if (name := f"{key}/payments_{group}") in tables
    }
    return StartingPortfolio(
        description,
        has_claims=has_claims,
        has_active=has_claims and bool(names & {"claims_active", "claims_closed"}),
        open_ended=bool(paid and paid.open_ended),
        has_case_estimates=all(f"case_estimates_{group}" in estimates for group in groups)
        or (len(groups) == 1 and "case_estimates" in estimates),
        exposure=_exposure(readings, key),
        part_year_factors={group: factor for group, factor in factors.items() if factor},
    )


def _has_claims(key: str, readings: Readings) -> bool:
    """Payments per claim need dated payments, and a count for each year that is being paid."""
    reading, triangles = readings.tables.get(f"{key}/claims_reported"), readings.triangles(key)
    paid = triangles.get(f"payments_{readings.groups[key][0]}")
    if not (reading and reading.settings and reading.triangle and paid):
        return reading is not None
    counts, years = reading.triangle.annual().to_date(), paid.annual().by_accident().index
    return bool((counts.reindex(years) > 0).all())


def _exposure(readings: Readings, key: str) -> tuple[str, ...]:
    scheme = readings.tables.get("exposure") if key == next(iter(readings.groups), "") else None
    if not (reading := readings.tables.get(f"{key}/exposure", scheme)):
        return ()
    if reading.table is None:  # One that cannot be read yet: `check` will say what it needs.
        return ("wages",)
    return tuple(reading.table.reindex(columns=EXPOSURE.one_of).dropna(axis=1, how="all"))


def _part_year_factor(reading: Reading, first: int, year: int) -> tuple[int, float] | None:
    paid, per_year = increments(reading.found, "payments"), reading.found.per_year
    if not (paid and reading.triangle) or reading.found.stride > 1 or per_year == 1:
        return None
    years = reading.triangle.annual()
    age = year - int(years.cells.index[0])
    if years.part_years != (year - age,) or not 0 < age <= years.last_age:
        return None
    factor = last_factor(paid.up_to(per_year * (year + 1) - 1), per_year)
    return None if factor is None else (first + age, round(factor, 6))


def _tables(path: Path) -> dict[str, Path]:
    """The saved tables in a folder by name, without a spreadsheet's lock files."""
    files = (file for file in path.glob("*") if file.suffix.lower() in ENDINGS and file.is_file())
    return {f.stem: f for f in sorted(files, key=lambda f: f.name) if f.name[0] not in ".~"}


def _is_filled(path: Path, name: str) -> bool:
    """One that cannot be read yet counts as filled: `check` will say what it needs."""
    file = _tables(path).get(name)
    try:
        grids = read_grids(file, file.name) if file else []
        return any(cut_out(grid, name, NO_NOTES, any_header).rows for grid in grids)
    except InputError:
        return True


def _is_name(name: str) -> bool:
    return bool(re.fullmatch("[a-z][a-z0-9_]*", name))


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()
