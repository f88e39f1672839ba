"""A loss run's columns as lines of paid to date and of reserve, each a piece of SQL."""

from __future__ import annotations

from typing import NamedTuple

from scheme_review.records.sources.extract import Extract

RECOVERIES = "Recoveries"
UNALLOCATED = "Unallocated"  # What a total holds beyond the types beside it.
ROUNDING = 2  # A total may be this far from its types, as each may be in whole dollars.


class Line(NamedTuple):
    """With no `payment_type` of its own, a line takes that of each row."""

    payment_type: str | None
    sql: str


def paid_lines(extract: Extract) -> list[Line]:
    lines, recovered = _lines(extract, "paid"), _recovered(extract)
    if lines and "paid" in extract.has["loss_runs"]:
        rest = f"paid - {_sum(lines)}"
        is_net = f"abs({rest} + {recovered}) < {ROUNDING}"
        lines.append(Line(UNALLOCATED, f"CASE WHEN {is_net} THEN 0 ELSE {_beyond(rest)} END"))
    lines = lines or [Line(None, "coalesce(paid, 0)")]
    return lines + [Line(RECOVERIES, f"-{recovered}")] * extract.gives("loss_runs", "recovered")


def reserve_lines(extract: Extract) -> list[Line]:
    """Where no reserve is given, it is what is incurred less what is paid."""
    has, paid = extract.has["loss_runs"], dict(_lines(extract, "paid"))
    lines, incurred = _lines(extract, "reserve"), _lines(extract, "incurred")
    total = "reserve" if "reserve" in has else ""
    if not total and ("incurred" in has or (incurred and not lines)):
        gross = _sum(_lines(extract, "paid")) if paid and "paid" not in has else "coalesce(paid, 0)"
        added_back = _recovered(extract) if extract.settings.incurred_is_net else "0"
        total = f"{'incurred' if 'incurred' in has else _sum(incurred)} - {gross} + {added_back}"
    if not lines and incurred and set(dict(incurred)) >= set(paid) and paid:
        lines = [Line(name, f"({sql} - {paid.get(name, 0)})") for name, sql in incurred]
    if lines and total:
        lines.append(Line(UNALLOCATED, _beyond(f"{total} - {_sum(lines)}")))
    return lines or ([Line(None, f"coalesce({total}, 0)")] if total else [])


def _lines(extract: Extract, column: str) -> list[Line]:
    types = extract.types_of("loss_runs", column)
    return [Line(name, f"coalesce({saved}, 0)") for saved, name in types.items()]


def _recovered(extract: Extract) -> str:
    """Systems differ over its sign."""
    if "recovered" in extract.has["loss_runs"]:
        return "abs(coalesce(recovered, 0))"
    return f"abs({_sum(_lines(extract, 'recovered'))})"


def _sum(lines: list[Line]) -> str:
    return f"({' + '.join(line.sql for line in lines) or 0})"


def _beyond(rest: str) -> str:
    return f"CASE WHEN abs({rest}) >= {ROUNDING} THEN {rest} ELSE 0 END"
