"""Tell from its headers which kind of record each file holds."""

from __future__ import annotations

import re
from pathlib import Path

from scheme_review.records.columns import COLUMNS, DATE_IN_NAME
from scheme_review.records.sources.dates import MONTHS
from scheme_review.records.sources.files import entries_of, entry_named, matches, may_hold_records
from scheme_review.records.sources.forms import Opener, stem_of
from scheme_review.records.sources.headers import MOVEMENT, likely_headers, money_columns, words_of
from scheme_review.records.sources.part import Part
from scheme_review.review.problems import Findings, InputError

Kinds = dict[str, list[Part]]

TO_DATE = re.compile(r"\b(to date|todate|[ipl]td|cum|cumulative)\b")
SPARE_COPY = re.compile(r"(?i)(?<![a-z])(copy|old|backup|bak|superseded)(?![a-z])|\(\d\)")
DATE_IN_A_NAME = re.compile(
    rf"(?i)(\d|(?<![a-z])({'|'.join(MONTHS)})[a-z]*(?=[-_ .]*\d))[-_ .\d]*\d|\d"
)


def recognise(opener: Opener) -> tuple[dict[str, list[str]], list[str]]:
    """The names to list for each kind of file that has not got ours, and what to say of them."""
    entries = entries_of(opener.folder)
    named = {entry: file for file in COLUMNS if (entry := entry_named(entries, file))}
    kinds: Kinds = {}
    every, findings = list[Part](), Findings()
    for entry in entries:
        if entry in named:
            every += opener.parts(entry)
        elif may_hold_records(entry) and not _is_spare(entry, entries):
            with findings.collecting():
                every += opener.parts(entry)
    given = {f"records/{entry.name}": file for entry, file in named.items()}
    for part in every:
        if file := _kind(part, given.get(_entry_of(part)), every):
            kinds.setdefault(file, []).append(part)
    for file, parts in kinds.items():  # Beside a file with our name, another is a spare.
        kinds[file] = [part for part in parts if given.get(_entry_of(part)) == file] or parts
    kinds = _shared_out(kinds)
    if findings.errors and not ({"payments", "claims"} <= set(kinds) or "loss_runs" in kinds):
        raise InputError(*findings.errors)
    files = {}
    for file in COLUMNS:
        ours = [entry for entry, kind in given.items() if kind == file]
        is_shared = any(_entry_of(p) in ours for k in kinds if k != file for p in kinds[k])
        if is_shared or list(dict.fromkeys(map(_entry_of, kinds.get(file, [])))) != ours:
            files[file] = _patterns(file, kinds.get(file, []), every)
    return files, [f"Warning: {problem} It is not read." for problem in findings.errors]


def kind_by_headers(part: Part) -> str | None:
    def has(file: str, column: str) -> list[str]:
        return likely_headers(part, file, column)

    def is_sure(file: str, column: str) -> bool:
        return any(words_of(name) != ("date",) for name in has(file, column))

    if not has("claims", "claim_id"):
        return "policies" if has("policies", "wages") and has("policies", "start_date") else None
    money, name = money_columns(part), part.shown.lower().removeprefix("records/")
    paid = " ".join(" ".join(words_of(header)) for header in money.get("paid", {}).values())
    has_amount = any("amount" in words_of(header) for header in has("payments", "amount"))
    moves = re.search(MOVEMENT, " ".join(part.header), re.IGNORECASE)
    if TO_DATE.search(paid) and not (has_amount and has("payments", "payment_date")):
        return "loss_runs"
    if paid and not is_sure("payments", "payment_date"):
        has_balances = len(money.keys() & {"reserve", "incurred"}) and not moves
        is_dated = is_sure("loss_runs", "valuation_date")
        is_dated |= DATE_IN_NAME in part.header and not has("payments", "payment_date")
        if has_balances or is_dated:
            return "loss_runs"
    if (paid or has("payments", "amount")) and has("payments", "payment_date"):
        if re.search("recover|subrog|salvage", name) and not re.search("pay|paid", name):
            return None  # Whether they are to be subtracted is not in the file.
        is_reserve = re.search("reserve|estimate", name) and not re.search("pay|paid", name)
        return "case_estimates" if is_reserve and not paid else "payments"
    is_series = has("case_estimates", "estimate_date") or DATE_IN_NAME in part.header
    has_reserve = "reserve" in money or (has_amount and re.search("reserve|estimate", name))
    if has_reserve and (is_series or not has("claims", "accident_date")):
        return "case_estimates"
    return "claims" if has("claims", "accident_date") else None


def _kind(part: Part, by_name: str | None, every: list[Part]) -> str | None:
    """Our own name for a file stands, unless the file is plainly a loss run or transactions."""
    found = kind_by_headers(part)
    if by_name == "claims" and found in ("payments", "loss_runs"):
        others = [other for other in every if _entry_of(other) != _entry_of(part)]
        if any(_is_same(part, other) for other in others):
            return None
        has_money = any(kind_by_headers(other) in ("payments", "loss_runs") for other in others)
        return "claims" if has_money else found
    if by_name == "payments" and found == "loss_runs":
        return found
    return by_name or found


def _shared_out(kinds: Kinds) -> Kinds:
    """One file may give two kinds of record, or stand in for a kind that is absent."""
    if "payments" in kinds and "claims" not in kinds:
        for file in ("loss_runs", "case_estimates"):
            if len(kinds.get(file, ())) == 1 and _is_a_list_of_claims(kinds[file][0]):
                kinds["claims"] = kinds.pop(file)
                break
    if not {"payments", "loss_runs"} & set(kinds) and (claims := kinds.get("claims")):
        is_settled = likely_headers(claims[0], "claims", "finalised_date")
        if is_settled and likely_headers(claims[0], "payments", "amount"):
            kinds["payments"] = kinds.pop("claims")
    if not {"case_estimates", "loss_runs"} & set(kinds):
        for file in ("claims", "payments"):
            if file in kinds and "reserve" in money_columns(kinds[file][0]):
                kinds["case_estimates"] = kinds[file]
    return kinds


def _is_a_list_of_claims(part: Part) -> bool:
    is_dated = likely_headers(part, "loss_runs", "valuation_date")
    return bool(likely_headers(part, "claims", "accident_date")) and not is_dated


def _patterns(file: str, parts: list[Part], every: list[Part]) -> list[str]:
    """Where files are named by date, a pattern takes in next year's too."""
    names = []
    for part in parts:
        siblings = [other for other in every if _entry_of(other) == _entry_of(part)]
        is_whole = all(
            other in parts or (other.is_sheet and not likely_headers(other, "claims", "claim_id"))
            for other in siblings
        )
        names.append((_entry_of(part) if is_whole else part.shown).removeprefix("records/"))
    names = list(dict.fromkeys(names))
    if len(names) == 1 and file != "loss_runs":
        return names
    patterns = list(dict.fromkeys(DATE_IN_A_NAME.sub("*", name) for name in names))
    others = [p.shown.removeprefix("records/") for p in every if p not in parts and not p.is_sheet]
    strays = [*others, "known_future.csv", "odd_records.csv"]
    is_safe = not any(matches(pattern, other) for pattern in patterns for other in strays)
    return (
        patterns if is_safe and all(re.search(r"[^\W\d]", stem_of(p)) for p in patterns) else names
    )


def _is_spare(entry: Path, entries: list[Path]) -> bool:
    """A copy kept beside a file, or the same file in another form."""
    stem = stem_of(entry.name).casefold()
    first = next(other for other in entries if stem_of(other.name).casefold() == stem)
    return first is not entry or (bool(SPARE_COPY.search(stem)) and len(entries) > 1)


def _is_same(part: Part, other: Part) -> bool:
    return part.header == other.header and part.path.stat().st_size == other.path.stat().st_size


def _entry_of(part: Part) -> str:
    return "/".join(part.shown.split("/")[:2])
