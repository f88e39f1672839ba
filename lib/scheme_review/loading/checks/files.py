"""Are the files there that the settings name, and is every file in the folder one that is read?"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from pathlib import PurePosixPath

from scheme_review.loading.cells.sheets import ENDINGS
from scheme_review.loading.checks.verdict import Found
from scheme_review.loading.names import LAST_YEAR, basis_files, table_names, triangle_kinds
from scheme_review.loading.tables.measures import measures_in, variant_words, without_variants
from scheme_review.review.fields import BasisFile
from scheme_review.review.origins import Origins
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Problem, suggestion
from scheme_review.review.review import Review

README = re.compile(r"(^|/)readme(\.\w+)?$", re.IGNORECASE)
MOVE = "If it should not, move it out of the review."


def misnamed_settings(review: Review) -> Found:
    """Settings of `review.yml` about a table or a column that is not there."""
    description = review.description
    present = [name.removeprefix("data/") for name in review.origins.tables]
    possible = [name.removeprefix("data/") for name in table_names(description)]
    increments = {
        f"{key}/{name}"
        for key, portfolio in description.portfolios.items()
        for name, kind in triangle_kinds(portfolio).items()
        if kind == "incremental"
    }
    for name, notes in description.files.items():
        if notes.question:
            yield ("files", name, "question"), f"{notes.question} Then delete this line."
        if notes.like and (
            notes.like not in description.files or description.files[notes.like].like
        ):
            known = [other for other, each in description.files.items() if not each.like]
            yield (
                ("files", name, "like"),
                f"Name an entry that is like no other. {suggestion(notes.like, known)}",
            )
        elif notes.file and name not in present and name in possible:
            saved = [f.removeprefix("data/") for f in review.origins.files if f.startswith("data/")]
            yield (
                ("files", name, "file"),
                f"There is no data/{notes.file}. {suggestion(notes.file, saved)}",
            )
        elif name not in present and not (notes.like and name in possible):
            message = (
                f"No table is read from data/{name}. Give its path under data/, with no ending."
            )
            yield (
                ("files", name),
                f"{message} {suggestion(name, possible if notes.file else present)}",
            )
        elif notes.cumulative and name not in increments:
            message = "Only payments and claims reported or settled can be cumulative. Remove this."
            yield ("files", name, "cumulative"), message
    for place, attachment in enumerate(description.attachments):
        if not any(_covers(attachment, name) for name in review.origins.files):
            hint = suggestion(attachment, review.origins.files)
            yield ("attachments", place), f"'{attachment}' is not in this review. {hint}"
    for name, extra in description.extra_tables.items():
        table = review.tables.get(f"data/extra/{name}")
        for column in extra.formats:
            if table is not None and column not in table.columns:
                message = f"The table has no column '{column}'. {suggestion(column, table.columns)}"
                yield ("extra_tables", name, "formats", column), message


def groups_that_overlap(review: Review) -> Found:
    """Payment groups are added together, so no two may be accounts of the same payments."""
    for key, portfolio in review.description.portfolios.items():
        seen: dict[str, str] = {}
        for group in portfolio.groups:
            if (other := seen.setdefault(without_variants(group), group)) != group:
                message = (
                    f"'{other}' and '{group}' look like two accounts of the same payments, and "
                    "groups are added together. Keep one. If they are distinct, rename them."
                )
                yield ("portfolios", key, "groups", group), message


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


def with_unread_files(review: Review) -> tuple[Origins, list[Problem]]:
    """The review's origins, with what to do about each file that is not read, and any warnings.

    A stray file may hold claimants' names, so from format 2 it stays out of the pack. One with a
    slip in its name would otherwise just drop out of the report.
    """
    origins, description = review.origins, review.description
    unread = [name for name in origins.files if name not in origins.read]
    hints = {name: _hint(name, review) for name in unread if not _is_attached(name, review)}
    if description.format > 1:
        packed = tuple(name for name in origins.files if name not in hints)
        message, warned = "This file is not read, and is left out of the pack.", {}
        fix = "To include it, list it under attachments: in review.yml."
    else:
        packed, warned = origins.files, {name: hint for name, hint in hints.items() if hint}
        message, fix = "This file is not read, but it goes into the pack.", MOVE
    notices = [Problem(n, "", f"{message} {h or fix}") for n, h in hints.items() if n not in warned]
    warnings = [Problem(n, "", f"This file is not read. {hint}") for n, hint in warned.items()]
    return replace(origins, packed=packed, notices=tuple(notices)), warnings


def _is_attached(name: str, review: Review) -> bool:
    if name.startswith(LAST_YEAR) and review.last_year:
        return _is_attached(name.removeprefix(LAST_YEAR), review.last_year)
    listed = any(_covers(each, name) for each in review.description.attachments)
    return listed or name == "prior/cash_flows.csv" or bool(README.search(name))


def _covers(attachment: str, name: str) -> bool:
    return PurePosixPath(name).is_relative_to(attachment)


def _hint(name: str, review: Review) -> str:
    """For a file that looks as if it was meant to be read."""
    tables, bases = table_names(review.description), basis_files(review.description)
    path, taken = PurePosixPath(name), review.origins
    watched = path.parts[0].lower() in ("data", "basis", "prior")
    misplaced = path.suffix in (*ENDINGS, ".yml") and path.stem in _stems([*tables, *bases])
    if name.startswith(LAST_YEAR) or not (watched or misplaced):
        return ""
    if name.startswith("data/extra/") and path.suffix in ENDINGS:
        return "To show it, list it under extra_tables: in review.yml."
    measures = measures_in(path.stem)
    if "payments" in measures and variant_words(path.stem):
        return (
            "It looks like a copy or another measure of the payments, so it is not added to them."
        )
    ending = path.suffix if path.suffix in ENDINGS else ".csv"
    free = [table + ending for table in tables if table not in taken.tables]
    return _nearest(name, [*(basis for basis in bases if basis not in taken.read), *free])


def _stems(names: list[str]) -> set[str]:
    return {name.rpartition("/")[2].partition(".")[0] for name in names}


def _nearest(name: str, known: list[str]) -> str:
    """A near name in any folder, and then the nearest folder that may hold it."""
    stems = get_close_matches(
        PurePosixPath(name).stem.lower(), sorted(_stems(known)), n=1, cutoff=0.75
    )
    paths = [path for path in known if PurePosixPath(path).stem in stems]
    near = get_close_matches(name, paths, n=1, cutoff=0)
    return (
        f"Did you mean '{near[0]}'?" if near else "To use it, name it under files: in review.yml."
    )
