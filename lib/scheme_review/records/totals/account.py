"""The account of every record: read, less left out, is used."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

import pandas as pd

from scheme_review.records.job import Job
from scheme_review.records.totals.odd_records import CODES, WORDS
from scheme_review.records.totals.queries import Totals
from scheme_review.records.totals.rows import Rows

Entry = tuple[str, int, Decimal | None]

TITLES = {
    "claims": "Claims",
    "payments": "Payments",
    "case_estimates": "Case estimates",
    "loss_runs": "Loss run rows",
    "policies": "Policies (wages)",
}
# These are listed even when there are none, to show that the check was made.
ALWAYS = {
    "claims": ("duplicate", "late", "out_of_order"),
    "payments": ("no_claim", "late", "out_of_order"),
}


def account(job: Job, totals: Totals, experience: pd.DataFrame | None) -> list[Entry]:
    """`experience` is the table by class, if there is one."""
    entries = [entry for file in job.files for entry in _account_of(job, totals, file)]
    if "loss_runs" in job.extract.parts:
        entries[:0] = _loss_run_rows(totals)
    for file in job.extract.parts:
        if f"matched_{file}" in totals and (matched := totals[f"matched_{file}"]["records"][0]):
            entries.append(
                (f"{TITLES[file]} matched despite their ids' zeros or case", matched, None)
            )
    if "case_estimates" in totals:
        standing = totals["case_estimates"][totals["case_estimates"]["year"] == job.year]
        entries.append(("Case estimates standing at the valuation date", *_sums(standing)))
    if experience is not None:
        entries.append(("Claims in no class that has wages (cost)", *unclassed(totals, experience)))
    return entries


def unclassed(totals: Totals, experience: pd.DataFrame) -> tuple[int, Decimal]:
    """The number and cost of claims that are in the table's years and in none of its classes."""
    costs = totals["class_costs"]
    costs = costs[costs["year"].isin(experience.index.get_level_values("year"))]
    claims = costs["records"].sum() - experience["records"].sum()
    return claims, Decimal(costs["cost"].sum() - experience["cost"].sum())


def account_rows(entries: list[Entry]) -> Rows:
    return [["check", "records", "amount"], *map(list, entries)]


def account_lines(entries: list[Entry]) -> list[str]:
    width = max(len(words) for words, _, _ in entries)
    return [
        f"{words:<{width}} {records:>11,} {'' if amount is None else f'{amount:,.2f}':>19}".rstrip()
        for words, records, amount in entries
    ]


def _account_of(job: Job, totals: Totals, file: str) -> Iterator[Entry]:
    found, read = totals[f"findings_{file}"], _sums(totals[f"read_{file}"])
    used = _sums(found[found["finding"] >= 0])
    in_triangles = {
        "claims": (totals["reported"]["amount"].sum(), used[1]),
        "payments": _sums(totals["payments"]),
    }
    if _sums(found) != read or in_triangles.get(file, used) != used:
        raise RuntimeError(f"The control totals of {file} do not tie. Did it change while in use?")
    always = [CODES[name] for name in ALWAYS.get(file, ())]
    if file == "payments" == job.extract.payments_file:
        always.append(CODES["duplicate" if job.drops_duplicates else "duplicate_kept"])
    codes = [code for code in WORDS if code in {*always, *found["finding"]}]
    lines = {WORDS[code]: _sums(found[found["finding"] == code]) for code in codes}
    left_out = {WORDS[code]: lines.pop(WORDS[code]) for code in codes if code < 0}
    for words, (records, amount) in {"read": read, **left_out, "used": used, **lines}.items():
        yield f"{TITLES[file]} {words}", records, None if file == "claims" else amount


def _loss_run_rows(totals: Totals) -> list[Entry]:
    """The payments and case estimates that follow are made from these rows."""
    rows, title = totals["read_loss_runs"], TITLES["loss_runs"]
    read, copies = rows["records"].sum(), totals["loss_run_doubts"]["copies"][0] or 0
    blank = rows.loc[rows["is_blank"].astype(bool), "records"].sum()
    return [
        (f"{title} read", read, None),
        *[(f"{title} {WORDS[CODES['blank']]}", blank, None)] * bool(blank),
        (f"{title} {WORDS[CODES['duplicate']]}", copies, None),
        (f"{title} used", read - blank - copies, None),
    ]


def _sums(table: pd.DataFrame) -> tuple[int, Decimal]:
    return int(table["records"].sum()), Decimal(table["amount"].dropna().sum())
