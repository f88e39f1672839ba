"""Find each of our columns among a file's headers."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from scheme_review.records.columns import (
    CLAIM,
    CLOSING_DATES,
    COLUMNS,
    DATE_IN_NAME,
    DATED_BY,
    REQUIRED,
    plain,
)
from scheme_review.records.engines.duck import Duck
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.headers import likely_headers, money_columns, words_of
from scheme_review.records.sources.part import Part

# For each amount that may have a column for each type, the measure that such columns name.
BY_TYPE = {
    "payments": {"amount": "paid"},
    "case_estimates": {"case_estimate": "reserve"},
    "loss_runs": {name: name for name in ("paid", "reserve", "incurred", "recovered")},
}


@dataclass
class Names:
    """By column, its header in each part. `doubts` has the headers that could each be one."""

    columns: dict[str, list[str]] = field(default_factory=dict)
    by_type: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=dict)
    offered: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)


def find_names(duck: Duck, extract: Extract, file: str) -> Names:
    parts, names = extract.parts[file], Names(offered=_offered(extract, file))
    parts = [
        p for p in parts if not p.is_sheet or likely_headers(p, file, REQUIRED[file][0])
    ] or parts
    shapes = list({part.header: part for part in parts}.values())
    found = [_in_part(extract, file, part, names) for part in shapes]
    for column in COLUMNS[file]:
        if all(column in each for each in found) or any(
            plain(each.get(column, "")) == plain(column) for each in found
        ):
            names.columns[column] = list(dict.fromkeys(e[column] for e in found if column in e))
    is_typed = file in DATED_BY and "payment_type" in found[0]
    if is_typed and not _has_rows_by_type(duck, extract, file, shapes[0], found[0]):
        names.columns["payment_type"] = [""]
    used = {name for each in names.columns.values() for name in each}
    used |= {name for types in names.by_type.values() for each in types.values() for name in each}
    names.unused = [name for name in parts[0].header if name and name not in {*used, DATE_IN_NAME}]
    return names


def _offered(extract: Extract, file: str) -> list[str]:
    """A claim's own columns are wanted only from the file that gives the claims."""
    wanted = {"insurer", *(("status", *CLOSING_DATES) if file == "loss_runs" else ())}
    is_whole = file in (extract.claims_file, "policies")
    return [name for name in COLUMNS[file] if is_whole or name in wanted or name not in CLAIM]


def _in_part(extract: Extract, file: str, part: Part, names: Names) -> dict[str, str]:
    ours = {plain(column): column for column in names.offered}
    found = {ours[plain(name)]: name for name in reversed(part.header) if plain(name) in ours}
    money = money_columns(part)
    for column, measure in BY_TYPE.get(file, {}).items():
        types = dict(money.get(measure, {}))
        whole = types.pop("", None)
        if file != "loss_runs":  # Only a loss run has one type beside a total, as part of it.
            has_total = whole or column in found or likely_headers(part, file, column)
            is_typed = file == "payments" and likely_headers(part, file, "payment_type")
            if has_total and (len(types) < 2 or is_typed):
                types = {}
            if file == "payments" and likely_headers(part, file, column):
                whole = None
            if file == "payments" and "recovered" in money:
                amounts = [found.get(column) or whole, *likely_headers(part, file, column)]
                types = types or dict(zip(["Payments"], filter(None, amounts), strict=False))
                types |= {
                    f"Recoveries: {name}".strip(": "): h for name, h in money["recovered"].items()
                }
        for name, header in types.items():
            headers = names.by_type.setdefault(column, {}).setdefault(name, [])
            headers += [header] * (header not in headers)
        if whole:
            found.setdefault(column, whole)
    if any(
        "net" in words_of(name) for name in money.get("paid", {}).values() if name in found.values()
    ):
        found.pop("recovered", None)  # They have been taken off already.
        names.by_type.pop("recovered", None)
    for column in (name for name in names.offered if name not in {*found, *names.by_type}):
        likely = likely_headers(part, file, column, found.values())
        if len(likely) == 1 or (likely and column.endswith("_type")):
            found[column] = likely[0]
        elif likely:
            names.doubts[column] = likely
    both = [found.get(name, "") for name in ("payment_type", "transaction_type")]
    if all(both) and [_is_event(part, name) for name in both] == [True, False]:
        found["transaction_type"], found["payment_type"] = both
    return found | _stand_ins(extract, file, part, found)


def _is_event(part: Part, header: str) -> bool:
    """Whether a column says what happened, and not what it was for."""
    example = part.examples[part.header.index(header)]
    return bool(re.fullmatch(r"(?i)payment|paid|recovery|reserve( change)?", example))


def _stand_ins(extract: Extract, file: str, part: Part, found: dict[str, str]) -> dict[str, str]:
    """Dates for a file that has no column of them."""
    if file == "payments" and "payment_date" not in found and "finalised_date" in found:
        return {"payment_date": found["finalised_date"]}
    if file not in DATED_BY or DATED_BY[file] in found:
        return {}
    if part in extract.parts.get("payments", ()):
        days = likely_headers(part, "payments", "payment_date")
        return {DATED_BY[file]: days[0]} if days else {}
    is_series = file == "loss_runs" or len({p.constants[-1:] for p in extract.parts[file]}) > 1
    return {DATED_BY[file]: DATE_IN_NAME} if is_series and DATE_IN_NAME in part.header else {}


def _has_rows_by_type(
    duck: Duck, extract: Extract, file: str, part: Part, found: dict[str, str]
) -> bool:
    """A column called type may say what changed, where each balance is the whole claim's.

    Balances are by type if its name says so, if it has the payments' types, or if it alone tells
    apart two rows of one claim and day.
    """
    if "claim_id" not in found:
        return False
    words = set(words_of(found["payment_type"]))
    is_shared = any(part in extract.parts.get(other, ()) for other in ("claims", "payments"))
    if words & {"reserve", "estimate"} or (words & {"payment", "benefit"} and not is_shared):
        return True
    if is_shared:
        return False
    keys = (found[name] for name in ("claim_id", "insurer", DATED_BY[file]) if name in found)
    key = ", ".join(f"c{part.header.index(name)}" for name in keys)
    kind = f"c{part.header.index(found['payment_type'])}"
    duck.scan("saved", [other for other in extract.parts[file] if other.shape == part.shape])
    several = f"SELECT count(DISTINCT {kind}) > 1 AS several FROM saved GROUP BY {key}"
    if duck.fetch(f"SELECT avg(several::INT) > 0.05 FROM ({several})").iloc[0, 0]:
        return True
    payments = extract.parts.get("payments", [])[:1]
    for other in payments if file == "case_estimates" else ():
        for name in likely_headers(other, "payments", "payment_type")[:1]:
            duck.scan("paid", [other])
            paid = f"SELECT lower(c{other.header.index(name)}::STRING) FROM paid"
            return (
                len(duck.fetch(f"FROM saved WHERE lower({kind}::STRING) IN ({paid}) LIMIT 1")) > 0
            )
    return False
