"""What a review's settings files become a year later."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from scheme_review.loading.settings.changes import with_setting
from scheme_review.loading.settings.yaml_edits import matching, rewritten, values_in
from scheme_review.pricing.forecast import DATED, given_year
from scheme_review.review.origins import Keys
from scheme_review.review.paths import Path, setting_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.tails import PatternTail
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.checks.selections import selection_faults, triangle_of
from scheme_review.valuation.checks.settings import dated_amounts, setting_faults
from scheme_review.valuation.models.model import money_year
from scheme_review.valuation.valuation import select, selection_sets
from scheme_review.yearly.upgrade import upgraded

# By kind of file, the settings that belong to one year only, and what each was.
ONE_YEAR_ONLY = {
    "review": {
        "source": "the example's credit",
        "report_date": "the date of last year's report",
        "stated": "last year's causes of movement",
        "responses": "last year's answers to failed tests",
    },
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
        "reasons": "last year's reasons for the assumptions",
        "files.*.inferred": "remove this note if you replace the figures",
        "extra_tables": "these tables are shown as they are, so bring them up to date",
    },
    "portfolio": {
        "older_years": "this amount was outstanding a year ago",
        "half_year.wage_inflation": "this was for last year's half year",
        "groups.*.ultimates": "these were selected a year ago",
        "groups.*.*.on_level": "add the new year, and restate the others if rates have changed",
        "groups.*.*.ratio.by_year": "add the new year's ratio",
        "claims.*.utilisation": "these shares now fall on the next accident years",
    },
    "premium": {
        "discount": "this rate was set a year ago",
        "hindsight.future_rate": "this rate was set a year ago",
        "trend.inflation": "this rate was set a year ago",
        "wages.growth": "the first of these years has passed",
        "claims.growth": "this growth may now be in the data",
        "claims.frequency": "this was set a year ago, and is now adjusted for wages",
        "average_size.value": "this was set a year ago, and is now indexed",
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


def next_settings(
    review: Review, name: str, text: str, left_behind: list[str]
) -> tuple[str, list[str]]:
    """A settings file for next year, in the newest format, and what was dropped from it.

    `left_behind` names the data files that are not carried over, whose notes go with them.
    """
    text = upgraded(review, name, text)
    values, dropped = values_in(text), dict(_found(review, name, ONE_YEAR_ONLY))
    changes: dict[Path, object] = {}
    if name == "review":
        changes = dict(_next_description(review))
        changes |= {
            note: None for note in matching(values, "files.*") if f"data/{note[1]}" in left_behind
        }
    elif name == "premium":
        changes = {
            (*path, "money_of"): given_year(review, path) or review.year
            for path in DATED
            if setting_at(values, path)
        }
    elif name in review.portfolios and review.portfolios[name].groups:
        changes = dict(_pinned(review.portfolios[name]))
    for path, value in (changes | dict.fromkeys(dropped)).items():
        values = with_setting(values, [str(key) for key in path], value)
    for path, left, what in _outgrown(review, name, values):
        values, dropped[path] = with_setting(values, path, left), what
    for path in matching(values, "inferred.*"):
        values = values if _has(values, path[1]) else with_setting(values, path, None)
    file = review.origins.settings[name].file
    return rewritten(text, values), [
        f"{file}, {'.'.join(s)}: {what}" for s, what in dropped.items()
    ]


def settings_to_revisit(review: Review) -> Iterator[str]:
    for name, settings in review.origins.settings.items():
        for setting, why in _found(review, name, TO_REVISIT):
            yield f"{settings.file}, {'.'.join(setting)}: {why}"


def uncovered(portfolio: Portfolio) -> Iterator[str]:
    """The selections that would stop short if each triangle gained a year of development."""
    triangles = {name: _widened(triangle) for name, triangle in portfolio.triangles.items()}
    later = replace(portfolio, year=portfolio.year + 1, triangles=triangles, last=None)
    pinned = {path[:-2] for path, _ in _pinned(portfolio) if path[-1] == "after"}
    for fault in (*setting_faults(later), *selection_faults(later)):
        if fault.message.startswith("Nothing covers") and fault.path[:-1] not in pinned:
            place = f"basis/{portfolio.key}.yml, {'.'.join(map(str, fault.path))}"
            yield f"{place}: this will not cover a new development year"


def _outgrown(review: Review, name: str, values: Any) -> Iterator[tuple[Keys, object, str]]:
    """Settings for a cell or a year that next year's review will not project: each one's path,
    what is left of it, and what it was."""
    if name not in review.portfolios or not review.portfolios[name].groups:
        return
    portfolio = review.portfolios[name]
    pooled = portfolio.accident_years[0] + 1 if portfolio.open_ended else None
    for path in matching(values, "groups.*.*.overrides"):
        cells, settings = setting_at(values, path), setting_at(portfolio.basis, path)
        left = [
            cell
            for cell, given in zip(cells, settings, strict=True)
            if given.development > portfolio.development_of(given.accident_year) + 1
            and given.accident_year > (pooled or 0)
        ]
        if left != cells:
            yield path, left or None, "single-cell overrides that are now past, or pooled"
    for path in (
        *matching(values, "groups.*.weights.*"),
        *matching(values, "groups.*.ultimates.*"),
    ):
        if path[-1] == str(pooled):
            yield path, None, "this year joins the open-ended column"


def _pinned(portfolio: Portfolio) -> Iterator[tuple[Path, int]]:
    """What must be said for the basis to mean next year what it does now: whose money each amount
    is in, and where each tail of a given size starts."""
    for path, amount in dated_amounts(portfolio):
        if any(any(v) if isinstance(v, tuple) else v for v in amount.amounts.values()):
            yield (*path, "money_of"), money_year(portfolio, path, amount) or portfolio.year
    for name, each in selection_sets(portfolio).items():
        sized = isinstance(each.tail, PatternTail) and each.tail.size and each.tail.after is None
        if sized and not triangle_of(portfolio, each).open_ended:
            yield (*each.tail_path, "after"), int(select(portfolio)[name].values.index[-1])


def _found(
    review: Review, name: str, patterns: dict[str, dict[str, str]]
) -> Iterator[tuple[Keys, str]]:
    kind = "portfolio" if name in review.portfolios else name
    for pattern, words in patterns.get(kind, {}).items():
        for setting in matching(review.origins.settings[name].values, pattern):
            yield setting, words


def _has(values: Any, dotted: str) -> bool:
    for key in dotted.split("."):
        values = (
            dict(zip(map(str, range(len(values))), values, strict=True))
            if isinstance(values, list)
            else values
        )
        values = values.get(key) if isinstance(values, dict) else None
    return values is not None


def _next_description(review: Review) -> Iterator[tuple[Path, object]]:
    description = review.description
    yield ("valuation_date",), a_year_later(description.valuation_date).isoformat()
    if description.data_to:
        yield ("data_to",), a_year_later(description.data_to).isoformat()
    if description.status == "final":
        yield ("status",), "draft"


def _widened(triangle: Triangle) -> Triangle:
    """A year more of rows, and of columns unless the last is open-ended. Only the shape counts."""
    cells, periods = triangle.cells, 4 if triangle.period == "quarter" else 1
    rows = pd.RangeIndex(cells.index[0], triangle.latest + periods + 1)
    last = cells.columns[-1] + (0 if triangle.open_ended else periods)
    return triangle.with_cells(pd.DataFrame(0.0, rows, pd.RangeIndex(cells.columns[0], last + 1)))
