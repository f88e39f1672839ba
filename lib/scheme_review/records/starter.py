"""Start a review from its records: write their settings, and say what `review.yml` needs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from scheme_review.loading.cells.text import read_text
from scheme_review.records.checks.unused_columns import ALL_OPEN, missed_columns
from scheme_review.records.columns import COLUMNS
from scheme_review.records.dates import FORMATS
from scheme_review.records.engines.duck import Duck, open_duck
from scheme_review.records.settings import MADE_UP, SETTINGS, RecordSettings, open_record_settings
from scheme_review.records.sources.files import Sources, column_problems, find_sources, work_folder
from scheme_review.records.sources.reading import has_classes, present
from scheme_review.records.sources.survey import best_marks, distinct, fitting
from scheme_review.records.starting import settings_text as blocks
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.problems import InputError, Problem

PORTFOLIO = "insurers"

# The words in a group's name that mark it as each kind of lump sum.
LUMP_SUM_WORDS = {
    "common_law": "common_?law",
    "negotiated": "negotiated",
    "commutation": "commutation|redemption",
    "impairment": "impairment",
    "death": "death",
    "other": "lump_?sum",
}


@dataclass(frozen=True)
class RecordsStart:
    """What the records will give, known before they are aggregated."""

    portfolios: dict[str, PortfolioDescription]
    has_active: bool
    has_policies: bool
    has_classes: bool
    made_up: bool
    messages: list[str]


def start_records(folder: Path, valuation_date: date) -> RecordsStart:
    """Write `records/settings.yml`. One that exists keeps every line, and gains what it lacks."""
    with work_folder(folder) as work:
        sources = find_sources(folder, work)
        messages = complete_settings(folder, sources, work)
    settings = open_record_settings(folder).parse(RecordSettings)
    has = present(sources, settings)
    if not settings.payment_types:
        raise InputError(Problem("records/payments", "", "There are no payments. Add them."))
    if has["case_estimates"] and "estimate_date" not in has["case_estimates"]:
        messages.append(f"The case estimates have no dates, so they stand at {valuation_date}.")
    missed = [f"Warning: {problem}" for problem in missed_columns(sources, settings)]
    if "finalised_date" not in has["claims"] and ALL_OPEN not in "".join(missed):
        messages.append(
            f"The claims have no finalised_date, so {ALL_OPEN}. If it has another name, give that "
            f"under columns in {SETTINGS}."
        )
    return RecordsStart(
        _portfolios(settings),
        "finalised_date" in has["claims"],
        bool(has["policies"]),
        has_classes(has),
        (folder / MADE_UP).is_file(),
        messages + missed,
    )


def complete_settings(folder: Path, sources: Sources, work: Path) -> list[str]:
    """Add the blocks that the settings lack. The columns come first, as the rest need them."""
    messages = [] if (folder / SETTINGS).is_file() else [f"Wrote {SETTINGS}."]
    _add(folder, "columns", blocks.columns_block(sources))
    settings = open_record_settings(folder).parse(RecordSettings)
    if problems := list(column_problems(sources, settings.columns)):
        raise InputError(*problems)
    with open_duck(work) as duck:
        if _lacks(folder, "date_formats"):
            fits = _date_formats(duck, sources, settings)
            _add(folder, "date_formats", blocks.dates_block(fits))
            messages += _questions(fits)
        if _lacks(folder, "decimal"):
            messages += _add_decimal(folder, duck, sources, settings)
        if _lacks(folder, "payment_types"):
            types = distinct(duck, sources, "payments", "payment_type", settings)
            messages += _add_payment_types(folder, group_names(filter(None, types)))
        if _lacks(folder, "portfolios"):
            insurers = distinct(duck, sources, "claims", "insurer", settings)
            _add(folder, "portfolios", blocks.portfolios_block(dict.fromkeys(insurers, PORTFOLIO)))
    _add(folder, "claims_reported", blocks.RULES)
    return messages


def group_names(types: Iterable[str]) -> dict[str, str]:
    """A valid group name for each payment type. Types that differ only in case share one.

    >>> list(group_names(["Légal fees", "01", "A+", "A-", "a+", "Total"]).values())
    ['legal_fees', 'type_01', 'a', 'a_2', 'a', 'type_total']
    """
    types, names = list(types), dict[str, str]()
    for folded in dict.fromkeys(text.casefold() for text in types):
        letters = unicodedata.normalize("NFKD", folded).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[a-z0-9]+", letters))[:40].rstrip("_")
        stem = stem if stem[:1].isalpha() and stem != "total" else f"type_{stem}".rstrip("_")
        choices = (stem if n == 1 else f"{stem}_{n}" for n in range(1, len(types) + 1))
        names[folded] = next(name for name in choices if name not in names.values())
    return {text: names[text.casefold()] for text in types}


def claim_kinds(settings: RecordSettings) -> dict[str, str]:
    """The kinds of claim, other than all those reported, that the records can count."""
    kinds = {
        "non_nil": "Non-nil claims" if settings.claims_reported != "non_nil" else "",
        "lost_time": "Lost-time claims" if settings.weekly else "",
        "lump_sum": "Lump-sum claims" if settings.lump_sums else "",
    }
    return {kind: name for kind, name in kinds.items() if name}


def _date_formats(
    duck: Duck, sources: Sources, settings: RecordSettings
) -> dict[str, dict[str, list[str]]]:
    fits: dict[str, dict[str, list[str]]] = {file: {} for file in sources}
    for file in sources:
        for column in (column for column, kind in COLUMNS[file].items() if kind == "date"):
            if (formats := fitting(duck, sources, file, column, settings, FORMATS)) is not None:
                fits[file][column] = formats
    return fits


def _questions(fits: dict[str, dict[str, list[str]]]) -> Iterator[str]:
    for file, columns in fits.items():
        for column, formats in columns.items():
            if len(formats) != 1:
                yield (
                    f"In {file}, {column} fits {' and '.join(formats) or 'no one date format'}. "
                    f"Give its format under date_formats in {SETTINGS}."
                )


def _add_decimal(folder: Path, duck: Duck, sources: Sources, settings: RecordSettings) -> list[str]:
    marks = best_marks(duck, sources, settings)
    _add(folder, "decimal", blocks.decimal_block("," if marks == [","] else "."))
    if marks == [","]:
        return ["Amounts are read with a decimal comma."]
    in_doubt = len(marks) == 2 and sources["payments"][0].delimiter == ";"
    return [f"Amounts are read with a decimal point. If not, set decimal in {SETTINGS}."] * in_doubt


def _add_payment_types(folder: Path, groups: dict[str, str]) -> list[str]:
    if not groups:
        return []
    weekly = [text for text, group in groups.items() if "weekly" in group]
    lump_sums = {
        text: kind
        for text, group in groups.items()
        for kind, words in reversed(LUMP_SUM_WORDS.items())
        if re.search(words, group) and not re.search("weekly|legal|cost|fee", group)
    }
    _add(folder, "payment_types", blocks.payment_types_block(groups))
    _add(folder, "weekly", blocks.weekly_block(weekly))
    _add(folder, "lump_sums", blocks.lump_sums_block(lump_sums))
    return [
        f"Going by their names, weekly benefits are: {', '.join(weekly) or 'none'}; and lump sums "
        f"are: {', '.join(lump_sums) or 'none'}. Correct weekly and lump_sums in {SETTINGS}."
    ]


def _portfolios(settings: RecordSettings) -> dict[str, PortfolioDescription]:
    groups = {}
    for group in dict.fromkeys(settings.payment_types.values()):
        types = [text for text, name in settings.payment_types.items() if name == group]
        own_name = len(types) == 1 and group_names(types)[types[0]] == group
        groups[group] = _title(types[0] if own_name else group)
    keys = sorted(dict.fromkeys(settings.portfolios.values()), key=lambda key: key != PORTFOLIO)
    return {
        key: PortfolioDescription(name=_title(key), groups=groups, claims=claim_kinds(settings))
        for key in keys or [PORTFOLIO]
    }


def _title(name: str) -> str:
    words = name.replace("_", " ").strip() or name
    return words[:1].upper() + words[1:]


def _lacks(folder: Path, setting: str) -> bool:
    return setting not in (open_record_settings(folder).document or {})


def _add(folder: Path, setting: str, block: str) -> None:
    if _lacks(folder, setting):
        path = folder / SETTINGS
        before = read_text(path, SETTINGS).rstrip() + "\n\n" if path.is_file() else ""
        path.write_text(before + block, encoding="utf-8", newline="\n")


def has_records(folder: Path) -> bool:
    """Whether `init` should start from `records/`."""
    files = (path for path in (folder / "records").rglob("*") if path.is_file())
    return any(path.name[0] not in ".~" and path.suffix not in (".yml", ".txt") for path in files)
