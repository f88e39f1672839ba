"""The commented blocks of a new settings file. Each is written only if the file lacks it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping

from scheme_review.records.columns import COLUMNS, REQUIRED
from scheme_review.records.dates import FORMATS
from scheme_review.records.settings import RecordSettings
from scheme_review.records.sources.files import Sources
from scheme_review.review.records import LUMP_SUMS

_SMALLEST, _LARGE, _AGE = (
    RecordSettings.model_fields[name].default
    for name in ("smallest_lump_sum", "large_claim", "retirement_age")
)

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


def columns_block(sources: Sources) -> str:
    lines = [
        "# How aggregate reads the records.",
        "",
        "# Each of our columns, and its name in your file. A blank one is looked for by our name.",
        "columns:",
    ]
    for file, (part, *_) in sources.items():
        found = part.positions(file, {})
        lines.append(f"  {file}:")
        if unused := [name for at, name in enumerate(part.header) if at not in found.values()]:
            lines.append(f"    # Not used so far: {', '.join(map(_quoted, unused))}")
        for column in COLUMNS[file]:
            absent = " # Needed." if column in REQUIRED[file] else " # Optional."
            name = _quoted(part.header[found[column]]) if column in found else absent
            lines.append(f"    {column}: {name}")
    return _text(lines)


def dates_block(fits: Mapping[str, Mapping[str, list[str]]]) -> str:
    """`fits` holds, by file and column, the formats that the whole column fits."""
    names = list(FORMATS)
    lines = [
        f"# How dates are written: {', '.join(names[:5])},",
        f"# {', '.join(names[5:])}.",
        "date_formats:",
    ]
    for file, columns in fits.items():
        lines += [f"  {file}:"] if columns else []
        for column, formats in columns.items():
            question = f" # Fill this in. It fits {' or '.join(formats) or 'no one format'}."
            lines.append(f"    {column}: {formats[0] if len(formats) == 1 else question}")
    return _text(lines)


def decimal_block(mark: str) -> str:
    return _text(["# The decimal mark in amounts.", f"decimal: {_quoted(mark)}"])


def payment_types_block(groups: Mapping[str, str]) -> str:
    return _mapping(
        "payment_types",
        groups,
        "Each payment type, and its group. Types may share a group.",
        "List the same groups in review.yml and in the basis.",
    )


def weekly_block(types: Iterable[str]) -> str:
    comment = (
        "# The payment types that replace wages. They define lost-time claims and continuance."
    )
    return _text([comment, f"weekly: [{', '.join(map(_quoted, types))}]"])


def lump_sums_block(kinds: Mapping[str, str]) -> str:
    comment = "The payment types that are lump sums, each with its kind:"
    return _mapping("lump_sums", kinds, comment, f"{', '.join(LUMP_SUMS)}.")


def portfolios_block(portfolios: Mapping[str, str]) -> str:
    comment = "Each insurer, and its portfolio in review.yml. With one portfolio, none is needed."
    return _mapping("portfolios", portfolios, comment)


def _mapping(name: str, entries: Mapping[str, str], *comments: str) -> str:
    lines = [f"  {_quoted(key)}: {_quoted(value)}" for key, value in entries.items()]
    return _text([*(f"# {comment}" for comment in comments), f"{name}:", *lines])


def _quoted(text: str) -> str:
    """Quoted, so that a code such as 01 stays text. What cannot be printed is escaped."""
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
