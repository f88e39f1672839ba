"""What a folder's data holds, as far as its starting review needs to know."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from scheme_review.loading.cells.sheets import ENDINGS, read_sheet
from scheme_review.loading.tables.survey import Survey, survey
from scheme_review.records.starter import start_records
from scheme_review.review.description import RESERVED, PortfolioDescription
from scheme_review.review.layouts import PORTFOLIO_TABLES
from scheme_review.review.problems import Findings, InputError, Problem

USUAL_PORTFOLIO = "insurers"
TRIANGLES = ("payments_", "claims_", "case_estimates")


@dataclass(frozen=True)
class StartingPortfolio:
    description: PortfolioDescription
    has_claims: bool = False
    has_active: bool = False
    open_ended: bool = False
    has_case_estimates: bool = False  # By group, or the total for a lone group.
    exposure: tuple[str, ...] = ()  # Any of wages, premium and workers.


@dataclass(frozen=True)
class Contents:
    """`cumulative` names the files that look so. `messages` are for the analyst."""

    portfolios: dict[str, StartingPortfolio]
    development_from: int = 0
    has_wages: bool = False
    has_classes: bool = False
    made_up: bool = False
    extra_tables: dict[str, str] = field(default_factory=dict)
    cumulative: tuple[str, ...] = ()
    messages: tuple[str, ...] = ()
    next_step: str = "Next, run check and then build."


def data_contents(folder: Path, valuation_date: date) -> Contents:
    """Look through `data/`. With nothing there but empty templates, there are no portfolios."""
    findings, data = Findings(), folder / "data"
    for name, path in _tables(data).items():
        if name.lower().startswith(TRIANGLES):
            message = (
                f"A triangle goes in its portfolio's folder: move it to data/{USUAL_PORTFOLIO}/."
            )
            findings.error(_shown(path, folder), "", message)
    portfolios, surveys = {}, dict[str, Survey]()
    for path in _portfolio_folders(data):
        with findings.collecting():
            triangles = _surveyed(path, folder, valuation_date)
            if portfolio := _portfolio(path, folder, triangles):
                portfolios[path.name] = portfolio
                surveys |= {f"{path.name}/{name}": each for name, each in triangles.items()}
    findings.errors += _mixed_numbering(surveys)
    findings.stop_on_errors()
    return Contents(
        portfolios,
        development_from=next((each.development_from for each in surveys.values()), 0),
        has_wages=_is_filled(data, "exposure"),
        has_classes=all(_is_filled(data, name) for name in ("classes", "class_experience")),
        extra_tables={name: _title(name) for name in _tables(data / "extra") if _is_name(name)},
        cumulative=tuple(
            name
            for name, each in surveys.items()
            if each.looks_cumulative and not re.search("/(claims_active$|case_estimates)", name)
        ),
    )


def records_contents(folder: Path, valuation_date: date) -> Contents:
    """What `aggregate` will put in `data/`. This writes the records' own settings file."""
    start = start_records(folder, valuation_date)
    return Contents(
        {
            key: StartingPortfolio(description, has_claims=True, has_active=start.has_active)
            for key, description in start.portfolios.items()
        },
        has_wages=start.has_policies or _is_filled(folder / "data", "exposure"),
        has_classes=start.has_classes,
        made_up=start.made_up,
        messages=tuple(start.messages),
        next_step="Next, run aggregate and then build.",
    )


def _portfolio_folders(data: Path) -> list[Path]:
    """Wages and premium belong to the first portfolio, so the usual one leads."""
    folders = [path for path in data.glob("*") if path.is_dir() and path.name != "extra"]
    return sorted(folders, key=lambda path: (path.name != USUAL_PORTFOLIO, path.name))


def _surveyed(path: Path, folder: Path, valuation_date: date) -> dict[str, Survey]:
    """The triangles in a portfolio's folder that have been filled in."""
    findings, surveys = Findings(), {}
    for name, file in _tables(path).items():
        if not name.lower().startswith(TRIANGLES) or name in PORTFOLIO_TABLES:
            continue
        if not _is_name(name) or not _is_name(name.removeprefix("payments_")):
            findings.error(_shown(file, folder), "", _rename(name))
            continue
        try:
            surveys[name] = survey(file, valuation_date)
        except InputError as error:
            findings.errors += [_before_init(each, _shown(file, folder)) for each in error.problems]
    findings.stop_on_errors()
    return {name: each for name, each in surveys.items() if not each.empty}


def _before_init(problem: Problem, shown: str) -> Problem:
    """A note in `review.yml` is no fix yet, because `init` would then refuse the folder."""
    fault, note, _ = problem.message.partition(" To say which holds the table:")
    fix = " Save the table in a file of its own." if note else ""
    return Problem(shown, problem.place, fault + fix)


def _portfolio(path: Path, folder: Path, triangles: dict[str, Survey]) -> StartingPortfolio | None:
    groups = [name.removeprefix("payments_") for name in triangles if name.startswith("payments_")]
    groups = [group for group in groups if group != "total"] or groups  # Else it is only a check.
    if not triangles:
        return None
    if not groups:
        message = "There are no payments. Add payments_total.csv, or a file for each payment group."
        raise InputError(Problem(_shown(path, folder), "", message))
    if path.name in RESERVED:
        message = f"A portfolio cannot be called '{path.name}'. Rename the folder, say to insurers."
        raise InputError(Problem(_shown(path, folder), "", message))
    if not _is_name(path.name):
        raise InputError(Problem(_shown(path, folder), "", _rename(path.name)))
    kinds = [
        name.removeprefix("claims_")
        for name in triangles
        if re.match("claims_(?!reported$|active$|settled_|all$)[a-z]", name)
    ]
    description = PortfolioDescription(
        name=_title(path.name),
        groups={group: "All payments" if group == "total" else _title(group) for group in groups},
        claims={kind: f"{_title(kind)} claims" for kind in kinds},
    )
    return StartingPortfolio(
        description,
        has_claims="claims_reported" in triangles,
        has_active={"claims_reported", "claims_active"} <= set(triangles),
        has_case_estimates=all(f"case_estimates_{group}" in triangles for group in groups)
        or (len(groups) == 1 and "case_estimates" in triangles),
        open_ended=triangles[f"payments_{groups[0]}"].open_ended,
    )


def _mixed_numbering(surveys: dict[str, Survey]) -> Iterator[Problem]:
    """One review counts development one way, from 0 or from 1."""
    first = next(iter(surveys), "")
    for name, each in surveys.items():
        if each.development_from != surveys[first].development_from:
            message = (
                f"Development is counted from {each.development_from} here, but from "
                f"{surveys[first].development_from} in data/{first}. Count it the same way in both."
            )
            yield Problem(f"data/{name}", "header", message)


def _tables(path: Path) -> dict[str, Path]:
    """The saved tables in a folder by name, without a spreadsheet's lock files."""
    files = (file for file in path.glob("*") if file.suffix.lower() in ENDINGS and file.is_file())
    return {f.stem: f for f in sorted(files, key=lambda f: f.name) if f.name[0] not in ".~"}


def _is_filled(path: Path, name: str) -> bool:
    """One that cannot be read yet counts as filled: `check` will say what it needs."""
    file = _tables(path).get(name)
    try:
        return bool(file and read_sheet(file, file.name).rows)
    except InputError:
        return True


def _is_name(name: str) -> bool:
    return bool(re.fullmatch("[a-z][a-z0-9_]*", name))


def _rename(name: str) -> str:
    plain = re.sub("[^a-z0-9]+", "_", name.lower()).strip("_")
    example = f", such as {plain}" if plain != name and _is_name(plain) else ""
    return f"This name cannot be used. Rename it with lower-case words joined by _{example}."


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _shown(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()
