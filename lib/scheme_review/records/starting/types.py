"""Tell from their names and signs which types are payments, recoveries and reserves."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from scheme_review.records.columns import NO_TYPE, WHOLE
from scheme_review.records.engines.duck import Duck
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.loss_runs import UNALLOCATED, paid_lines, reserve_lines
from scheme_review.records.sources.part import literal
from scheme_review.records.sources.reading import BETWEEN
from scheme_review.records.sources.words import group_names

RESERVE = r"\b(reserves?|estimates?|res|rsv|resv|outstanding|o/s|os|incurred)\b"
# The other words in a reserve's type, which say what happened to it and not what it is for.
EVENT = (
    r"\b(case|claim|total|all|initial|opening|new|set|up|down|changes?|chg|movements?|adj|adjustments?"
    r"|revised|revision|review|increase|decrease|reduction|release|takedown|balance|closing|to|in)\b"
)
RECOVERY = r"\b(recover(y|ies|ed)|subro\w*|salvage|refunds?|receipts?)\b|^(c|cr|credit): "
REDUCTION = r"\b(decrease|reduction|release|takedown|down)\b"
# With only positive amounts, these may be payments that were never made, or may undo others.
IN_DOUBT = r"\b(void(ed)?|cancel\w*|revers\w*|stopped|stop pay\w*|rejected|deleted|unpaid)\b"
# Beside P for a payment, R may be a reserve or a recovery.
PAYMENT_CODE, R_CODE = r"^(p|pay|pmt|pd)(:|$)", r"^(r|r[csv]|rec|rcv|rsrv)(:|$)"

# The words in a group's name that mark it as each kind of lump sum.
LUMP_SUM_WORDS = {
    "common_law": "common_?law",
    "negotiated": "negotiated",
    "commutation": "commutation|redemption",
    "impairment": "impairment",
    "death": "death",
    "other": "lump_?sum",
}


@dataclass
class Types:
    """`payments` and `reserves` give each type's group."""

    payments: dict[str, str] = field(default_factory=dict)
    reserves: dict[str, str] = field(default_factory=dict)
    subtracted: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    in_doubt: list[str] = field(default_factory=list)

    @property
    def weekly(self) -> list[str]:
        return [name for name, group in self.payments.items() if "weekly" in group]

    @property
    def lump_sums(self) -> dict[str, str]:
        return {
            name: kind
            for name, group in self.payments.items()
            for kind, words in reversed(LUMP_SUM_WORDS.items())
            if re.search(words, group) and not re.search("weekly|legal|cost|fee", group)
        }


def find_types(duck: Duck, extract: Extract) -> Types:
    types, paid, reserved = Types(), list[str](), list[str]()
    has_reserves = extract.estimates_file is not None
    found = _payments(duck, extract)
    is_coded = any(_says(PAYMENT_CODE, name) for name, *_ in found)
    for name, total, least in found:
        is_reserve = _says(RESERVE, name) and extract.payments_file == "payments"
        # A reserve for recoveries is neither a payment nor a part of the case estimate.
        if is_reserve and (has_reserves or _says(RECOVERY, name)):
            types.left_out.append(name)
        elif (_says(IN_DOUBT, name) and least >= 0 < total) or (is_coded and _says(R_CODE, name)):
            types.in_doubt.append(name)
        else:
            (reserved if is_reserve else paid).append(name)
            if total > 0 and _says(REDUCTION if is_reserve else RECOVERY, name):
                types.subtracted.append(name)
    held = [name for name in _reserves(duck, extract) if name not in (NO_TYPE, UNALLOCATED, *paid)]
    totals = [name for name in held if name.lower() in ("total", "all")]
    types.left_out += totals if len(_reserves(duck, extract)) > len(totals) else []
    is_joined = "transaction_type" in extract.has["payments"] or extract.types_of(
        "payments", "amount"
    )
    subjects = {name: name.split(BETWEEN)[-1] if is_joined else name for name in paid}
    purposes = {name: _purpose(name) for name in (*reserved, *held) if name not in types.left_out}
    groups = group_names([*subjects.values(), *filter(None, purposes.values())])
    groups |= {"": WHOLE} | ({NO_TYPE: WHOLE} if paid == [NO_TYPE] else {})
    types.payments = {name: groups[subject] for name, subject in subjects.items()}
    types.reserves = {name: groups[purpose] for name, purpose in purposes.items()}
    return types


def _payments(duck: Duck, extract: Extract) -> list[tuple[str, float, float]]:
    """Each type, with its total and its least amount."""
    if extract.payments_file == "payments":
        amounts = "SELECT payment_type AS name, amount FROM payments_saved"
    else:
        amounts = " UNION ALL ".join(
            f"SELECT {literal(name) if name else 'payment_type'} AS name, {sql} AS amount "
            f"FROM loss_runs_saved WHERE {sql} <> 0"
            for name, sql in paid_lines(extract)
        )
    sums = "coalesce(sum(amount), 0), coalesce(min(amount), 0), bool_or(amount <> 0)"
    found = duck.fetch(f"SELECT name, {sums} FROM ({amounts}) GROUP BY name").to_numpy()
    return sorted((n, total, least) for n, total, least, has in found if has or n != NO_TYPE)


def _reserves(duck: Duck, extract: Extract) -> list[str]:
    """The types of a file of case estimates, or of a loss run's reserves."""
    if (file := extract.estimates_file) not in ("case_estimates", "loss_runs"):
        return []
    names = (
        [line.payment_type for line in reserve_lines(extract)] if file == "loss_runs" else [None]
    )
    if None in names:
        names += list(duck.fetch(f"SELECT DISTINCT payment_type FROM {file}_saved").iloc[:, 0])
    return sorted(filter(None, names))


def _purpose(name: str) -> str:
    """
    >>> _purpose("Medical reserve change"), _purpose("Reserve: Common law"), _purpose("Initial")
    ('medical', 'common law', '')
    """
    text = re.sub(f"{RESERVE}|{EVENT}", " ", _spaced(name))
    return " ".join(re.findall(r"[^\W_]+", text))


def _says(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, _spaced(name)))


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()
