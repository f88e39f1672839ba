"""The names that claims systems give to our columns."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from scheme_review.records.columns import COLUMNS, DATE_IN_NAME, plain
from scheme_review.records.sources.part import Part

_IN_FULL = {
    short: word
    for word, shorts in {
        "date": "dt dte datetime timestamp",
        "number": "no num nbr nr",
        "amount": "amt",
        "claim": "clm claims",
        "payment": "pmt pymt pay payments",
        "paid": "pd",
        "transaction": "txn trans tran trn tx",
        "accident": "acc",
        "injury": "inj",
        "report": "rpt rptd rept rep",
        "reserve": "res rsv resv reserves reserved",
        "estimate": "est estimates",
        "outstanding": "os",
        "incurred": "inc",
        "recovered": "recovery recoveries",
        "valuation": "val eval evaluation",
        "indemnity": "ind indem",
        "medical": "med",
        "expense": "exp expenses",
        "total": "tot",
        "code": "cd",
        "description": "desc",
        "": "of the aud usd nzd gbp cad",
    }.items()
    for short in shorts.split()
}


def _dated(stems: str) -> str:
    return f"(claim)?((date|dt)(claim)?({stems})|({stems})(date|dt|day|on|at))"


_ID = "(id|number|no|ref|reference|key|identifier)"
_CLASS = "(type|category|code|class|group|kind)(code|name|description)?"
_AS_AT = f"{_dated('valuation|valued|snapshot|asat|asof|as')}|(valued)?as(at|of)?|valuation"
_MOVED = _dated("transaction|posting|posted|post|process|processed|entry|accounting|movement")

# For each column, patterns for its header, the surest first.
PATTERNS: dict[str, tuple[str, ...]] = {
    "claim_id": (
        f"claim{_ID}",
        f"claim|(case|file|claimfile|claimref){_ID}",
        f"(occurrence|occ|incident){_ID}",
    ),
    "accident_date": (
        f"{_dated('accident|injury|injured|loss')}|do[ila]",
        f"{_dated('incident|occurrence|occurred|event')}|accident",
    ),
    "report_date": (
        _dated("report|reported|notified|notification|notice"),
        f"{_dated('lodged|lodgement|lodgment|received|advised')}|reported|notified",
        _dated("open|opened"),
    ),
    "finalised_date": (
        _dated("(last)?(final|finali[sz]ed|finali[sz]ation|close|closed|closing|closure)"),
        f"{_dated('settled|settlement')}|closed|finali[sz]ed",
    ),
    "reopened_date": (f"{_dated('(last)?reopen(ed|ing)?')}|reopened",),
    "first_finalised_date": (_dated("first(finali[sz]ed|closed?)"),),
    "birth_date": (f"(claimant|worker|employee)?({_dated('birth')}|dob)",),
    "status": (
        "(claim|file|current)?status(code|description)?|open(or)?closed|claimstate",
        "(claim)?(is)?(closed|open|finali[sz]ed)(flag|indicator|yn)?",
    ),
    "status_date": (_dated("status(change|changed)?"),),
    "insurer": (f"(insurer|carrier)(name|code|{_ID})?",),
    "policy_id": (f"policy{_ID}?",),
    "class_code": ("(class|industry|anzsic|wic|ncci)(class)?(code)?",),
    "injury": ("(injury|natureinjury|injurynature)(type|code|group)?",),
    "payment_date": (_dated("payment|paid|cheque|check|issue|issued"), _MOVED, "date"),
    "payment_type": (
        f"(payment|benefit|cost|expense|reserve|estimate){_CLASS}",
        "category|coverage(type|code)?|head(damage|cost)|benefit|bucket",
        f"{_CLASS}|transaction{_CLASS}|transaction",
    ),
    "transaction_type": (
        f"(transaction|record|entry|movement){_CLASS}|transaction",
        "type|kind",
        "(payment|transaction|cheque|check)status|drcr|crdr|debitcredit",
    ),
    "amount": (
        "(payment|transaction|paid|cheque|check)?amount|amountpaid",
        "paid|payment|(payment|transaction)?value|(net|gross|total)(amount|paid|payment)",
    ),
    "case_estimate": ("amount|balance|value|movement|change",),
    "payment_id": (f"(payment|transaction){_ID}", f"(cheque|check|voucher){_ID}"),
    "period_start": ("(period|paid|service)(start|from)(date)?|fromdate|datefrom",),
    "period_end": ("(period|service)(end|to|through)(date)?|todate|dateto",),
    "estimate_date": (
        f"{_dated('(case)?(estimate|reserve)')}|{_AS_AT}",
        f"{_MOVED}|{_dated('effective|change|changed|list|listing|extract')}|(year|month|period)end",
        "date",
    ),
    "valuation_date": (
        _AS_AT,
        f"{_dated('(loss)?run|extract|balance|data')}|(year|month|quarter|period)end(ed|ing|date)?",
        "date",
    ),
    "start_date": (f"(policy|cover)?({_dated('start|inception|effective|from')}|start|inception)",),
    "end_date": (f"(policy|cover)?({_dated('end|expiry|expiration|to')}|end|expiry)",),
    "wages": ("(total|declared|actual)?(wages|payroll|remuneration)",),
    "premium": ("(total|gross|written)?premium",),
    "class_name": ("(class|industry)(name|description)",),
    "division": ("(industry)?division",),
}
# Headers that are worth a warning, and too unsure to be read without being asked.
_HAS_DATE = "(?=.*(date|dt|day))|(?=.*(ed|edon|edat)$)"
LOOSELY = {
    "finalised_date": f"(?!.*first)({_HAS_DATE}).*(final|(?<!dis)clos).*",
    "reopened_date": f"({_HAS_DATE}).*reopen.*",
    "estimate_date": "(?!.*(accident|injury|report|birth|final|clos|open)).*(date|asat|asof).*",
}
# An amount may come in several columns, each of which has one of these words and a type.
MEASURES = {
    "recovered": "recovered|subrogation|salvage",
    "incurred": "incurred",
    "reserve": "reserve|outstanding|estimate|unpaid",
    "paid": "paid|payment",
}
MOVEMENT = "changes?|movements?|adjustments?|delta|increase|decrease"
_NO_TYPE = (
    "total|all|amount|to|date|todate|[ipl]td|cum|cumulative|gross|net|case|claim|balance|bal"
    f"|current|remaining|closing|new|cost|value|{MOVEMENT}"
)
_NO_MEASURE = (
    "type|code|id|number|count|flag|status|by|percent|pct|ratio|rate|days|weeks|ytd|mtd|period"
    "|month|year|prior|previous|opening|old|last|initial|original|ultimate|excess|ibnr"
    "|group|band|range|bucket"
)


@cache
def words_of(header: str) -> tuple[str, ...]:
    """
    >>> words_of("DateTimeOfAccident"), words_of("CLM #"), words_of("O/S Med ($)")
    (('date', 'accident'), ('claim', 'number'), ('outstanding', 'medical'))
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower()
    text = re.sub(r"date[ _/]?time|(?<![a-z])(?<!lost.)time(?![a-z]|.los)", "date", text)
    words = re.findall(r"[^\W_]+", text.replace("#", " number").replace("o/s", "os"))
    in_full = [_IN_FULL.get(word, word) for word in words]
    if "pd" in words and sum(word in (*MEASURES, "outstanding") for word in in_full) > 1:
        in_full[words.index("pd")] = "pd"  # Permanent disability, and not paid.
    return tuple(filter(None, in_full))


def measure_of(header: str) -> tuple[str, str] | None:
    """What a column of money measures, and for which type of payment if not for all.

    >>> [measure_of(name) for name in ("Med Paid to Date", "Total Incurred", "Date paid")]
    [('paid', 'Medical'), ('incurred', ''), None]
    """
    text = re.sub(r"^(total|case)?(paid|reserve|incurred)(total|todate)?$", r"\2", plain(header))
    words = [text] if text in MEASURES else list(words_of(header))
    if any(re.fullmatch(_NO_MEASURE, word) for word in words) or (
        "date" in words and "to" not in words
    ):
        return None
    for measure, pattern in MEASURES.items():
        if any(re.fullmatch(pattern, word) for word in words):
            spare = "|".join([*MEASURES.values(), _NO_TYPE])
            return measure, " ".join(w for w in words if not re.fullmatch(spare, w)).capitalize()
    return None


def count_known(cells: Iterable[str]) -> int:
    """How many of a row's cells read as our columns' headers."""
    return sum(_is_known(cell) for cell in cells if 0 < len(cell) < 60)


@cache
def _is_known(cell: str) -> bool:
    name = "".join(words_of(cell))
    patterns = (pattern for tiers in PATTERNS.values() for pattern in tiers)
    return bool(measure_of(cell)) or any(re.fullmatch(pattern, name) for pattern in patterns)


def likely_headers(
    part: Part, file: str, column: str, taken: Iterable[str] = (), loosely: bool = False
) -> list[str]:
    """The headers that could equally be a column. It is in no doubt if there is only one."""
    free = [
        name
        for at, name in enumerate(part.header)
        if name not in {*taken, DATE_IN_NAME} and could_hold(part, at, COLUMNS[file][column])
    ]
    for pattern in (*PATTERNS.get(column, ()), *[LOOSELY.get(column, "")] * loosely):
        if found := [name for name in free if re.fullmatch(pattern, "".join(words_of(name)))]:
            return found
    return []


def money_columns(part: Part) -> dict[str, dict[str, str]]:
    """Headers by measure and then by type, which is blank for a total. Gross comes before net."""
    found: dict[str, dict[str, str]] = {}
    for at, name in sorted(enumerate(part.header), key=lambda pair: "net" in words_of(pair[1])):
        if (measure := measure_of(name)) and could_hold(part, at, "amount"):
            found.setdefault(measure[0], {}).setdefault(measure[1], name)
    return found


def could_hold(part: Part, at: int, kind: str) -> bool:
    """Whether a column's first value leaves it open to be text, a date or an amount."""
    example = part.examples[at]
    if kind == "amount":
        return not re.search(r"(?i)(?!null|none)\b[a-z]{4}|\d *[-/] *[$]?\d|[<>]|\d[km]\b", example)
    return kind == "text" or not re.fullmatch(r"(?i)y|n|1|yes|no|true|false|closed", example)
