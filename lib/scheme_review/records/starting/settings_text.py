"""The commented blocks of a new settings file."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence

from scheme_review.records.columns import COLUMNS, REQUIRED
from scheme_review.records.settings import RecordSettings
from scheme_review.records.starting.names import Names
from scheme_review.review.records import LUMP_SUMS

_SMALLEST, _LARGE, _AGE = (
    RecordSettings.model_fields[name].default
    for name in ("smallest_lump_sum", "large_claim", "retirement_age")
)

COMMENTS = {
    "files": "The files of each kind, where they have not got its name. A * stands for any text.\n"
    f"The kinds are {', '.join(COLUMNS)}.",
    "columns": "Our columns, and their names in your file. A blank is looked for by our name.",
    "columns_by_type": "Amounts that have a column for each type of payment.",
    "where": "Only rows with one of these values under a heading, or with none, are read.",
    "date_formats": "Formats such as DD/MM/YYYY, MMM DD YY or days since 1899-12-30.",
    "time_zone": "Where times are in UTC, the zone whose days are meant, such as Australia/Perth.",
    "decimal": "The decimal mark in amounts.",
    "claim_key": "What tells claims apart: number, or insurer_and_number.",
    "statuses": "Each status of a claim, as open or closed.",
    "reserves": "balances: each stands until it is replaced.\n"
    "movements: they add up to the balance.\n"
    "lists: each date lists every open claim, so a claim that drops off has closed.",
    "payments_reduce_reserves": "Each payment comes off the reserve, with no row to say so.",
    "incurred_is_net": "Incurred is paid and reserve, less what has been recovered.",
    "payment_types": "Each payment type, and its group. Types may share a group.\n"
    "List the same groups in review.yml and in the basis.",
    "reserve_types": "Each type of reserve, and its payment group, or total for the whole claim.",
    "subtracted_types": "Types whose amounts are to be taken off, and are written as positive.",
    "left_out_types": "Types that are neither payments nor reserves.",
    "weekly": "The payment types that replace wages. They define lost-time claims and continuance.",
    "lump_sums": f"The types that are lump sums, each with its kind:\n{', '.join(LUMP_SUMS)}.",
    "portfolios": "Each insurer, and its portfolio in review.yml. One portfolio needs no list.",
}

RULES = f"""\
# Count a claim from its report_date, or (non_nil) from its first payment.
claims_reported: report_date

# Other rules. Remove a # to change one.
# duplicate_payments: keep    # Or drop. With a payment_id column, the default is drop.
# smallest_lump_sum: {_SMALLEST}      # Lump sums that total less do not make a lump-sum claim.
# large_claim: {_LARGE}         # Paid plus case estimate. Keep it at or below any cap on claims.
# retirement_age: {_AGE}
# first_accident_year:        # Leave out older accidents.
# first_payment_year:         # The first year for which the records hold every payment.
# injury_groups:              # Codes, or ranges of codes, under each group's name.
#   Fractures: ["111-119", "125"]
"""


class Plain(str):
    """Our own words, which need no quotes."""


def blank(comment: str) -> Plain:
    return Plain(f" # {comment}")


def block(setting: str, value: object) -> str:
    comments = [f"# {line}" for line in COMMENTS[setting].splitlines()]
    return "\n".join([*comments, *_lines(Plain(setting), value, "")]) + "\n"


def columns_of(file: str, names: Names) -> dict[str, object]:
    entries: dict[str, object] = {}
    if names.unused:
        entries[Plain("# Not used so far")] = Plain(", ".join(map(_quoted, names.unused)))
    for column in names.offered:
        absent = (
            "Needed." if column in REQUIRED[file] and column not in names.by_type else "Optional."
        )
        if doubts := names.doubts.get(column):
            absent = f"Fill this in. It could be {' or '.join(map(_quoted, doubts))}."
        found = names.columns.get(column)
        entries[Plain(column)] = one_or_list(found) if found else blank(absent)
    return entries


def one_or_list(values: Sequence[str]) -> object:
    return values[0] if len(values) == 1 else list(values)


def _lines(key: str, value: object, indent: str) -> Iterable[str]:
    start = f"{indent}{_quoted(key)}:"
    if isinstance(value, Mapping):
        yield start
        for name, inner in value.items():
            yield from _lines(name, inner, indent + "  ")
    elif isinstance(value, list):
        yield f"{start} [{', '.join(map(_quoted, value))}]"
    else:
        yield f"{start} {_quoted(str(value) if not isinstance(value, str) else value)}"


def _quoted(text: str) -> str:
    """Quoted, so that a code such as 01 stays text. What cannot be printed is escaped."""
    return (
        text if isinstance(text, Plain) else json.dumps(text, ensure_ascii=not text.isprintable())
    )
