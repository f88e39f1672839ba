"""Every table under `data/`, given a use or a reason why it has none."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path, PurePosixPath

from scheme_review.loading.cells.blocks import blocks, title_of
from scheme_review.loading.cells.cells import Grid
from scheme_review.loading.cells.headers import triangle_header
from scheme_review.loading.cells.sheets import ENDINGS, any_header
from scheme_review.loading.contents import files_under
from scheme_review.loading.survey.flat import flat_tables
from scheme_review.loading.survey.found import Found, Settings, sheet_of, slug
from scheme_review.loading.survey.triangles import is_triangle, triangles_in
from scheme_review.loading.tables.measures import measures_in
from scheme_review.loading.tables.sources import Sources
from scheme_review.review.description import FORMAT, RESERVED, Description
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.problems import InputError, Problem

USUAL_PORTFOLIO = "insurers"
PUT_AWAY = re.compile(
    r"(old|archived?|backups?|bak|superseded|prior|previous|last_year|te?mp)(_.*)?|\d+"
)
RECOGNISED = ("exposure", "wage_index", "yields", "price_index")


@dataclass
class Survey:
    """`triangles` are by portfolio. `tables` are the others, by the names that they could have.

    `unused` gives the reason for each place that holds nothing of use.
    """

    sources: Sources
    triangles: dict[str, list[Found]] = field(default_factory=lambda: defaultdict(list))
    tables: dict[str, list[Found]] = field(default_factory=lambda: defaultdict(list))
    unused: dict[str, str] = field(default_factory=dict)


def survey(folder: Path, valuation_date: date) -> Survey:
    description = Description.model_construct(format=FORMAT, valuation_date=valuation_date)
    files = files_under(folder, "data", "basis")
    found = Survey(Sources(folder, files, description))
    for file in (file for file in files if file.startswith("data/")):
        _, *folders, name = file.split("/")
        path = PurePosixPath(file)
        if folders[:1] == ["extra"] or path.stem.lower() == "readme" or _is_ours(file):
            continue
        if any(PUT_AWAY.fullmatch(slug(each)) for each in folders):
            found.unused[file] = "its folder is for old files"
        elif not name.lower().endswith(ENDINGS):
            found.unused[file] = f"a table is saved as one of {', '.join(ENDINGS)}"
        else:
            _look_through(found, file, _portfolio_key(folders[0]) if folders else "")
    return found


def _is_ours(file: str) -> bool:
    """A table that is where it belongs, and that no label could tell more about."""
    name = file.rpartition(".")[0].lower()
    own = name.split("/", 2)[-1]
    in_place = name in SCHEME_TABLES or (name.count("/") > 1 and own in PORTFOLIO_TABLES)
    return (in_place and not name.endswith(RECOGNISED)) or own.startswith("current_values/")


def _portfolio_key(folder: str) -> str:
    key = slug(folder) or USUAL_PORTFOLIO
    return key if key[0].isalpha() and key not in RESERVED else f"portfolio_{key}"


def _look_through(found: Survey, file: str, portfolio: str) -> None:
    stem, given = slug(PurePosixPath(file).stem), {"file": file.removeprefix("data/")}
    for name in (f"data/{stem}", f"basis/{stem}", stem):
        if stem not in RECOGNISED and (name in SCHEME_TABLES or name in PORTFOLIO_TABLES):
            key = (
                name.removeprefix("data/")
                if "/" in name
                else f"{portfolio or USUAL_PORTFOLIO}/{name}"
            )
            found.tables[key].append(Found(file, given))
            return
    try:
        places = list(_places(found.sources.grids(file, None, triangle_header), given))
    except InputError as error:
        found.triangles[portfolio or USUAL_PORTFOLIO].append(_unreadable(file, given, error))
        return
    for grid, settings in places:
        try:
            _look_at(found, grid, settings, portfolio)
        except InputError as error:
            found.triangles[portfolio or USUAL_PORTFOLIO].append(_unreadable(file, settings, error))


def _places(grids: list[Grid], given: Settings) -> Iterator[tuple[Grid, Settings]]:
    """A block is named by its title, unless that has a figure, such as a date, that will change."""
    for grid in grids:
        settings = given | ({"sheet": grid.sheet} if len(grids) > 1 else {})
        found = blocks(grid)
        titles = [title_of(block) for block in found] if len(found) > 1 else []
        for block, title in zip(found, titles or [""], strict=True):
            steady = titles.count(title) == 1 and title and not re.search("[1-9]", title)
            yield block, settings | ({"block": title if steady else block.block} if titles else {})


def _look_at(found: Survey, grid: Grid, settings: Settings, portfolio: str) -> None:
    triangles = []
    if triangular := is_triangle(grid, settings):
        triangles = list(triangles_in(grid, settings, found.sources.description))
        found.triangles[portfolio or USUAL_PORTFOLIO] += triangles
    top = replace(grid, rows=grid.rows[: grid.top + 200])
    sheet = sheet_of(top, settings, triangle_header if triangular else any_header)
    tables = list(flat_tables(sheet, settings, whole=not triangular))
    for name, table in tables:
        if triangles and "where" in triangles[0].settings:
            table.settings["where"] = triangles[0].settings["where"]
            table.open_choices = triangles[0].open_choices
        own = portfolio and name != "yields"
        found.tables[f"{portfolio}/{name}" if own else name].append(table)
    if not triangular and not tables and sheet.rows:
        message = "It is not a triangle, nor a table of exposure, index levels or yields."
        error = InputError(
            sheet.problem(f"{message} See the page on data files for their layouts.")
        )
        found.triangles[portfolio or USUAL_PORTFOLIO].append(
            _unreadable(grid.file, settings, error)
        )


def _unreadable(file: str, settings: Settings, error: InputError) -> Found:
    labels = [str(settings.get("block", "")), settings.get("sheet", ""), PurePosixPath(file).stem]
    measures = next(filter(None, map(measures_in, labels)), set())
    faults: list[Problem] = list(error.problems)
    return Found(file, settings, labels, measures, faults=faults)
