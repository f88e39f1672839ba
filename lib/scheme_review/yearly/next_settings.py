"""What a review's settings files become a year later."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import pandas as pd

from scheme_review.loading.cells.text import read_text
from scheme_review.loading.checks.basis import gaps
from scheme_review.loading.folder import Folder
from scheme_review.loading.settings.yaml_edits import Setting, edited, matching
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle

# By kind of file, the settings that belong to one year only, and what each was.
ONE_YEAR_ONLY = {
    "review": {
        "source": "the example's credit",
        "report_date": "the date of last year's report",
    },
    "portfolio": {"groups.*.*.overrides": "single-cell overrides"},
    "premium": {
        "wages.base": "last year's wages, so data/exposure is used until you give it again",
        "stated_change": "last year's change in the rate",
        "profit.next_year": "the premium expected for a year that has now passed",
    },
}

# Those that are carried over, since dropping them would do more harm, but that go stale.
TO_REVISIT = {
    "review": {
        "reliances": "last year's reliances",
        "files.*.inferred": "remove this note if you replace the figures",
        "extra_tables": "these tables are shown as they are, so bring them up to date",
    },
    "portfolio": {
        "older_years": "this amount was outstanding a year ago",
        "benefit_changes": "the payments may now reflect these changes",
        "half_year.wage_inflation": "this was for last year's half year",
        "claims.*.tail.factor": "a new last column would take part of this tail",
        "groups.*.chain_ladder.tail.factor": "a new last column would take part of this tail",
        "claims.*.utilisation": "these shares now fall on the next accident years",
    },
    "premium": {
        "discount": "this rate was set a year ago",
        "hindsight.future_rate": "this rate was set a year ago",
        "trend.inflation": "this rate was set a year ago",
        "wage_per_worker": "this is in last year's values",
        "wages.growth": "the first of these years has passed",
        "claims.growth": "this growth may now be in the data",
        "claims.frequency": "this is for each million of last year's wages",
        "average_size.value": "this is in last year's values",
        "loadings": "what these allow for may now be in the data",
        "reform": "its cost may now be in the data",
        "scenarios": "these were drawn up a year ago",
    },
    "classes": {
        "average_rate": "this is last year's average rate",
        "self_rating.weekly_earnings": "the years that these cover have moved on by one",
    },
}


def a_year_later(day: date) -> date:
    """The end of a month stays the end of that month.

    >>> str(a_year_later(date(2023, 2, 28))), str(a_year_later(date(2024, 2, 29)))
    ('2024-02-29', '2025-02-28')
    """
    month_end = day.day == monthrange(day.year, day.month)[1]
    last = monthrange(day.year + 1, day.month)[1]
    return date(day.year + 1, day.month, last if month_end else min(day.day, last))


def next_settings(folder: Folder, name: str, left_behind: list[str]) -> tuple[bytes, list[str]]:
    """A settings file for next year, and what was dropped from it.

    `left_behind` names the data files that are not carried over, whose notes go with them.
    """
    settings = folder.settings[name]
    dropped = dict(_found(folder, name, ONE_YEAR_ONLY))
    changes: dict[Setting, object] = dict.fromkeys(dropped)
    gone = tuple(f"{'.'.join(setting)}." for setting in dropped)
    changes |= {
        s: None for s in matching(settings.document, "inferred.*") if f"{s[1]}.".startswith(gone)
    }
    if name == "review":
        notes = matching(settings.document, "files.*")
        changes |= {note: None for note in notes if f"data/{note[1]}" in left_behind}
        changes |= _next_description(folder)
    path = folder.path / settings.file
    content = (
        edited(read_text(path, settings.file), changes).encode() if changes else path.read_bytes()
    )
    return content, [f"{settings.file}, {'.'.join(s)}: {what}" for s, what in dropped.items()]


def settings_to_revisit(folder: Folder) -> Iterator[str]:
    for name, settings in folder.settings.items():
        for setting, why in _found(folder, name, TO_REVISIT):
            yield f"{settings.file}, {'.'.join(setting)}: {why}"


def uncovered(portfolio: Portfolio) -> Iterator[str]:
    """The selections that would stop short if each triangle gained a year of development."""
    triangles = {name: _widened(triangle) for name, triangle in portfolio.triangles.items()}
    for setting, _ in gaps(replace(portfolio, year=portfolio.year + 1, triangles=triangles)):
        if "overrides" not in setting:
            place = f"basis/{portfolio.key}.yml, {'.'.join(map(str, setting))}"
            yield f"{place}: this will not cover a new development year"


def _found(
    folder: Folder, name: str, patterns: dict[str, dict[str, str]]
) -> Iterator[tuple[Setting, str]]:
    kind = "portfolio" if name in folder.description.portfolios else name
    for pattern, words in patterns.get(kind, {}).items():
        for setting in matching(folder.settings[name].document, pattern):
            yield setting, words


def _next_description(folder: Folder) -> dict[Setting, object]:
    description = folder.description
    changes: dict[Setting, object] = {("valuation_date",): a_year_later(description.valuation_date)}
    if description.data_to:
        changes["data_to",] = a_year_later(description.data_to)
    if description.status == "final":
        changes["status",] = "draft"
    return changes


def _widened(triangle: Triangle) -> Triangle:
    """A year more of rows, and of columns unless the last is open-ended. Only the shape counts."""
    cells, periods = triangle.cells, 4 if triangle.period == "quarter" else 1
    rows = pd.RangeIndex(cells.index[0], triangle.latest + periods + 1)
    last = cells.columns[-1] + (0 if triangle.open_ended else periods)
    return triangle.with_cells(pd.DataFrame(0.0, rows, pd.RangeIndex(cells.columns[0], last + 1)))
