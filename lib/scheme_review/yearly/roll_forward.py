"""Start next year's review from this year's folder or built pack."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from scheme_review.loading.cells.text import decode
from scheme_review.loading.checks.sign_off import has_words
from scheme_review.loading.contents import review_files
from scheme_review.loading.load import checked_review
from scheme_review.records.saving import WRITTEN
from scheme_review.records.settings import MADE_UP, SETTINGS
from scheme_review.review.layouts import POSITIONS
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.valuation.checks.settings import dated_amounts
from scheme_review.yearly.frozen import cash_flow_table, last_results, results_table
from scheme_review.yearly.new_files import add_files, refuse_if_started
from scheme_review.yearly.next_settings import (
    a_year_later,
    next_settings,
    settings_to_revisit,
    uncovered,
)
from scheme_review.yearly.replacing import saved_like

FROZEN = ("review.yml", "data/", "basis/", "commentary/")  # What goes in prior/review/.

# Tables of one year that `check` could not tell from next year's, and what each held.
ONE_YEAR_TABLES = {
    "published": "the example's comparison with its published results",
    "data/checks": "last year's checks of the data",
    "data/record_checks": "the checks of last year's records",
    "data/record_warnings": "the warnings about last year's records",
    "data/{portfolio}/actuals": "last year's actual experience",
    "data/{portfolio}/half_year": "the months after last year's valuation date",
    "data/{portfolio}/half_year_payments": "the months after last year's valuation date",
}

# Left in the records' settings, it would hide that next year's extract stops early.
CONFIRMED = re.compile(rb"^last_year_is_complete *:.*\n?", re.MULTILINE)

# Tables that are carried over, and that `check` would accept unchanged.
TO_REPLACE = {
    "basis/economic": "these are last year's rates, by years ahead of the valuation date",
    "data/wage_index": "restate every factor to the new valuation date",
    "data/yields": "these are last year's yields",
    "data/class_wages": "these are last year's wages",
    "data/classes": "any rates and relativities in it are last year's",
    "data/rate_history": "add last year's rate, which prior/ supplies for one year only",
}


def roll_forward(source: Path, folder: Path) -> list[str]:
    """Write next year's review in `folder`. Returns the lines to print."""
    _refuse_unsafe(source, folder)
    pack = source if _is_pack(source) else None
    source = source / "inputs" if pack else source
    review = checked_review(source)
    this_year = {name: (source / name).read_bytes() for name in _carried_names(source)}
    files, dropped = _a_year_on(review, this_year)
    files |= {
        f"prior/review/{name}": this_year[name] for name in this_year if name.startswith(FROZEN)
    }
    files["prior/results.csv"] = results_table(review, last_results(source, pack))
    files["prior/cash_flows.csv"] = cash_flow_table(review)
    revisit = list(_to_revisit(review))
    _, kept = add_files(folder, files)
    return [
        f"Started a draft review at {a_year_later(review.description.valuation_date)} in {folder}.",
        f"The {review.year} results, expected cash flows, data and basis are frozen in prior/.",
        *_listed("Kept, as they were already there:", kept),
        *_listed(f"Dropped, as they belonged to {review.year} only:", dropped),
        *_listed("Carried over, for you to revisit:", revisit),
        f"{_next_step(review, SETTINGS in files)} Then run check, which lists what is missing.",
    ]


def _is_pack(source: Path) -> bool:
    return not (source / "review.yml").is_file() and (source / "inputs/review.yml").is_file()


def _refuse_unsafe(source: Path, folder: Path) -> None:
    refuse_if_started(folder)
    if folder.resolve().is_relative_to(source.resolve()):
        raise InputError(
            Problem(str(folder), "", "This is inside last year's. Choose a folder beside it.")
        )
    if any(path.is_file() for path in (folder / "prior").rglob("*")):
        message = "This already holds files, which are never overwritten. Move them away."
        raise InputError(Problem(str(folder / "prior"), "", message))


def _carried_names(source: Path) -> list[str]:
    """Of `records/` only what `aggregate` keeps goes on. Last year's own `prior/` stays."""
    names = [name for name in review_files(source) if not name.startswith("prior/")]
    return names + [name for name in (SETTINGS, WRITTEN, MADE_UP) if (source / name).is_file()]


def _a_year_on(review: Review, this_year: dict[str, bytes]) -> tuple[dict[str, bytes], list[str]]:
    """Next year's files, and what was dropped from them."""
    left_behind, tables = _one_year_tables(review), review.origins.tables
    still_used = {file for name, file in tables.items() if name not in left_behind}
    gone = {
        tables[name]: what for name, what in left_behind.items() if tables[name] not in still_used
    }
    files = {name: content for name, content in this_year.items() if name not in gone}
    dropped = [f"{name}: {what}" for name, what in gone.items()]
    for name, settings in review.origins.settings.items():
        before = this_year[settings.file]
        text = decode(before, settings.file)
        new, removed = next_settings(review, name, text, list(left_behind))
        files[settings.file] = before if new == text else saved_like(before, new)
        dropped += removed
    if CONFIRMED.search(files.get(SETTINGS, b"")):
        files[SETTINGS] = CONFIRMED.sub(b"", files[SETTINGS])
        dropped.append(f"{SETTINGS}: last_year_is_complete")
    return files, dropped


def _one_year_tables(review: Review) -> dict[str, str]:
    return {
        name: what
        for pattern, what in ONE_YEAR_TABLES.items()
        for key in review.portfolios
        if (name := pattern.format(portfolio=key)) in review.origins.tables
    }


def _to_revisit(review: Review) -> Iterator[str]:
    as_levels = "index" in review.tables.get("data/wage_index", ())
    for name, why in (
        TO_REPLACE | ({"data/wage_index": "add the new year's level"} if as_levels else {})
    ).items():
        if name in review.tables and name in review.origins.tables:
            yield f"{review.shown(name)}: {why}"
    for key, portfolio in review.portfolios.items():
        for name in (name for name in POSITIONS if name in portfolio.tables):
            yield f"{review.shown(f'data/{key}/{name}')}: bring every row to the new valuation date"
    for portfolio in review.valued:
        if any(name.startswith("current_values/") for name in portfolio.triangles):
            yield f"data/{portfolio.key}/current_values/: restate these to the new valuation date"
        if any(dated_amounts(portfolio)):
            yield (
                f"basis/{portfolio.key}.yml: "
                "amounts given as values are indexed from their money_of. "
                "Remove that from any that you replace"
            )
        yield from uncovered(portfolio)
    yield from settings_to_revisit(review)
    for name, text in review.commentary.items():
        if has_words(text):
            yield f"commentary/{name}.md: it is flagged until you edit or confirm it"


def _next_step(review: Review, has_record_settings: bool) -> str:
    if has_record_settings:
        return "Put the whole history of records in records/, and run aggregate."
    if "data/record_checks" in review.tables:  # A pack never holds records/.
        return f"Copy last year's {SETTINGS} here, put the records beside it, and run aggregate."
    renamed = (
        ", or name the new ones under files: in review.yml" if review.description.files else ""
    )
    return f"Add {review.year + 1} to the files in data/{renamed}."


def _listed(heading: str, items: list[str]) -> list[str]:
    return [heading, *(f"  {item}" for item in items)] if items else []
