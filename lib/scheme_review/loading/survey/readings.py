"""From the tables found to the entries of `review.yml`, each tried as a build would read it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from scheme_review.loading.cells.headers import triangle_header
from scheme_review.loading.checks.control_totals import table_totals, triangle_totals
from scheme_review.loading.checks.triangles import off_scale
from scheme_review.loading.derived.balances import balance_of, derivations
from scheme_review.loading.reader import table_reader
from scheme_review.loading.survey.choosing import BALANCES, Chosen, choose, is_cumulative
from scheme_review.loading.survey.folder import USUAL_PORTFOLIO, Survey
from scheme_review.loading.survey.found import Found, Settings
from scheme_review.loading.tables.cumulative import growth_steps
from scheme_review.loading.tables.measures import NAMES, use_of
from scheme_review.loading.tables.sources import Sources
from scheme_review.loading.tables.tables import table_header
from scheme_review.loading.tables.triangles import read_triangle
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.file_notes import FileNotes
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.problems import Findings, InputError, Problem
from scheme_review.review.triangle import Triangle

ONE_DATE = "It has payments at one date only, so no development. Add those at earlier dates."


@dataclass
class Reading:
    """A table with a use. `settings` is empty where its name and headings say it all."""

    name: str
    found: Found
    settings: Settings
    rivals: list[Found] = field(default_factory=list)
    triangle: Triangle | None = None
    table: pd.DataFrame | None = None
    totals: str = ""
    findings: Findings = field(default_factory=Findings)


@dataclass
class Readings:
    """`tables` are by their names under `files`. `unused` gives a reason for each other place."""

    groups: dict[str, list[str]] = field(default_factory=dict)
    development_from: int = 0
    tables: dict[str, Reading] = field(default_factory=dict)
    unused: dict[str, str] = field(default_factory=dict)

    def triangles(self, key: str) -> dict[str, Triangle]:
        own = ((name.partition("/"), each.triangle) for name, each in self.tables.items())
        return {name: triangle for (first, _, name), triangle in own if first == key and triangle}


def readings_of(survey: Survey) -> Readings:
    """Raises `InputError` if there are tables but no payments that settings could make readable."""
    readings = Readings(unused=dict(survey.unused))
    keys = sorted(survey.triangles, key=lambda key: (key != USUAL_PORTFOLIO, key))
    chosen = {key: choose(survey.triangles[key]) for key in keys}
    usable = {key: each for key, each in chosen.items() if each.groups and not _hopeless(each)}
    _require_payments(survey, chosen, usable)
    readings.groups = {key: each.groups for key, each in usable.items()}
    firsts = (each.tables[f"payments_{each.groups[0]}"].numbered_from for each in usable.values())
    readings.development_from = next(firsts, 0) or 0
    description = survey.sources.description.model_copy(
        update={"development_from": readings.development_from}
    )
    sources = replace(survey.sources, description=description)
    for key, each in chosen.items():
        readings.unused |= {f.place: _why(f, reason) for f, reason in each.unused.items()}
        for name, found in each.tables.items():
            if key in usable:
                reading = _triangle(sources, f"{key}/{name}", found)
                reading.rivals = each.rivals.get(found.place, [])
                # A fault that the payments share, such as the date, will be mended for both.
                shared = any(
                    other.findings.errors and other.found.file == found.file
                    for other in readings.tables.values()
                )
                needed = name.startswith("payments_") or (shared and bool(found.triangle))
                _keep(readings, reading, needed)
            else:
                readings.unused[found.place] = _why(found, "there are no payments beside it")
        if key in usable:
            _drop_misfits(readings, key, description.year)
    if survey.sources.copies("basis/economic"):
        survey.tables.pop("basis/economic", None)
    for name, candidates in _flat_names(survey, readings):
        for found in candidates:
            if name in readings.tables:
                readings.unused[found.place] = f"{readings.tables[name].found.place} is used"
            else:
                _keep(readings, _table(sources, name, found, readings), needed=False)
    used = {reading.found.file for reading in readings.tables.values()}
    readings.unused = {place: why for place, why in readings.unused.items() if place not in used}
    return readings


def _hopeless(chosen: Chosen) -> list[Problem]:
    """Faults in the payments that only mending the file can cure, after which more can be told."""
    paid = [found for name, found in chosen.tables.items() if name.startswith("payments_")]
    return [
        fault
        for found in paid
        if not found.triangle and not any("review.yml" in each.message for each in found.faults)
        for fault in found.faults
    ] + [Problem(found.file, "", ONE_DATE) for found in paid if _has_one_diagonal(found)]


def _has_one_diagonal(found: Found) -> bool:
    shape = found.triangle.cells.shape if found.triangle else (0, 0)
    return shape[0] == 1 and shape[1] > 2 and not found.stem.startswith("payments_")


def _require_payments(survey: Survey, chosen: dict[str, Chosen], usable: dict[str, Chosen]) -> None:
    problems = []
    for key, each in chosen.items():
        found = [
            f for f in survey.triangles[key] if f.triangle or f.faults or f.measures != {"other"}
        ]
        named = any(f.stem.startswith(("payments_", "claims_", "case_estimates")) for f in found)
        if key in usable or not found or (usable and not named):
            continue
        if faults := _hopeless(each):
            problems += faults
        elif held := [f for f in found if f.measures and f.triangle]:
            what = dict.fromkeys(f"'{f.labels[0]}' ({_measure_words(f)})" for f in held)
            message = f"There are no payments, only {', '.join(what)}. Add a triangle of payments."
            problems.append(Problem(held[0].file, "", message))
        else:
            problems += [fault for f in found for fault in f.faults[:1]]
    if problems:
        raise InputError(*problems)


def _measure_words(found: Found) -> str:
    return " or ".join(words for measure, words in NAMES.items() if measure in found.measures)


def _why(found: Found, reason: str) -> str:
    unread = found.faults and not found.triangle and found.measures != {"ratio"}
    return found.faults[0].message if unread else reason


def _keep(readings: Readings, reading: Reading, needed: bool) -> None:
    """A faulty table that the draft can do without is left out, unless it has our name."""
    errors = reading.findings.errors
    if errors and not needed and not _is_in_place(reading.name, reading.found):
        where = f"In {errors[0].place}: " if errors[0].place else ""
        readings.unused[reading.found.place] = (
            f"it cannot be {reading.name}. {where}{errors[0].message}"
        )
    elif errors or reading.totals:
        readings.tables[reading.name] = reading


def _is_in_place(name: str, found: Found) -> bool:
    return found.file.rpartition(".")[0].lower() == f"data/{name}"


def _with(sources: Sources, name: str, settings: Settings) -> Sources:
    files = {name: FileNotes.model_validate(settings)} if settings else {}
    return replace(sources, description=sources.description.model_copy(update={"files": files}))


def _triangle(sources: Sources, name: str, found: Found) -> Reading:
    own, settings = name.partition("/")[2], dict(found.settings)
    kind: Any = "balance" if own.startswith(BALANCES) else "incremental"
    if found.numbered_from not in (None, sources.description.development_from):
        settings["development"] = "years" if found.per_year == 1 else "quarters"
    if found.unit and not own.startswith("claims_"):
        settings["unit"] = found.unit
    if kind == "incremental":
        settings["cumulative"] = is_cumulative(found, use_of(own))

    def tried(settings: Settings) -> Reading:
        trial = _with(sources, name, settings)
        reader = partial(read_triangle, name=own, kind=kind, description=trial.description)
        triangle, findings = trial.read(f"data/{name}", triangle_header, reader)
        totals = triangle_totals(triangle, trial.description) if triangle else ""
        return Reading(name, found, settings, triangle=triangle, totals=totals, findings=findings)

    reading = tried(settings)
    inferred = set(settings) - {"file", "columns", "cumulative"}
    usual = settings.get("cumulative", False) == (use_of(own) == "incurred")
    rising = use_of(own) == "payments" and _only_rises(found.triangle)  # So it is in doubt.
    if _is_in_place(name, found) and usual and not inferred and not rising:
        plain = tried({})
        if plain.findings == reading.findings:
            return plain
    return reading


def _only_rises(triangle: Triangle | None) -> bool:
    return triangle is not None and min(growth_steps(triangle), default=0) > 1


def _drop_misfits(readings: Readings, key: str, year: int) -> None:
    """Leave out what would stop the draft, or give it nothing."""
    triangles, groups = readings.triangles(key), readings.groups[key]
    if not (paid := triangles.get(f"payments_{groups[0]}")):
        return
    description = PortfolioDescription(name=key, groups=dict.fromkeys(groups, key))
    reasons = {
        name: "its development columns are not those of the payments"
        for name, triangle in triangles.items()
        if name.startswith(BALANCES) and triangle.annual().last_age != paid.annual().last_age
    }
    for step in (step for step in derivations(description) if step.source in triangles):
        balance, warning = balance_of(step, triangles, year)
        reasons |= {} if balance else {step.source: warning.partition(" Or take")[0]}
    for name, reason in reasons.items():
        if not _is_in_place(f"{key}/{name}", readings.tables[f"{key}/{name}"].found):
            readings.unused[readings.tables.pop(f"{key}/{name}").found.place] = reason


def _flat_names(survey: Survey, readings: Readings) -> Iterator[tuple[str, list[Found]]]:
    """The first portfolio's exposure and a lone portfolio's index are the scheme's."""
    first, names = next(iter(readings.groups), ""), dict[str, list[Found]]()
    for name, candidates in survey.tables.items():
        key, _, table = name.rpartition("/")
        shared = table in ("exposure", "wage_index") and (
            key == first or key not in readings.groups
        )
        for found in candidates:
            own = not shared or (_is_in_place(name, found) and key in readings.groups)
            names.setdefault(name if own else table, []).append(found)
    for name, candidates in names.items():
        yield name, sorted(candidates, key=partial(_preference, name))


def _preference(name: str, found: Found) -> tuple[object, ...]:
    """A file of our name, then one with more of our columns, and wages before prices."""
    prices = any(word in " ".join(found.labels).lower() for word in ("cpi", "price"))
    return not _is_in_place(name, found), prices, -len(found.settings.get("columns", ()))


def _table(sources: Sources, name: str, found: Found, readings: Readings) -> Reading:
    path = name if name in SCHEME_TABLES else f"data/{name}"
    layout = SCHEME_TABLES.get(path) or PORTFOLIO_TABLES[name.partition("/")[2]]

    def tried(settings: Settings) -> Reading:
        trial = _with(sources, name, settings)
        header = table_header(layout, trial.notes(path))
        table, findings = trial.read(path, header, table_reader(layout, trial.description))
        totals = "" if table is None else table_totals(table, layout)
        return Reading(name, found, settings, table=table, totals=totals, findings=findings)

    if _is_in_place(name, found) and name != "yields" and not (plain := tried({})).findings.errors:
        return plain
    reading = tried(found.settings)
    if name.endswith("exposure") and "unit" not in found.settings and readings.groups:
        # A summary sheet may leave unsaid the unit that the triangles state.
        key = name.rpartition("/")[0] or next(iter(readings.groups))
        own = readings.tables.get(f"{key}/payments_{readings.groups[key][0]}")
        if own and own.triangle and own.found.unit and any(off_scale(own.triangle, reading.table)):
            scaled = tried(found.settings | {"unit": own.found.unit})
            if scaled.table is not None and not any(off_scale(own.triangle, scaled.table)):
                return scaled
    if name.endswith("wage_index") and reading.table is not None:
        known = reading.table.get("payment_factor", pd.Series()).dropna().index
        paid = [t for key in readings.groups for t in readings.triangles(key).values()]
        first = min((triangle.annual().cells.index[0] for triangle in paid), default=None)
        if first and first not in known:
            reading.findings.error(found.file, "", f"It does not go back to {first}.")
    return reading
