"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from scheme_review.loading.cells.cells import Value

CURRENCY = r"(?:[A-Z]{0,3}\$|[£€¥]|AUD|NZD|USD|CAD|GBP|EUR)"
PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,30})?")
WRITTEN = re.compile(
    rf"(?P<before>(?:[-+(]|{CURRENCY}| ){{0,6}})"
    r"(?P<digits>[.,]?[0-9][0-9., ']{0,40}?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<after>(?:[-)%]|{CURRENCY}| ){{0,6}})"
)
DASH = re.compile(rf"{CURRENCY}? *-{{1,2}} *{CURRENCY}?|(?i:nil)")
LOOKALIKES = str.maketrans("−–—‐‑\xa0\u202f\u2009’", "-----   '")

# The digits that are a number when the decimal mark is a point, and when it is a comma.
DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}


class Written(NamedTuple):
    """`readings` gives the number under each decimal mark that makes sense of it."""

    readings: dict[str, Decimal]
    percent: bool = False
    dollars: bool = False

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def parse(text: str) -> Written | None:
    """
    >>> parse("($1,234.5)").readings
    {'.': Decimal('-1234.5')}
    >>> parse("1,234").ambiguous, parse("1,5%").readings, parse("12 apples")
    (True, {',': Decimal('0.015')}, None)
    """
    text = text.translate(LOOKALIKES)
    if DASH.fullmatch(text):
        return Written(dict.fromkeys(DIGITS, Decimal(0)))
    if not (match := WRITTEN.fullmatch(text)):
        return None
    signs = re.sub(r"[^-+()%]", "", f"{match['before']}{match['after']}")
    if signs.replace("%", "", 1) not in ("", "+", "-", "()"):
        return None
    digits, percent = match["digits"].strip(), "%" in signs
    scale = Decimal(-1 if "-" in signs or "(" in signs else 1) / (100 if percent else 1)
    readings = {
        mark: scale * Decimal(_bare(digits, mark) + (match["exponent"] or ""))
        for mark, pattern in DIGITS.items()
        if pattern.fullmatch(digits)
    }
    dollars = bool(re.search("[$£]", match["before"]))
    return Written(readings, percent, dollars) if readings else None


def is_number(value: Value) -> bool:
    return isinstance(value, float) or bool(PLAIN.fullmatch(value) or parse(value))


def _bare(digits: str, mark: str) -> str:
    return re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
