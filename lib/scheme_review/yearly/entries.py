"""How `init` read each table: as entries of `review.yml`, and in words for the analyst."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from scheme_review.loading.cells.choices import UNANSWERED
from scheme_review.loading.survey.found import Settings
from scheme_review.loading.survey.readings import Reading, Readings
from scheme_review.review.file_notes import SHARED_COLUMNS

ORDER = (
    "file",
    "sheet",
    "block",
    "rows",
    "first_year",
    "development",
    "quarters",
    "columns",
    "ignore",
    "where",
)
MEANINGS = {
    ("rows", "accident_year"): "Each row is the period of accident, not of payment.",
    ("missing", "nil"): "A cell with no figure is nil.",
    ("cumulative", True): "The figures are totals to date.",
    ("cumulative", False): "The figures are each period's own.",
    ("unit", "percent"): "4 means 4%.",
}
MOST_CHOICES = 12


def yaml_text(text: object) -> str:
    """Plain words stay as they are. Anything that YAML might read otherwise is quoted."""
    plain = isinstance(text, str) and re.fullmatch(
        r"(?!(?i:true|false|null)$)[A-Za-z][\w ./-]*(?<! )", text, re.ASCII
    )
    return str(text) if plain else json.dumps(text, ensure_ascii=False)


def entry_lines(readings: Readings) -> Iterator[str]:
    """Tables from one place are `like` the first, so that a choice of rows is made once."""
    firsts: dict[object, Reading] = {}
    for reading in (each for each in readings.tables.values() if each.settings):
        place = tuple(reading.settings.get(name) for name in ("file", "sheet", "block"))
        first = firsts.setdefault(place, reading)
        yield f"{yaml_text(reading.name)}:"
        yield from (f"  {line}" for line in _settings(reading, first))
        if reading.rivals:
            yield f"  question: {yaml_text(_question(reading))}"
            yield from (f"  # Or: {_inline(rival.settings)}" for rival in reading.rivals)
        yield "  confirmed: false  # PLACEHOLDER: true, once you have checked this reading."


def described(readings: Readings) -> Iterator[str]:
    for name, reading in readings.tables.items():
        yield f"  {name}: {', '.join([reading.found.place, *_manner(reading.settings)])}"
        if reading.totals and not reading.found.open_choices:
            yield f"    {reading.totals}"
        yield from (f"    To fix: {problem}" for problem in reading.findings.errors)
    questions = [_question(each) for each in readings.tables.values() if each.rivals]
    for reading in readings.tables.values():
        for heading, values in reading.found.open_choices.items():
            questions.append(f"Which '{heading}' of {reading.found.file}? {_listed(values)}")
    yield from (f"Answer in review.yml: {question}" for question in dict.fromkeys(questions))
    for place, why in sorted(readings.unused.items()):
        yield f"Warning: {place} is not used: {why[0].lower()}{why[1:].rstrip('.')}."


def _settings(reading: Reading, first: Reading) -> Iterator[str]:
    settings = reading.settings
    if reading is not first:
        yield f"like: {yaml_text(first.name)}"
        settings = _unlike(settings, first.settings)
    for name in sorted(settings, key=lambda name: (*ORDER, name).index(name)):
        value = settings[name]
        if name == "where":
            yield "where:"
            for heading, chosen in value.items():
                values = reading.found.open_choices.get(heading)
                answer = f'"{UNANSWERED}"  # {_listed(values)}' if values else yaml_text(chosen)
                yield f"  {yaml_text(heading)}: {answer}"
        else:
            meaning = MEANINGS.get((name, value)) if isinstance(value, str | bool) else None
            yield f"{name}: {_inline(value)}" + (f"  # {meaning}" if meaning else "")


def _unlike(settings: Settings, shared: Settings) -> Settings:
    """What an entry must still say, once it is like another."""
    own = {n: v for n, v in settings.items() if n in ("cumulative", "unit") or shared.get(n) != v}
    columns, where = settings.get("columns", {}), settings.get("where", {})
    own["columns"] = {ours: text for ours, text in columns.items() if ours not in SHARED_COLUMNS}
    own["where"] = {k: v for k, v in where.items() if shared.get("where", {}).get(k) != v}
    return {name: value for name, value in own.items() if value != {}}


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{yaml_text(k)}: {_inline(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(_inline, value))}]" if isinstance(value, list) else yaml_text(value)


def _listed(values: list[str]) -> str:
    shown = ", ".join(map(yaml_text, values[:MOST_CHOICES]))
    more = f" or {len(values) - MOST_CHOICES:,} others" if len(values) > MOST_CHOICES else ""
    return f"One of {shown}{more}; or all, if they are parts of one whole."


def _question(reading: Reading) -> str:
    places = "; or ".join(each.place for each in (reading.found, *reading.rivals))
    return f"Which is {reading.name}: {places}? Make this entry name it."


def _manner(settings: Settings) -> Iterator[str]:
    columns = settings.get("columns", {})
    if "amount" not in columns:
        yield from (f"'{theirs}' as {ours}" for ours, theirs in columns.items())
    yield from (f"less '{columns['less']}'",) if "less" in columns else ()
    if "cumulative" in settings:
        yield "cumulative" if settings["cumulative"] else "incremental"
    for name, words in (
        ("first_year", "its first row taken as {}"),
        ("unit", "in {}"),
        ("development", "development in {}"),
        ("missing", "missing cells {}"),
    ):
        yield from (words.format(settings[name]),) if name in settings else ()
