"""Are the files there that the settings name, and is every file in the folder one that is read?"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import PurePosixPath

from scheme_review.loading.cells.sheets import ENDINGS
from scheme_review.loading.checks.verdict import Found
from scheme_review.loading.names import LAST_YEAR, basis_files, table_names, triangle_kinds
from scheme_review.review.fields import BasisFile
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Problem, suggestion
from scheme_review.review.review import Review

FOR_PEOPLE = ("prior/cash_flows.csv", LAST_YEAR)  # Checked on their own, or never read.


def misnamed_settings(review: Review) -> Found:
    """Settings of `review.yml` about a table or a column that is not there."""
    description = review.description
    present = [name.removeprefix("data/") for name in review.origins.tables]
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
    for name, extra in description.extra_tables.items():
        table = review.tables.get(f"data/extra/{name}")
        for column in extra.formats:
            if table is not None and column not in table.columns:
                message = f"The table has no column '{column}'. {suggestion(column, table.columns)}"
                yield ("extra_tables", name, "formats", column), message


def stale_inferences(review: Review, name: str, basis: BasisFile) -> Found:
    for setting in basis.inferred:
        keys = setting.split(".")
        if len(review.origins.settings[name].find(keys)[0]) < len(keys):
            yield ("inferred", setting), "This file has no such setting. Correct the path."


def missing_files(
    review: Review, portfolio: Portfolio, needed: Iterable[tuple[str, str]]
) -> Iterator[Problem]:
    """`needed` pairs the name of each table with why it is needed."""
    under = f"data/{portfolio.key}/"
    unread = [
        f for f in review.origins.files if f.startswith(under) and f not in review.origins.read
    ]
    for name, why in needed:
        if name not in {*portfolio.triangles, *portfolio.tables}:
            shown = review.shown(under + name)
            near = get_close_matches(shown, unread, n=1, cutoff=0.88)
            hint = f" Or rename {near[0]}, which is not read." if near else ""
            yield Problem(shown, "", f"Missing or empty. Add it: {why}.{hint}")


def unread_files(review: Review) -> Iterator[Problem]:
    """Warnings: a file with a slip in its name would otherwise just drop out of the report."""
    tables, bases = table_names(review.description), basis_files(review.description)
    stems = _stems([*tables, *bases])
    for name in review.origins.files:
        path = PurePosixPath(name)
        watched = path.parts[0].lower() in ("data", "basis", "prior")
        misplaced = path.suffix in (*ENDINGS, ".yml") and path.stem in stems
        for_people = name.startswith(FOR_PEOPLE) or path.stem.lower() == "readme"
        if name in review.origins.read or for_people or not (watched or misplaced):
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
