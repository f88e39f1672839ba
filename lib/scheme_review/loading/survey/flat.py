"""Exposure, index levels and bond yields, known by their headings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from scheme_review.loading.cells.cells import Cell
from scheme_review.loading.cells.figures import DECLARABLE
from scheme_review.loading.cells.headers import role_of
from scheme_review.loading.cells.numbers import parse
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.cells.units import unit_in
from scheme_review.loading.survey.found import Found, Settings
from scheme_review.loading.tables.measures import words_of

# For each of our columns, the words that name it, the likeliest first.
EXPOSURE = {
    "wages": ("wages|payroll|remuneration|salaries",),
    "premium": (
        "(earned|gep).* (dir|direct|gross)|gross earned",
        "earned prem|gep|gpe",
        "prem|premiums?|nep|npe|ep",
    ),
    "workers": ("workers|employees|fte|headcount|head count",),
}
NOT_EXPOSURE = "written|ceded|recommended|rates?|ratio|index|average|growth|per|factor|comp\\w*"
INDEX = {
    "average_weekly_earnings": ("awe|awote|(average|weekly) (weekly )?(earnings|wages?)|saww",),
    "index": ("wpi|lpi|lci|wage index", "index|cpi|level"),
}
NOT_LEVEL = "change|growth|rate|increase|factor|pct|percent"
AVERAGE = "average|avg|mean|mid"
TERM = "term|maturity|tenor|duration|years"
YIELD = ("zero|spot", "par|yield|ytm", "rate")
CURVE = r"yields?|bonds?|curve|spot|zero|par|treasury|gilts?|risk free"


def flat_tables(sheet: Sheet, settings: Settings, whole: bool) -> Iterator[tuple[str, Found]]:
    """Each with its name under `data/`. Only exposure is looked for beside a triangle."""
    file = sheet.grid.file
    labels = [*(cell.text for cell in sheet.titles if cell.text), PurePosixPath(file).stem]
    roles = {role_of(cell.value): cell for cell in reversed(sheet.header)}
    period = next((roles[r] for r in ("accident", "period", "financial") if r in roles), None)
    others = [cell for cell in sheet.header if not role_of(cell.value)]

    def found(columns: dict[str, Cell], **more: object) -> Found:
        named = {ours: cell.text for ours, cell in columns.items()}
        own = [cell.text for cell in columns.values()]
        return Found(file, settings | {"columns": named} | more, [*own, *labels])

    if whole and (term := _first(sheet.header, (TERM,), "ahead")):
        rate = _first(
            [cell for cell in sheet.header if cell is not term], YIELD, "inflation|forward"
        )
        if rate and _says(" ".join([term.text, rate.text, *labels]), CURVE + "|maturity|tenor"):
            yield "yields", found({"term": term, "yield": rate}, **_percent(sheet, rate))
            return
    if period is None or not sheet.rows:
        return
    if whole and (levels := _levels(others, labels)):
        several = sum(bool(role_of(cell.value)) for cell in sheet.header) > 1
        yield "wage_index", found(levels if several else {"year": period} | levels)
        others = [cell for cell in others if cell not in levels.values()]
    given = {ours: _first(others, words, NOT_EXPOSURE) for ours, words in EXPOSURE.items()}
    if columns := {ours: cell for ours, cell in given.items() if cell}:
        stated = any(unit_in(cell.text) for cell in columns.values())
        unit = next((u for c in sheet.remarks if (u := unit_in(c.text)) in DECLARABLE), None)
        money = {"unit": unit} if unit and not stated and set(columns) != {"workers"} else {}
        yield "exposure", found({"year": period} | columns, **money)


def curve_kind(found: Found) -> str | None:
    for label in found.labels:
        if _says(label, "zero|spot"):
            return "zero"
        if _says(label, "par|ytm|coupon|to maturity"):
            return "par"
    return None


def _levels(headings: list[Cell], labels: list[str]) -> dict[str, Cell]:
    if cell := _first(headings, INDEX["average_weekly_earnings"], NOT_LEVEL):
        return {"average_weekly_earnings": cell}
    at_end = _first(headings, INDEX["index"], f"{NOT_LEVEL}|{AVERAGE}")
    average = _first([c for c in headings if _says(c.text, AVERAGE)], INDEX["index"], NOT_LEVEL)
    titled = any(
        _says(label, words) for label in labels for each in INDEX.values() for words in each
    )
    if not (at_end or average) and titled and len(headings) == 1:
        at_end = _first(headings, (r"\w+",), NOT_LEVEL)
    return {ours: cell for ours, cell in (("index", at_end), ("average_index", average)) if cell}


def _percent(sheet: Sheet, heading: Cell) -> Settings:
    """No yield is 30% or more, so such a figure is a percentage without its sign."""
    cells = [row[sheet.header.index(heading)] for row in sheet.rows]
    numbers = [
        n for c in cells if not c.percent and (w := parse(c.text)) for n in w.readings.values()
    ]
    return {"unit": "percent"} if any(abs(number) >= 0.3 for number in numbers) else {}


def _first(headings: list[Cell], wanted: tuple[str, ...], but: str) -> Cell | None:
    kept = sorted(
        (c for c in headings if not _says(c.text, but)), key=lambda c: _says(c.text, "net")
    )
    return next((cell for words in wanted for cell in kept if _says(cell.text, words)), None)


def _says(text: str, words: str) -> bool:
    return bool(re.search(rf"\b(?:{words})(?:iums?|s)?\b", words_of(text)))
