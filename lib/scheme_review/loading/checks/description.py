"""Does `review.yml` name real things, and is every file in the folder one that is read?"""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import PurePosixPath

from scheme_review.exhibits.formats import FORMATS, SCALED
from scheme_review.loading.cells.sheets import ENDINGS
from scheme_review.loading.checks.basis import Fault
from scheme_review.loading.folder import LAST_YEAR, SCHEME_BASES, Folder, triangle_kinds
from scheme_review.locations import NOTEBOOKS
from scheme_review.review.description import Description
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.problems import Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.sections import SECTIONS

FOR_PEOPLE = ("prior/cash_flows.csv", LAST_YEAR)  # Checked on their own, or never read.


def description_faults(folder: Folder, review: Review) -> Iterator[Fault]:
    yield from _section_faults(folder.description)
    yield from _file_faults(folder)
    formats = [*FORMATS, *SCALED]
    for name, extra in folder.description.extra_tables.items():
        path, table = ("extra_tables", name), review.tables.get(f"data/extra/{name}")
        named = {("format",): extra.format} | {("formats", c): f for c, f in extra.formats.items()}
        for setting, given in named.items():
            if given not in formats:
                yield (
                    (*path, *setting),
                    f"There is no format '{given}'. {suggestion(given, formats)}",
                )
        for column in extra.formats:
            if table is not None and column not in table.columns:
                hint = suggestion(column, table.columns)
                yield (*path, "formats", column), f"The table has no column '{column}'. {hint}"


def unread_files(folder: Folder) -> Iterator[Problem]:
    """Warnings: a file with a slip in its name would otherwise just drop out of the report."""
    description, tables = folder.description, _table_names(folder.description)
    bases = [f"basis/{name}.yml" for name in (*SCHEME_BASES, *description.portfolios)]
    own = [section.notebook for section in description.own_sections.values()]
    read = {*bases, *own, description.brand.logo, *(c for t in tables for c in folder.copies(t))}
    stems = _stems([*tables, *bases])
    for name in folder.files:
        path = PurePosixPath(name)
        watched = path.parts[0].lower() in ("data", "basis", "prior")
        misplaced = path.suffix in (*ENDINGS, ".yml") and path.stem in stems
        for_people = name.startswith(FOR_PEOPLE) or path.stem.lower() == "readme"
        if name in read or for_people or not (watched or misplaced):
            continue
        if name.startswith("data/extra/") and path.suffix in ENDINGS:
            hint = "To show it, list it under extra_tables: in review.yml."
        else:
            ending = path.suffix if path.suffix in ENDINGS else ".csv"
            hint = _nearest(name, [*bases, *(table + ending for table in tables)])
        yield Problem(name, "", f"This file is not read. {hint}")


def _stems(names: list[str]) -> set[str]:
    return {name.rpartition("/")[2].partition(".")[0] for name in names}


def _nearest(name: str, known: list[str]) -> str:
    """A near name in any folder, and then the nearest folder that may hold it."""
    stems = get_close_matches(PurePosixPath(name).stem.lower(), sorted(_stems(known)), n=1)
    paths = [path for path in known if PurePosixPath(path).stem in stems]
    near = get_close_matches(name, paths, n=1, cutoff=0)
    return f"Did you mean '{near[0]}'?" if near else "Rename it, or move it out of the review."


def _table_names(description: Description) -> list[str]:
    names = [*SCHEME_TABLES, *(f"data/extra/{name}" for name in description.extra_tables)]
    for key, portfolio in description.portfolios.items():
        names += [f"data/{key}/{name}" for name in (*PORTFOLIO_TABLES, *triangle_kinds(portfolio))]
    return names


def _file_faults(folder: Folder) -> Iterator[Fault]:
    description = folder.description
    if not description.files:
        return
    present = [n.removeprefix("data/") for n in _table_names(description) if folder.copies(n)]
    increments = {
        f"{key}/{name}"
        for key, portfolio in description.portfolios.items()
        for name, kind in triangle_kinds(portfolio).items()
        if kind == "incremental"
    }
    for name, notes in description.files.items():
        if name not in present:
            message = (
                f"No table is read from data/{name}. Give its path under data/, with no ending."
            )
            yield ("files", name), f"{message} {suggestion(name, present)}"
        elif notes.cumulative and name not in increments:
            message = "Only payments and claims reported or settled can be cumulative. Remove this."
            yield ("files", name, "cumulative"), message


def _section_faults(description: Description) -> Iterator[Fault]:
    ours = [section.name for section in SECTIONS]
    listed = (
        ("sections", description.sections or (), ours),
        ("without_sections", description.without_sections, [*ours, *description.own_sections]),
    )
    for setting, names, known in listed:
        for place, name in enumerate(names):
            if name in description.own_sections and name not in known:
                yield (setting, place), "An own section is always included. Remove it from here."
            elif name not in known:
                yield (setting, place), f"There is no section '{name}'. {suggestion(name, known)}"
            elif name in names[:place]:
                yield (setting, place), f"'{name}' is listed twice. Remove one."
    for name in description.own_sections:
        if name in ours or (NOTEBOOKS / f"{name}.ipynb").is_file():
            yield ("own_sections", name), "A standard section has this name. Choose another."
