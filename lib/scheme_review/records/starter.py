"""Start a review from its records: write their settings, and say what `review.yml` needs."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from scheme_review.records.checks.misreading import ALL_OPEN, missed_columns
from scheme_review.records.columns import WHOLE
from scheme_review.records.settings import MADE_UP, SETTINGS, RecordSettings
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.files import entries_of, may_hold_records, passed_over
from scheme_review.records.sources.forms import Opener, work_folder
from scheme_review.records.sources.words import group_names
from scheme_review.records.starting.settings_writer import PORTFOLIO, complete_settings
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.problems import InputError, Problem


@dataclass(frozen=True)
class RecordsStart:
    """What the records will give, known before they are aggregated."""

    portfolios: dict[str, PortfolioDescription]
    has_active: bool
    has_case_estimates: bool  # At each year end, and for each payment group.
    has_policies: bool
    has_classes: bool
    made_up: bool
    messages: list[str]


def has_records(folder: Path) -> bool:
    """Whether `init` should start from `records/`. A text file alone may be just a note."""
    entries = [path for path in entries_of(folder) if path.suffix != ".yml"]
    has_data = any(path.is_file() for path in (folder / "data").rglob("*"))
    return any(
        may_hold_records(path) if path.is_dir() else not (has_data and path.suffix == ".txt")
        for path in entries
    )


def start_records(folder: Path, valuation_date: date) -> RecordsStart:
    """Write `records/settings.yml`. One that exists keeps every line, and gains what it lacks."""
    with work_folder(folder) as work:
        opener = Opener(folder, work, valuation_date)
        extract, messages = complete_settings(opener)
        unread = passed_over(opener, extract)
    if not extract.settings.payment_types:
        raise InputError(Problem(extract.shown("payments"), "", "There are no payments. Add them."))
    if extract.is_undated:
        messages.append(f"The case estimates have no dates, so they stand at {valuation_date}.")
    missed = [f"Warning: {problem}" for problem in missed_columns(extract)]
    if not extract.closed_by and ALL_OPEN not in "".join(missed):
        messages.append(
            f"The claims have no finalised_date or status, so {ALL_OPEN}. If one has another name, "
            f"give that under columns in {SETTINGS}."
        )
    return RecordsStart(
        _portfolios(extract.settings),
        extract.closed_by is not None,
        _has_estimates_by_group(extract),
        "policies" in extract.parts,
        extract.has_classes,
        (folder / MADE_UP).is_file(),
        [*messages, *missed, *(f"Warning: {warning}" for warning in unread)],
    )


def claim_kinds(settings: RecordSettings) -> dict[str, str]:
    """The kinds of claim, other than all those reported, that the records can count."""
    kinds = {
        "non_nil": "Non-nil claims" if settings.claims_reported != "non_nil" else "",
        "lost_time": "Lost-time claims" if settings.weekly else "",
        "lump_sum": "Lump-sum claims" if settings.lump_sums else "",
    }
    return {kind: name for kind, name in kinds.items() if name}


def _has_estimates_by_group(extract: Extract) -> bool:
    groups = set(extract.settings.payment_types.values())
    reserved = set(extract.settings.reserve_types.values())
    by_group = len(groups) == 1 or (bool(reserved) and reserved <= groups - {WHOLE})
    return bool(extract.estimates_file) and not extract.is_undated and by_group


def _portfolios(settings: RecordSettings) -> dict[str, PortfolioDescription]:
    groups = {}
    for group in dict.fromkeys(settings.payment_types.values()):
        types = [text for text, name in settings.payment_types.items() if name == group]
        own_name = len(types) == 1 and group_names(types)[types[0]] == group
        groups[group] = (
            "All payments" if group == WHOLE else _title(types[0] if own_name else group)
        )
    keys = sorted(dict.fromkeys(settings.portfolios.values()), key=lambda key: key != PORTFOLIO)
    return {
        key: PortfolioDescription(name=_title(key), groups=groups, claims=claim_kinds(settings))
        for key in keys or [PORTFOLIO]
    }


def _title(name: str) -> str:
    words = name.replace("_", " ").strip() or name
    return words[:1].upper() + words[1:]
